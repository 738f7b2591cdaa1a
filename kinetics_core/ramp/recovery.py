"""Off-kinetics: how V̇O₂ falls after the ramp."""

import numpy as np

from kinetics_core.breaths.phases import Phase
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.breakpoint import best_columns
from kinetics_core.fitting.linear import Sum, ratio_interval, seconds
from kinetics_core.fitting.time_constant import fit_exponential
from kinetics_core.ramp.peak import END_EXERCISE_S, Peak, end_of_exercise_doubts
from kinetics_core.ramp.prepared import Measured, RampTest, Withheld
from kinetics_core.ramp.time_constants import bounded_tau

TOO_SLOW = "Recovery is too slow"  # how each reason begins that is a finding in itself

_TAU_WINDOW_S = 180.0
_SHORTEST_FOR_TAU_S = 110.0
_SHORTEST_IF_LATE_S = 140.0
_FULL_RECOVERY_S = 165.0
_LATE_S = 15.0
_HALF_WINDOW_S = 7.0
_MAY_STOP_EARLY_S = 5.0


def _doubts(test: RampTest, peak: Peak, *stretches: tuple[float, float]) -> list[str]:
    """Checks that all recovery values share."""
    doubts = test.kinetic_doubts("recovery", *stretches)
    doubts += end_of_exercise_doubts(test, peak)
    if test.phases.several_bouts:
        doubts.append("The recording holds several bouts; this is the recovery from one of them.")
    return doubts


def off_slope(test: RampTest, peak: Peak) -> Measured:
    recovery = test.lasting("recovery", 60 - _MAY_STOP_EARLY_S)
    start, stop = recovery.start, min(recovery.start + 60, recovery.stop)
    doubts = _doubts(test, peak, (start, stop))
    level, slope = test.vo2.line(start, stop, start)
    time = seconds(start, stop)
    estimate = Estimate.of(slope.value, slope.ci95).cautioned(*doubts)
    return Measured(estimate, (time, level.value + slope.value * (time - start)))


def fall_windows(recovery: Phase, after: float) -> tuple[tuple[float, float], tuple[float, float]]:
    """The stretches that give V̇O₂ at the end of exercise, and `after` seconds later."""
    centre, end_exercise = recovery.start + after, (recovery.start - END_EXERCISE_S, recovery.start)
    if centre + _HALF_WINDOW_S <= recovery.stop:
        return end_exercise, (centre - _HALF_WINDOW_S, centre + _HALF_WINDOW_S)
    return end_exercise, (recovery.stop - 20, recovery.stop)


def _fall(test: RampTest, peak: Peak, after: float) -> tuple[Sum, list[str]]:
    recovery = test.lasting("recovery", after - _MAY_STOP_EARLY_S)
    end_exercise, window = fall_windows(recovery, after)
    doubts = _doubts(test, peak, end_exercise, window)
    # At the middle of a window its line equals its mean.
    return test.vo2.mean(*end_exercise) - test.vo2.line(*window, recovery.start + after)[0], doubts


def off_drop(test: RampTest, peak: Peak, after: float) -> Estimate:
    """In L/min, as Wagner's Table 1 gives it."""
    fall, doubts = _fall(test, peak, after)
    return Estimate.of(fall.value, fall.ci95).scaled(1e-3).cautioned(*doubts)


def off_reduction(test: RampTest, peak: Peak, after: float) -> Estimate:
    fall, doubts = _fall(test, peak, after)
    interval = ratio_interval(fall, peak.mean)
    if interval is None:
        raise Withheld("Peak V̇O₂ is lost in the breath noise.")
    return (
        Estimate.of(fall.value / peak.mean.value, (interval[0], min(interval[1], 1.0))).scaled(100).cautioned(*doubts)
    )


def tau_off(test: RampTest, peak: Peak) -> Measured:
    recovery = test.lasting("recovery", _SHORTEST_FOR_TAU_S)
    start, stop = recovery.start, min(recovery.start + _TAU_WINDOW_S, recovery.stop)
    doubts = _doubts(test, peak, (start, stop), (start, start + 60))
    fit = fit_exponential(test.vo2, start, stop)
    fall = test.vo2.mean(start, start + 30) - test.vo2.mean(stop - 30, stop)
    too_slow = f"{TOO_SLOW} for the {stop - start:.0f} s recorded"
    if fit.amplitude >= 0 or fall.ci95[0] <= 0:
        if fall.ci95[1] > 0.3 * peak.mean.value:
            raise Withheld("The fall of V̇O₂ is lost in the breath noise.")
        raise Withheld(f"{too_slow}: V̇O₂ does not clearly fall.")
    measured = bounded_tau(fit, too_slow, doubts)
    delay = _fitted_delay(test, start, stop)
    # After a late start, only a longer recording in which the fall has clearly levelled off gives a τ.
    levelled = stop - start >= _SHORTEST_IF_LATE_S and fit.tau < (stop - start) / 2
    if stop - start < _FULL_RECOVERY_S and fit.tau > stop - start:
        raise Withheld(f"{too_slow}: V̇O₂ falls late or in a nearly straight line.")
    if stop - start < _FULL_RECOVERY_S and delay >= _LATE_S and not levelled:
        raise Withheld(
            f"V̇O₂ is slow to start falling, and then {stop - start:.0f} s are too few to give τ; record 3 min."
        )
    late = f"V̇O₂ starts to fall only after about {delay:.0f} s, which lengthens τ." if delay >= _LATE_S else None
    beyond = "τ is longer than the recovery that was recorded." if fit.tau > stop - start else None
    return Measured(measured.estimate.cautioned(late, beyond), measured.curve)


def _fitted_delay(test: RampTest, start: float, stop: float) -> float:
    """The delay of the best delayed exponential, held at the end-exercise level until then."""
    time = seconds(start - 10, stop)[::2]
    delay, tau = (each.ravel() for each in np.meshgrid(np.arange(0.0, 61, 2.5), np.geomspace(20, 400, 12)))
    choices = np.exp(-np.maximum(time - start - delay[:, None], 0) / tau[:, None])[..., None]
    return float(delay[best_columns(test.vo2.at(time), np.ones((len(time), 1)), choices)[0]])


def off_half_time(test: RampTest, peak: Peak) -> Estimate:
    """The time that the 15-s mean spends above half of peak V̇O₂. Unlike a first crossing, noise doesn't shorten it."""
    recovery = test.lasting("recovery", 60)
    time = seconds(recovery.start, min(recovery.stop - _HALF_WINDOW_S, recovery.start + 600))
    around = seconds(time[0] - _HALF_WINDOW_S, time[-1] + _HALF_WINDOW_S)
    excess = np.convolve(test.vo2.at(around), np.full(15, 1 / 15), "valid") - peak.mean.value / 2
    crossing = float(np.sum(excess > 0)) - 0.5
    centre = min(recovery.start + max(crossing, 0), time[-1])
    doubts = _doubts(test, peak, (recovery.start, centre + _HALF_WINDOW_S))
    difference = test.vo2.mean(centre - _HALF_WINDOW_S, centre + _HALF_WINDOW_S) - peak.mean * 0.5
    # Counting over many seconds averages out some of the noise of one mean; the share was set on simulated tests.
    reach = 0.88 * difference.critical * difference.error
    low, high = (max(float(np.sum(excess > level)) - 0.5, 0.0) for level in (reach, -reach))
    if np.mean(excess[-10:]) > -reach:
        raise Withheld(f"V̇O₂ had not clearly fallen to half of its peak after {recovery.duration:.0f} s.", low)
    return Estimate.of(crossing, (max(low - 0.5, 0), high + 0.5)).cautioned(*doubts)


def off_delay(test: RampTest, peak: Peak) -> Estimate:
    recovery = test.lasting("recovery", 45)
    if recovery.source == "estimated":
        raise Withheld("A start of recovery estimated from V̇O₂ can't show how late V̇O₂ falls; enter that start.")
    time = seconds(recovery.start, min(recovery.stop, recovery.start + 300))
    at_peak = np.flatnonzero(test.vo2.at(time) >= peak.mean.value * (1 - 1e-6))
    delay = float(at_peak[-1]) if len(at_peak) else 0.0
    doubts = _doubts(test, peak, (recovery.start, recovery.start + max(delay + 15, 30)))
    if delay > recovery.duration - 15:
        raise Withheld(f"V̇O₂ was still at its peak {delay:.0f} s after exercise, as the recording ended.", delay)
    fitted = _fitted_delay(test, recovery.start, min(recovery.stop, recovery.start + _TAU_WINDOW_S))
    if abs(delay - fitted) >= _LATE_S:
        doubts.append(f"Single breaths set this value; a fitted curve starts to fall after about {fitted:.0f} s.")
    return Estimate.of(delay).cautioned(*doubts)


def is_passive(test: RampTest, recovery: Phase) -> bool | None:
    """Whether the patient sat or stood still in the first minute of recovery; None where the file doesn't tell."""
    window = seconds(recovery.start + 15, recovery.start + 60)
    for name, moving in (("cadence", 20.0), ("speed", 0.2), ("work_rate", 3.0)):
        channel = test.channel(name)
        if channel is not None and channel[0][-1] >= window[0]:
            return bool(np.median(np.interp(window, *channel)) < moving)
    return None
