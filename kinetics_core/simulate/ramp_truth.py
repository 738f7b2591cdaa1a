"""Each parameter's definition applied to a simulated subject's noise-free curve.

This shares no code with the analysis, so that it can judge it.
"""

import numpy as np
from scipy.optimize import least_squares

from kinetics_core.arrays import FloatArray
from kinetics_core.simulate.ramp import RampSubject


def true_values(subject: RampSubject) -> dict[str, float]:
    """For a subject with all four phases."""
    warmup, ramp, recovery, end = subject.starts

    def curve(start: float, stop: float) -> tuple[FloatArray, FloatArray]:
        time = np.arange(start, stop + 0.5)
        return time, subject.vo2(time)

    def mean(start: float, stop: float) -> float:
        return float(curve(start, stop)[1].mean())

    peak = float(np.convolve(curve(0, end)[1], np.full(30, 1 / 30), "valid").max())
    steady = mean(ramp - 30, ramp)
    taken_up = np.trapezoid(curve(warmup, ramp)[1] - subject.rest_vo2)
    climb, at_zero = np.polyfit(*curve(ramp + 60, recovery - 120), 1)
    truth = {
        "vo2_peak": peak,
        "tau_on": subject.tau_on,
        "tau_on_deficit": float(subject.warmup_s - taken_up / (steady - subject.rest_vo2)),
        "mrt_ramp": float((steady - at_zero) / climb - ramp),
        "vo2_work_slope": float(climb / subject.watts_per_second),
        "off_slope": float(np.polyfit(*curve(recovery, recovery + 60), 1)[0]),
        "tau_off": _recovery_tau(*curve(recovery, min(recovery + 180, end))),
        "vt1": subject.vt1_share * subject.end_vo2,
        "rcp": subject.rcp_share * subject.end_vo2,
        "ve_vco2_slope": subject.ventilation_slope,
    }
    for after in (60, 120):
        later = mean(recovery + after - 7, recovery + after + 7)
        truth[f"off_reduction_{after}"] = 100 * (mean(recovery - 15, recovery) - later) / peak
    fine = np.arange(0, 3600, 0.1)
    halved = np.flatnonzero(subject.vo2(recovery + fine) <= peak / 2)
    truth["off_half_time"] = float(fine[halved[0]]) if len(halved) else np.inf
    return truth


def _recovery_tau(time: FloatArray, vo2: FloatArray) -> float:
    """Infinite where the best exponential is a straight line, or bends the other way."""
    share = (time - time[0]) / np.ptp(time)

    def misfit(rate: FloatArray) -> FloatArray:
        design = np.column_stack([np.ones(len(share)), np.expm1(-rate[0] * share) / rate[0]])
        return vo2 - design @ np.linalg.lstsq(design, vo2, rcond=None)[0]

    rate = float(least_squares(misfit, [1.3]).x[0])
    return float(np.ptp(time) / rate) if rate > 1e-3 else np.inf
