"""Peak V̇O₂: the highest rolling 30-s mean."""

from dataclasses import dataclass, replace

import numpy as np

from kinetics_core.arrays import FloatArray, moving_median
from kinetics_core.breaths.cleaning import lies_within
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.linear import Series, Sum, seconds
from kinetics_core.ramp.prepared import (
    EXCLUDED,
    LARGEST_EXCLUDED_SHARE,
    LARGEST_FAULTY_SHARE,
    TOO_COARSE_S,
    RampTest,
    Withheld,
    covered_share,
    once_for_each_test,
)
from kinetics_core.reasons import Cause, Reason

NO_RISE = Cause("no_rise", "V̇O₂ hardly rises in this recording", "check that it holds the exercise")
ONLY_HIGHEST = Cause("no_ramp", "The load was not seen to rise steadily, so this is only the highest V̇O₂ recorded")
FAULT_AT_END = Cause("fault_at_end", "A gap or mask leak lies at the end of exercise, so the peak may be higher")
EXCLUDED_AT_END = Cause(EXCLUDED.code, "Most breaths at the end of exercise were excluded, so the peak may be higher")
LATE_PEAK = Cause("late_peak", "The peak lies at {time:clock}, well after the end of exercise", "check the phases")
ROUGH_MEAN = Cause("coarse", "One value every {interval:.0f} s gives only a rough 30-s mean")
END_ESTIMATED = Cause("recovery_estimated", "The end of exercise is estimated from the breaths")
END_NOT_RECORDED = Cause("end_not_recorded", "The end of exercise was not recorded", "check the start of recovery")
OVERSHOOT = Cause(
    "overshoot",
    "V̇O₂ went on rising after the end of exercise: an overshoot, or a start of recovery that is too early",
)
FAR_BELOW_PEAK = Cause(
    "far_below_peak",
    "V̇O₂ was far below its peak at {time:clock}, where recovery is taken to start",
    "check that boundary and the mask's seal",
)
BELOW_PEAK = Cause(
    "below_peak", "V̇O₂ was already below its peak when recovery began", "check that boundary and the mask's seal"
)

END_EXERCISE_S = 15.0  # our choice, since Wagner et al. 2021 give no window for the falls
_LINE_S = 45.0  # three bins or more
# Among the six or so breaths of 15 s, one that the outlier rule lets pass can still move the mean by 3%.
_NEIGHBOURHOOD = 7  # breaths
_ODD_SDS = (1.0, 2.5)  # a breath counts in full up to the first, and not at all from the second
_LEAST_SD_SHARE = 0.03  # of V̇O₂, so that the corner at the top of a clean curve is left alone
_WIDTH = 30  # seconds, both ends included
_LEAST_RISE = 1.2  # times the lowest V̇O₂. Our choice: with less there was no exercise
_LOWEST_PERCENTILE = 5
_LAST_MINUTE_S = 60.0
_LATEST_PEAK_S = 45.0  # after exercise; an overshoot comes sooner
# Shares of the peak that V̇O₂ at the end of exercise must be able to reach, by its interval.
_AT_PEAK, _NEAR_PEAK = 0.92, 0.8

_DRAWS = 400
_BEFORE_S, _AFTER_S = 240.0, 120.0  # where other means could have come out highest
_RIVAL_ERRORS = 5.0
_MOST_RIVALS = 60  # neighbouring windows differ by little
# The same for each test. Each is used with both signs, and the trend's top may be one rival more.
_SHOCKS = np.random.default_rng(0).standard_normal(_DRAWS // 2 * (_MOST_RIVALS + 1))


@dataclass(frozen=True, eq=False)
class Peak:
    """The highest of many noisy means lies above the true one: by `excess`, give or take `error`."""

    mean: Sum
    start: float
    stop: float
    weights: FloatArray  # of each breath in the mean
    excess: float
    error: float


@once_for_each_test
def find_peak(test: RampTest) -> Peak:
    grid = seconds(np.ceil(test.breaths.start), test.breaths.end)
    means = _rolling(test.vo2.at(grid))
    bridged = np.zeros(len(grid))
    for start, stop in test.breaths.gaps:
        bridged[np.searchsorted(grid, start, "right") : np.searchsorted(grid, stop)] = 1
    # A line drawn across a gap, or across many excluded breaths, is no measurement.
    unmeasured = _rolling(bridged) > LARGEST_FAULTY_SHARE
    unmeasured |= _rolling(lies_within(grid, test.breaths.excluded).astype(float)) >= LARGEST_EXCLUDED_SHARE
    start = float(grid[np.argmax(np.where(unmeasured, 0, means))])
    stop = start + _WIDTH - 1
    mean = test.vo2.mean(start, stop)
    weights = test.vo2.sample_weights(seconds(start, stop), np.full(_WIDTH, 1 / _WIDTH))
    errors = _errors_of_the_highest(test, start, mean.error)
    return Peak(mean, start, stop, weights, float(errors.mean()), float(errors.std()))


def peak_vo2(test: RampTest, peak: Peak) -> Estimate:
    ramp = test.phases.ramp
    if peak.mean.value < _LEAST_RISE * float(np.percentile(test.trend, _LOWEST_PERCENTILE)):
        raise Withheld(NO_RISE)
    doubts = test.faults(peak.start, peak.stop)
    if not load_rises(test):
        doubts.append(ONLY_HIGHEST())
    if ramp is not None:
        faults = (*test.breaths.gaps, *test.leaks)
        if any(start < ramp.stop and stop > ramp.stop - _LAST_MINUTE_S for start, stop in faults):
            doubts.append(FAULT_AT_END())
        if covered_share(test.breaths.excluded, ramp.stop - _WIDTH, ramp.stop) > LARGEST_EXCLUDED_SHARE:
            doubts.append(EXCLUDED_AT_END())
        if peak.start > ramp.stop + _LATEST_PEAK_S:
            doubts.append(LATE_PEAK(time=peak.start))
    interval = test.breaths.interval(peak.start, peak.stop)
    if interval > TOO_COARSE_S:
        doubts.append(ROUGH_MEAN(interval=interval))
    centre, reach = peak.mean.value - peak.excess, peak.mean.critical * peak.error
    return Estimate.of(peak.mean.value, (centre - reach, max(centre + reach, peak.mean.value))).cautioned(*doubts)


def end_of_exercise(test: RampTest, peak: Peak) -> float:
    """Without a recovery phase the recording may still run past the exercise, so the peak's window ends it."""
    return test.phases.recovery.start if test.phases.recovery else peak.stop


@once_for_each_test
def end_exercise_vo2(test: RampTest) -> Sum:
    """The mean of the last 15 s. A last bin may be part recovery, so there a line through those before serves."""
    stop, blur = test.phase("recovery").start, test.breaths.sampling.bin_delay_s
    if blur:
        return end_from_a_line(test, blur)
    return _without_odd_breaths(test.vo2).mean(stop - END_EXERCISE_S, stop)


def end_from_a_line(test: RampTest, left_out_s: float) -> Sum:
    stop = test.phase("recovery").start
    level, _ = test.vo2.line(stop - left_out_s - _LINE_S, stop - left_out_s, stop - END_EXERCISE_S / 2)
    return level


def _without_odd_breaths(vo2: Series) -> Series:
    """A breath that stands out from its neighbours is drawn to their median: the more so, the further out it lies.

    A sharp limit would make the mean jump with the noise. A rise, a fall and a dip that lasts stay as they are.
    """
    median = moving_median(vo2.values, _NEIGHBOURHOOD)
    sds = np.abs(vo2.values - median) / np.maximum(vo2.noise.sd, _LEAST_SD_SHARE * median)
    return replace(vo2, values=median + (vo2.values - median) * np.interp(sds, _ODD_SDS, (1, 0)))


def end_doubts(test: RampTest, peak: Peak) -> list[Reason | None]:
    """Cautions for a value that is read at the end of exercise."""
    recovery = test.phases.recovery
    if recovery is None:
        return []
    guessed = END_ESTIMATED() if recovery.source == "estimated" else None
    return [guessed, test.misfits.get("recovery"), *end_of_exercise_doubts(test, peak)]


def end_of_exercise_doubts(test: RampTest, peak: Peak) -> list[Reason]:
    """Values that are read at the start of recovery mean little unless V̇O₂ is then at its top."""
    start = test.phase("recovery").start
    if start - END_EXERCISE_S < test.breaths.start:
        raise Withheld(END_NOT_RECORDED)
    best_end = end_exercise_vo2(test).ci95[1] / peak.mean.value
    # In heart failure V̇O₂ may overshoot just after exercise. That is a finding, and must not hide the recovery.
    if best_end < _AT_PEAK and start < (peak.start + peak.stop) / 2 <= start + _LAST_MINUTE_S:
        return [OVERSHOOT()]
    if best_end < _NEAR_PEAK:
        raise Withheld(FAR_BELOW_PEAK(time=start))
    if best_end < _AT_PEAK:
        return [BELOW_PEAK()]
    return []


def load_rises(test: RampTest) -> bool:
    """Whether there is a ramp to read values from."""
    return test.phases.ramp is not None and test.kind == "incremental"


def _rolling(values: FloatArray) -> FloatArray:
    sums = np.concatenate([[0.0], values.cumsum()])
    return (sums[_WIDTH:] - sums[:-_WIDTH]) / _WIDTH


def _errors_of_the_highest(test: RampTest, start: float, error: float) -> FloatArray:
    """By how much the highest mean misses the true one, in seeded redraws of the noise."""
    grid = seconds(max(start - _BEFORE_S, test.breaths.start), min(start + _WIDTH - 1 + _AFTER_S, test.breaths.end))
    trend = _rolling(np.interp(grid, test.breaths.time, test.trend))
    rivals = np.flatnonzero(trend >= trend.max() - _RIVAL_ERRORS * error)
    rivals = np.union1d(rivals[:: 1 + len(rivals) // _MOST_RIVALS], [np.argmax(trend)])
    covered = np.arange(rivals[0], rivals[-1] + _WIDTH)
    times, place = grid[covered], covered - rivals[:, None]
    near = test.vo2.around(times[0], times[-1])
    loadings = near.noise.loadings(near.sample_weights(times, ((place >= 0) & (place < _WIDTH)) / _WIDTH))
    variances, directions = np.linalg.eigh(loadings @ loadings.T)
    root = (directions * np.sqrt(np.maximum(variances, 0))) @ directions.T
    noise = _SHOCKS[: _DRAWS // 2 * len(rivals)].reshape(-1, len(rivals)) @ root
    return np.max(trend[rivals] + np.concatenate([noise, -noise]), axis=1) - trend.max()
