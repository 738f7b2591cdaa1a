"""Off-kinetics: how far and how steeply V̇O₂ falls after exercise, and its time constant."""

import numpy as np

from kinetics_core.breaths.load_phases import PEDALLING_RPM
from kinetics_core.breaths.phases import Phase
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.breakpoint import best_columns
from kinetics_core.fitting.linear import Sum, ratio_interval, seconds
from kinetics_core.fitting.time_constant import fit_exponential
from kinetics_core.ramp.peak import END_EXERCISE_S, Peak, end_exercise_vo2, end_of_exercise_doubts
from kinetics_core.ramp.prepared import Measured, RampTest, Withheld, once_for_each_test
from kinetics_core.ramp.time_constants import bounded_tau, lower_bound
from kinetics_core.reasons import Cause, Reason

# Each reason with this code is a finding in itself.
TOO_SLOW = Cause("recovery_too_slow", "Recovery is too slow for the {recorded:.0f} s recorded to give τ")
NO_CLEAR_FALL = Cause(TOO_SLOW.code, "V̇O₂ does not clearly fall in the {recorded:.0f} s recorded: too slow to give τ")
FALL_IN_NOISE = Cause("fall_in_noise", "The fall of V̇O₂ is lost in the breath noise")
PEAK_IN_NOISE = Cause("peak_in_noise", "Peak V̇O₂ is lost in the breath noise")
LATE_AND_SHORT = Cause(
    "late_and_short",
    "V̇O₂ is slow to start falling, and then {recorded:.0f} s are too few to give τ",
    "record 3 min of recovery",
)
LATE_FALL = Cause("late_fall", "V̇O₂ starts to fall only after about {delay:.0f} s, which lengthens τ")
TAU_BEYOND_RECORDING = Cause("beyond_recording", "τ is longer than the recovery that was recorded")
ONE_OF_SEVERAL_BOUTS = Cause("several_bouts", "This is the recovery from one of several bouts")

TAU_WINDOW_S = 180.0  # Wagner et al. 2021
HALF_WINDOW_S = 7.0  # a 15-s mean, both ends included
LATE_S = 15.0  # healthy people start to fall within 7 s (Bailey et al. 2018)
_SLOPE_S = 60.0  # Wagner et al. 2021
_SHORTEST_FOR_TAU_S = 110.0  # "2 min", as clinics keep it
_SHORTEST_IF_LATE_S = 140.0  # our choice: a fall that starts late needs half a minute more to level off
_FULL_RECOVERY_S = 165.0  # "3 min"
MAY_STOP_EARLY_S = 5.0  # our choice: a breath or two, over which a line can be carried on
_LAST_LINE_S = 20.0
_FALL_MEAN_S = 30.0
_USUAL_FALL_SHARE = 0.3  # of the peak; an interval that reaches this far can't rule out an ordinary recovery
_DELAYS_S, _DELAYED_TAUS_S = np.arange(0.0, 61, 2.5), np.geomspace(20, 400, 12)
_BEFORE_DELAY_S = 10.0
MOVING = {"cadence": PEDALLING_RPM, "speed": 0.2, "work_rate": 3.0}  # rpm, m/s and W


def recovery_doubts(test: RampTest, peak: Peak, *stretches: tuple[float, float]) -> list[Reason]:
    """Checks that all recovery values share."""
    doubts = test.kinetic_doubts("recovery", *stretches)
    doubts += end_of_exercise_doubts(test, peak)
    if test.phases.several_bouts and test.kind != "incremental":
        doubts.append(ONE_OF_SEVERAL_BOUTS())
    return doubts


def _reaching(test: RampTest, after: float) -> Phase:
    """The recovery, if it lasts nearly until `after`. An averaged row holds breaths from beyond its middle."""
    return test.lasting("recovery", after - MAY_STOP_EARLY_S - test.breaths.sampling.delay_s)


def off_slope(test: RampTest, peak: Peak) -> Measured:
    recovery = _reaching(test, _SLOPE_S)
    start, stop = recovery.start, min(recovery.start + _SLOPE_S, recovery.stop)
    doubts = recovery_doubts(test, peak, (start, stop))
    level, slope = test.vo2.line(start, stop, start)
    time = seconds(start, stop)
    estimate = Estimate.of(slope.value, slope.ci95).cautioned(*doubts)
    return Measured(estimate, (time, level.value + slope.value * (time - start)))


def fall_windows(recovery: Phase, after: float) -> tuple[tuple[float, float], tuple[float, float]]:
    """The stretches that give V̇O₂ at the end of exercise, and `after` seconds later."""
    centre, end_exercise = recovery.start + after, (recovery.start - END_EXERCISE_S, recovery.start)
    if centre + HALF_WINDOW_S <= recovery.stop:
        return end_exercise, (centre - HALF_WINDOW_S, centre + HALF_WINDOW_S)
    return end_exercise, (recovery.stop - _LAST_LINE_S, recovery.stop)


@once_for_each_test
def _fall(test: RampTest, peak: Peak, after: float) -> tuple[Sum, tuple[Reason, ...]]:
    recovery = _reaching(test, after)
    end_exercise, window = fall_windows(recovery, after)
    doubts = recovery_doubts(test, peak, end_exercise, window)
    # At the middle of a window its line equals its mean.
    later, _ = test.vo2.line(*window, recovery.start + after)
    return end_exercise_vo2(test) - later, tuple(doubts)


def off_drop(test: RampTest, peak: Peak, after: float) -> Estimate:
    """In L/min, as Wagner's Table 1 gives it."""
    fall, doubts = _fall(test, peak, after)
    return Estimate.of(fall.value, fall.ci95).scaled(1e-3).cautioned(*doubts)


def off_reduction(test: RampTest, peak: Peak, after: float) -> Estimate:
    fall, doubts = _fall(test, peak, after)
    interval = ratio_interval(fall, peak.mean)
    if interval is None:
        raise Withheld(PEAK_IN_NOISE)
    share = Estimate.of(fall.value / peak.mean.value, (interval[0], min(interval[1], 1.0)))
    return share.scaled(100).cautioned(*doubts)


def tau_off(test: RampTest, peak: Peak) -> Measured:
    recovery = test.lasting("recovery", _SHORTEST_FOR_TAU_S)
    start, stop = recovery.start, min(recovery.start + TAU_WINDOW_S, recovery.stop)
    recorded = stop - start
    doubts = recovery_doubts(test, peak, (start, stop), (start, start + _SLOPE_S))
    fit = fit_exponential(test.vo2, start, stop)
    fall = test.vo2.mean(start, start + _FALL_MEAN_S) - test.vo2.mean(stop - _FALL_MEAN_S, stop)
    if fit.amplitude >= 0 or fall.ci95[0] <= 0:
        may_be_ordinary = fall.ci95[1] > _USUAL_FALL_SHARE * peak.mean.value
        raise Withheld(FALL_IN_NOISE if may_be_ordinary else NO_CLEAR_FALL(recorded=recorded))
    measured = bounded_tau(fit, TOO_SLOW(recorded=recorded), doubts)
    delay = fitted_delay(test, start, stop)
    if recorded < _FULL_RECOVERY_S:
        if fit.tau > recorded:
            raise Withheld(TOO_SLOW(recorded=recorded), lower_bound(fit))
        # After a late start, only a longer recording in which the fall has clearly levelled off gives a τ.
        levelled = recorded >= _SHORTEST_IF_LATE_S and fit.tau < recorded / 2
        if delay >= LATE_S and not levelled:
            raise Withheld(LATE_AND_SHORT(recorded=recorded))
    late = LATE_FALL(delay=delay) if delay >= LATE_S else None
    beyond = TAU_BEYOND_RECORDING if fit.tau > recorded else None
    return Measured(measured.estimate.cautioned(late, beyond), measured.curve)


@once_for_each_test
def fitted_delay(test: RampTest, start: float, stop: float) -> float:
    """The delay of the best delayed exponential, held at the end-exercise level until then."""
    time = seconds(start - _BEFORE_DELAY_S, stop)[::2]
    falling_for = np.maximum(time - start - _DELAYS_S[:, None], 0)
    # A curve for each τ and, within those, for each delay.
    choices = np.exp(falling_for / -_DELAYED_TAUS_S[:, None, None]).reshape(-1, len(time), 1)
    best, _, _ = best_columns(test.vo2.at(time), np.ones((len(time), 1)), choices)
    return float(_DELAYS_S[best % len(_DELAYS_S)])


def is_passive(test: RampTest, recovery: Phase) -> bool | None:
    """Whether the patient sat or stood still in the first minute of recovery; None where the file doesn't tell."""
    window = seconds(recovery.start + LATE_S, recovery.start + _SLOPE_S)
    for name, moving in MOVING.items():
        channel = test.channel(name)
        if channel is not None and channel[0][-1] >= window[0]:
            return bool(float(np.median(np.interp(window, *channel))) < moving)
    return None
