"""How long V̇O₂ takes after exercise to leave its peak, to lose an eighth of it (T12.5), and to lose half."""

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.linear import seconds
from kinetics_core.ramp.peak import EXCLUDED_AT_END, FAULT_AT_END, Peak, end_exercise_vo2, peak_vo2
from kinetics_core.ramp.prepared import EXCLUDED, GAP, LEAK, Measured, RampTest, Withheld
from kinetics_core.ramp.recovery import (
    HALF_WINDOW_S,
    LATE_S,
    MAY_STOP_EARLY_S,
    TAU_WINDOW_S,
    fitted_delay,
    recovery_doubts,
)
from kinetics_core.reasons import Cause, Reason

NOT_REACHED = Cause("not_reached", "V̇O₂ had not clearly fallen by {fall} in the {recorded:.0f} s recorded")
ALREADY_BELOW = Cause("already_below", "V̇O₂ was already 12.5% below its peak before exercise ended")
HOVERS = Cause(ALREADY_BELOW.code, "V̇O₂ already lay near the 12.5% mark as exercise ended, and stayed there")
FELL_AT_ONCE = Cause(
    "fell_at_once", "V̇O₂ was at the 12.5% mark almost as soon as exercise ended, so T12.5 says little about recovery"
)
END_BEYOND_RECORDING = Cause("beyond_recording", "The interval's upper end lies beyond the recovery that was recorded")
STILL_AT_PEAK = Cause(
    "not_reached", "V̇O₂ was still at its peak {delay:.0f} s after exercise, and no lasting fall was seen"
)
START_UNKNOWN = Cause(
    "recovery_estimated", "A start of recovery estimated from the breaths can't show how late V̇O₂ falls", "enter it"
)
HIDDEN_BY_MEANS = Cause("averaged", "The cart's means hide the single breaths that set this time")
SET_BY_SINGLE_BREATHS = Cause(
    "single_breaths", "Single breaths set this value; a fitted curve starts to fall after about {fitted:.0f} s"
)

EARLY_SHARE = 0.875  # of peak V̇O₂: T12.5, as in doi 10.1161/CIRCULATIONAHA.124.073585
_SHORTEST_FOR_EARLY_S = 25.0  # our choice: "30 s", less a breath or two
_LONGEST_EARLY_S = 300.0
_SHORTEST_TIME_S = 1.0  # the clock of most carts
_AT_ONCE_S = 4.0  # even with a τ of 25 s and no load, V̇O₂ needs this long to fall from its peak to the mark
_HOVERING_S = 30.0  # an interval from at once to this long spans fast and slow alike
# The curve through the breaths is a local line. Its bell is narrow at first, where a healthy fall bends most.
_FIRST_BELL_S, _BELL_GROWTH = 6.0, 0.2
# A straight line lies above a fall that levels off, and reads it 2–3% late. So the line bends, as an exponential of
# this τ does. It lies between health and heart failure, and leaves under 1.5% in either on noise-free curves.
_BEND_TAU_S = 120.0
_FURTHEST_CARRIED = 2.5  # times the time recorded, for the interval's upper end alone

_SHORTEST_FOR_HALF_S, _LONGEST_HALF_S = 60.0, 600.0  # our choice: even a healthy half-time is about a minute
_LAST_S = 10
# Counting over many seconds averages out some of the noise of one mean; the share was set on simulated tests.
_COUNTED_NOISE_SHARE = 0.88
_HALF_A_SECOND = 0.5

# Our choice: longer than the usual delay in heart failure, of about 25 s.
_SHORTEST_FOR_DELAY_S, _LONGEST_DELAY_S = 45.0, 300.0


def off_time_12_5(test: RampTest, peak: Peak) -> Measured:
    """Where a steady curve through the breaths passes 87.5% of the peak, and where its 95% band does."""
    recovery = test.lasting("recovery", _SHORTEST_FOR_EARLY_S)
    recorded = float(int(min(recovery.duration, _LONGEST_EARLY_S)))
    elapsed = _times_to_read(recorded)
    time = recovery.start + seconds(0, recorded)
    weights = test.vo2.sample_weights(time, _local_lines(time - recovery.start, elapsed))
    curve = weights @ test.vo2.values
    gap = curve - EARLY_SHARE * peak.mean.value
    errors = np.sqrt(test.vo2.noise.variance(weights - EARLY_SHARE * peak.weights))
    # The true peak lies a little under the highest noisy mean, and so is left a little later.
    centre, reach = gap + EARLY_SHARE * peak.excess, peak.mean.critical * errors
    within = elapsed <= recorded + MAY_STOP_EARLY_S
    value, low = (_crossing(elapsed[within], each[within]) for each in (gap, centre - reach))
    high = _crossing(elapsed[within], (centre + reach)[within])
    if high is None:  # only then, since far past the data the band grows wide enough to undo any crossing
        high = _crossing(elapsed, centre + reach)

    stop = recovery.start + min((value or recorded) + LATE_S, recorded)
    doubts = recovery_doubts(test, peak, (recovery.start, stop)) + _faults_at_peak(test, peak)
    doubts += _excluded_around(test, recovery.start + (recorded if value is None else value))
    at_the_end = end_exercise_vo2(test).value
    # An overshoot makes the peak after exercise. That is a slow recovery, and must show.
    if at_the_end <= EARLY_SHARE * peak.mean.value and peak.stop <= recovery.start:
        raise Withheld(ALREADY_BELOW)
    if value is None or high is None or low is None:
        bound = recorded if low is None else min(float(int(low)), recorded)
        raise Withheld(NOT_REACHED(fall="12.5%", recorded=recorded), bound or None)
    at_once = value < _AT_ONCE_S
    if at_once and high > _HOVERING_S:
        raise Withheld(HOVERS)
    value = max(value, _SHORTEST_TIME_S)
    estimate = Estimate.of(value, (min(low, value), max(high, value))).cautioned(
        *doubts, END_BEYOND_RECORDING if high > recorded else None, FELL_AT_ONCE if at_once else None
    )
    shown = elapsed <= min(high + LATE_S, recorded)
    return Measured(estimate, (recovery.start + elapsed[shown], curve[shown]))


def _faults_at_peak(test: RampTest, peak: Peak) -> list[Reason]:
    # These times are measured against the peak, so what withholds it withholds them, and its faults caution them.
    faults = (GAP, LEAK, FAULT_AT_END, EXCLUDED, EXCLUDED_AT_END)
    return [reason for reason in peak_vo2(test, peak).reasons if reason.cause in faults]


def _excluded_around(test: RampTest, crossing: float) -> list[Reason]:
    return test.exclusions(crossing - LATE_S, crossing + LATE_S)


def _times_to_read(recorded: float) -> FloatArray:
    """Closer together early on, as the bell is narrower there."""
    furthest = _FURTHEST_CARRIED * recorded
    steps = np.arange(int(np.log1p(_BELL_GROWTH * furthest / _FIRST_BELL_S) / _BELL_GROWTH * 4) + 1)
    return np.union1d(_FIRST_BELL_S / _BELL_GROWTH * np.expm1(_BELL_GROWTH * steps / 4), [recorded + MAY_STOP_EARLY_S])


def _local_lines(time: FloatArray, at: FloatArray) -> FloatArray:
    """For each of `at`, the weights on `time` that give a local line's value. Past the end, the last line goes on."""
    middle = np.minimum(at, time[-1])[:, None]
    width = _FIRST_BELL_S + _BELL_GROWTH * at[:, None]
    bell = np.exp(-0.5 * ((time - middle) / width) ** 2)
    bell /= bell.sum(axis=1, keepdims=True)
    bent_time = -_BEND_TAU_S * np.expm1((middle - time) / _BEND_TAU_S)
    mean_time = np.sum(bell * bent_time, axis=1, keepdims=True)
    offset, read_at = bent_time - mean_time, at[:, None] - middle - mean_time
    return bell * (1 + offset * read_at / np.sum(bell * offset**2, axis=1, keepdims=True))


def _crossing(time: FloatArray, gap: FloatArray) -> float | None:
    """Where the best falling (isotonic) curve through `gap` passes zero: there its running sum is highest."""
    last_above = int(np.argmax(np.concatenate([[0.0], np.cumsum(gap * np.gradient(time))]))) - 1
    if last_above == len(time) - 1:
        return None
    if last_above < 0:
        return 0.0
    pair = [last_above + 1, last_above]
    return float(np.interp(0, gap[pair], time[pair]))


def off_half_time(test: RampTest, peak: Peak) -> Estimate:
    """The time that the 15-s mean spends above half of peak V̇O₂. Unlike a first crossing, noise doesn't shorten it."""
    recovery = test.lasting("recovery", _SHORTEST_FOR_HALF_S)
    time = seconds(recovery.start, min(recovery.stop - HALF_WINDOW_S, recovery.start + _LONGEST_HALF_S))
    around = seconds(time[0] - HALF_WINDOW_S, time[-1] + HALF_WINDOW_S)
    width = int(2 * HALF_WINDOW_S + 1)
    excess = np.convolve(test.vo2.at(around), np.full(width, 1 / width), "valid") - peak.mean.value / 2

    def time_above(level: float) -> float:
        return max(float(np.sum(excess > level)) - _HALF_A_SECOND, 0.0)

    centre = min(recovery.start + time_above(0), time[-1])
    doubts = recovery_doubts(test, peak, (recovery.start, centre + HALF_WINDOW_S))
    doubts += _faults_at_peak(test, peak) + _excluded_around(test, centre)
    difference = test.vo2.mean(centre - HALF_WINDOW_S, centre + HALF_WINDOW_S) - peak.mean * 0.5
    reach = _COUNTED_NOISE_SHARE * difference.critical * difference.error
    low, high = time_above(reach), time_above(-reach)
    if np.mean(excess[-_LAST_S:]) > -reach:
        raise Withheld(NOT_REACHED(fall="half", recorded=recovery.duration), float(int(low)) or None)
    return Estimate.of(time_above(0), (max(low - _HALF_A_SECOND, 0), high + _HALF_A_SECOND)).cautioned(*doubts)


def off_delay(test: RampTest, peak: Peak) -> Estimate:
    recovery = test.lasting("recovery", _SHORTEST_FOR_DELAY_S)
    if recovery.source == "estimated":
        raise Withheld(START_UNKNOWN)
    time = seconds(recovery.start, min(recovery.stop, recovery.start + _LONGEST_DELAY_S))
    vo2 = test.vo2.at(time)
    at_peak = np.flatnonzero((vo2 >= peak.mean.value) | np.isclose(vo2, peak.mean.value, rtol=1e-6))
    delay = float(at_peak[-1]) if len(at_peak) else 0.0
    doubts = recovery_doubts(test, peak, (recovery.start, recovery.start + max(delay, LATE_S) + LATE_S))
    doubts += _faults_at_peak(test, peak)
    if delay > min(recovery.duration, _LONGEST_DELAY_S) - LATE_S:
        raise Withheld(STILL_AT_PEAK(delay=delay), delay)
    fitted = fitted_delay(test, recovery.start, min(recovery.stop, recovery.start + TAU_WINDOW_S))
    if abs(delay - fitted) >= LATE_S:
        doubts.append(SET_BY_SINGLE_BREATHS(fitted=fitted))
    if test.breaths.sampling.averaged:
        doubts.append(HIDDEN_BY_MEANS())
    return Estimate.of(delay).cautioned(*doubts)
