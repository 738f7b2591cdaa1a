"""Peak V̇O₂: the highest rolling 30-s mean."""

from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.linear import Sum, seconds
from kinetics_core.ramp.prepared import RampTest, Withheld
from kinetics_core.text import clock

END_EXERCISE_S = 15.0
_WIDTH = 30
_DRAWS = 400
_REACH_S = 240.0


@dataclass(frozen=True, eq=False)
class Peak:
    mean: Sum
    start: float
    stop: float


def find_peak(test: RampTest) -> Peak:
    grid = seconds(np.ceil(test.breaths.start), test.breaths.end)
    means = _rolling(test.vo2.at(grid))
    bridged = np.zeros(len(grid))
    for start, stop in test.breaths.gaps:
        bridged[np.searchsorted(grid, start, "right") : np.searchsorted(grid, stop)] = 1
    # A line drawn across a gap is no measurement.
    start = float(grid[np.argmax(np.where(_rolling(bridged) > 0.2, 0, means))])
    return Peak(test.vo2.mean(start, start + _WIDTH - 1), start, start + _WIDTH - 1)


def peak_vo2(test: RampTest, peak: Peak) -> Estimate:
    phases = test.phases
    if peak.mean.value < 1.2 * np.percentile(test.trend, 5):
        raise Withheld("V̇O₂ hardly rises in this recording; check that it holds the exercise.")
    doubts = test.faults(peak.start, peak.stop)
    if phases.ramp is None or not load_rises(test):
        doubts.append("The load was not seen to rise steadily, so this is only the highest V̇O₂ recorded.")
    if phases.ramp is not None:
        last_minute = phases.ramp.stop - 60, phases.ramp.stop
        if any(a < last_minute[1] and b > last_minute[0] for a, b in (*test.breaths.gaps, *test.leaks)):
            doubts.append("A gap or mask leak lies in the last minute of exercise, so the true peak may be higher.")
        if peak.start > phases.ramp.stop + 45:
            doubts.append(f"The peak lies at {clock(peak.start)}, well after the end of exercise; check the phases.")
    interval = test.breaths.interval(peak.start, peak.stop)
    if interval > 17.5:
        doubts.append(f"One value every {interval:.0f} s gives only a rough 30-s mean.")
    return Estimate.of(peak.mean.value, _interval(test, peak)).cautioned(*doubts)


def end_of_exercise_doubts(test: RampTest, peak: Peak) -> list[str]:
    """Values that are read at the start of recovery mean little unless V̇O₂ is then at its top."""
    start = test.phase("recovery").start
    if start - END_EXERCISE_S < test.breaths.start:
        raise Withheld("The end of exercise was not recorded; check the start of recovery.")
    best_end = test.vo2.mean(start - END_EXERCISE_S, start).ci95[1] / peak.mean.value
    # In heart failure V̇O₂ may overshoot just after exercise. That is a finding, and must not hide the recovery.
    if best_end < 0.92 and start < (peak.start + peak.stop) / 2 <= start + 60:
        return ["V̇O₂ went on rising after the end of exercise: an overshoot, or a start of recovery that is too early."]
    if best_end < 0.8:
        raise Withheld(
            f"V̇O₂ was far below its peak at {clock(start)}, where recovery is taken to start; "
            "check that boundary and the mask's seal."
        )
    if best_end < 0.92:
        return ["V̇O₂ was already below its peak when recovery began; check that boundary and the mask's seal."]
    return []


def load_rises(test: RampTest) -> bool:
    """False only where the file's load shows that the "ramp" is a constant load."""
    ramp = test.phases.ramp
    loads = [test.channel(name) for name in ("work_rate", "speed", "grade")]
    if ramp is None or not any(loads):
        return ramp is not None and not test.phases.several_bouts
    early, late = (
        seconds(ramp.start + a * ramp.duration, ramp.start + b * ramp.duration) for a, b in ((0.1, 0.3), (0.7, 0.9))
    )
    return any(np.median(np.interp(late, *load)) > 1.05 * np.median(np.interp(early, *load)) for load in loads if load)


def _rolling(values: FloatArray) -> FloatArray:
    sums = np.cumsum(np.insert(values, 0, 0.0, axis=-1), axis=-1)
    return (sums[..., _WIDTH:] - sums[..., :-_WIDTH]) / _WIDTH


def _interval(test: RampTest, peak: Peak) -> tuple[float, float]:
    """The highest of many noisy means lies above the true one. Seeded redraws of the noise show by how much."""
    grid = seconds(max(peak.start - _REACH_S, test.breaths.start), min(peak.stop + _REACH_S / 2, test.breaths.end))
    near = test.vo2.around(grid[0], grid[-1])
    trend = _rolling(np.interp(grid, test.breaths.time, test.trend))
    rivals = np.flatnonzero(trend >= trend.max() - 5 * peak.mean.error)
    windows = (grid >= grid[rivals, None]) & (grid < grid[rivals, None] + _WIDTH - 0.5)
    loadings = near.noise.loadings(near.sample_weights(grid, windows / _WIDTH))
    variances, directions = np.linalg.eigh(loadings @ loadings.T)
    root = (directions * np.sqrt(np.maximum(variances, 0))) @ directions.T
    shocks = np.random.default_rng(0).standard_normal((_DRAWS // 2, len(rivals)))
    errors = np.max(trend[rivals] + np.concatenate([shocks, -shocks]) @ root, axis=1) - trend.max()
    centre, reach = peak.mean.value - errors.mean(), peak.mean.critical * errors.std()
    return centre - reach, max(centre + reach, peak.mean.value)
