"""Peak heart rate, its fall after exercise, and the O₂ pulse. Rows without V̇O₂ count too: the ECG outlasts the mask."""

import numpy as np

from kinetics_core.arrays import FloatArray, moving_mean, moving_median
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.linear import seconds
from kinetics_core.ramp.peak import Peak, end_doubts, end_of_exercise
from kinetics_core.ramp.prepared import (
    AVERAGED_S,
    COARSE,
    NO_CHANNEL,
    PATCHY_CHANNEL,
    TOO_COARSE_S,
    RampTest,
    Withheld,
    once_for_each_test,
)
from kinetics_core.reasons import Cause

ERRATIC = Cause("heart_rate_erratic", "The heart-rate signal is erratic at the end of exercise", "read it from the ECG")
FROZEN = Cause(
    "heart_rate_frozen",
    "Heart rate stands still at the end of exercise, as with pacing or no signal",
    "see the ECG",
)
FALLS_EARLY = Cause(
    "heart_rate_falls_early",
    "Heart rate falls before the end of exercise, as with a lost signal",
    "read it from the ECG",
)
NOT_AT_ONE_MINUTE = Cause("heart_rate_too_seldom", "Heart rate was not recorded one minute after exercise")
JUMPS_IN_RECOVERY = Cause(
    "heart_rate_jumps", "Heart rate jumps about one minute after exercise, as with extra beats", "see the ECG"
)

_DENSE_S = 8.0  # rows closer than this are single readings, not means
_GLITCH_ROWS = 5  # a median of five rows removes a strap's dropouts and doubled beats
_LAST_MINUTE_S = 60.0
_WIDEST_SPREAD = 45.0  # beats/min; no ramp raises heart rate this much in its last minute
_FROZEN_S = 150.0  # no sinus rhythm keeps one rate for this long under a rising load
_PEAK_BEFORE_S, _PEAK_AFTER_S = 180.0, 15.0  # where the peak is looked for, around the end of exercise
_MEAN_S = 10
_LARGEST_EARLY_FALL = 15.0  # beats/min. Our choice: a larger fall before the last minute is taken for a bad signal
_RECOVERY_S = 60.0
_MAY_STOP_EARLY_S = 2.0  # about one row
_JUMP_REACH_S = 15.0
_LARGEST_JUMP = 8.0  # beats/min; a falling rate that climbs by more would decide the verdict at a limit of 12


@once_for_each_test
def hr_peak(test: RampTest, peak: Peak) -> Estimate:
    stop = end_of_exercise(test, peak)
    doubts = test.exclusions(stop - _LAST_MINUTE_S / 2, stop)
    time, rate = _trusted_signal(test, stop)
    around = seconds(max(stop - _PEAK_BEFORE_S, time[0]), min(stop + _PEAK_AFTER_S, time[-1]))
    highest = float(moving_mean(np.interp(around, time, rate), _MEAN_S).max())
    if highest > _between(time, rate, stop - _LAST_MINUTE_S, stop).max() + _LARGEST_EARLY_FALL:
        raise Withheld(FALLS_EARLY)
    return Estimate.of(highest).cautioned(*doubts)


def hr_recovery_60(test: RampTest, peak: Peak) -> Estimate:
    recovery = test.phase("recovery")
    hr_peak(test, peak)  # withheld for the same reasons: from a lost signal, the fall would look too small
    time, rate = _trusted_signal(test, recovery.start)
    # Recovery ends with the last breath, unless the load rose again before that.
    last = min(float(time[-1]), np.inf if recovery.stop >= test.breaths.end else recovery.stop)
    minute = recovery.start + _RECOVERY_S
    doubts = test.exclusions(recovery.start - _MEAN_S, recovery.start)
    doubts += test.exclusions(minute - _MEAN_S / 2, minute + _MEAN_S / 2)
    if last < minute - _MAY_STOP_EARLY_S or _longest_step(time, minute - _MEAN_S / 2, minute) > TOO_COARSE_S:
        raise Withheld(NOT_AT_ONE_MINUTE)
    if (bin_s := test.breaths.sampling.bin_s) > AVERAGED_S:
        doubts.append(COARSE(interval=bin_s))
    before = _between(time, rate, recovery.start - _MEAN_S, recovery.start).mean()
    after = _between(time, rate, minute - _MEAN_S / 2, min(minute + _MEAN_S / 2, last)).mean()
    nearby = _between(time, rate, minute - _JUMP_REACH_S, min(minute + _MEAN_S / 2, last))
    jumps = np.max(nearby - np.minimum.accumulate(nearby)) > _LARGEST_JUMP
    return Estimate.of(before - after).cautioned(*doubts, *end_doubts(test, peak), JUMPS_IN_RECOVERY if jumps else None)


def o2_pulse_peak(test: RampTest, peak: Peak) -> Estimate:
    hr_peak(test, peak)  # withheld for the same reasons
    return Estimate.of(peak.mean.value / _between(*heart_rate_signal(test), peak.start, peak.stop).mean())


@once_for_each_test
def heart_rate_signal(test: RampTest) -> tuple[FloatArray, FloatArray]:
    """Times and values from every row that has one, free of single-row glitches."""
    signal = test.recording.every_value_of("heart_rate")
    if signal is None or len(signal[0]) < 2:
        raise Withheld(NO_CHANNEL(channel="heart rate"))
    time, rate = signal
    if test.breaths.sampling.averaged:  # the cart averages heart rate too, so it is as late as V̇O₂
        stamps = test.recording.time[test.breaths.rows]
        time = time - np.interp(time, stamps, stamps - test.breaths.time)
    dense = float(np.median(np.diff(time))) < _DENSE_S and not test.breaths.sampling.bin_delay_s
    return time, moving_median(rate, _GLITCH_ROWS) if dense else rate


@once_for_each_test
def _trusted_signal(test: RampTest, stop: float) -> tuple[FloatArray, FloatArray]:
    """Withheld where heart rate is missing, jumps about or is frozen up to `stop`, as when a strap loses contact."""
    time, rate = heart_rate_signal(test)
    start = stop - _LAST_MINUTE_S
    if _longest_step(time, start, stop) > max(_LAST_MINUTE_S / 2, 2 * test.breaths.interval(start, stop)):
        raise Withheld(PATCHY_CHANNEL(channel="heart rate", start=start, stop=stop))
    low, high = np.percentile(_between(time, rate, start, stop), (5, 95)).tolist()
    if high - low > _WIDEST_SPREAD:
        raise Withheld(ERRATIC)
    if np.ptp(_between(time, rate, stop - _FROZEN_S, stop)) == 0:
        raise Withheld(FROZEN)
    return time, rate


def _between(time: FloatArray, rate: FloatArray, start: float, stop: float) -> FloatArray:
    return np.interp(seconds(start, stop), time, rate)


def _longest_step(time: FloatArray, start: float, stop: float) -> float:
    """The longest time without a reading that touches the stretch."""
    if time[0] > stop or time[-1] < start:
        return np.inf
    first = max(int(np.searchsorted(time, start, "right")) - 1, 0)
    steps = np.diff(time[first : int(np.searchsorted(time, stop)) + 1])
    return float(max(steps.max(initial=0), time[0] - start, stop - time[-1]))
