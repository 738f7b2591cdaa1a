"""Effort and ventilatory efficiency."""

import numpy as np

from kinetics_core.arrays import FloatArray, moving_mean
from kinetics_core.breaths.cleaning import lies_within
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.linear import seconds, straight_line
from kinetics_core.ramp.peak import Peak, end_doubts, end_of_exercise, load_rises
from kinetics_core.ramp.prepared import LARGEST_FAULTY_SHARE, RampTest, Withheld
from kinetics_core.reasons import Cause, Reason

NO_RISING_LOAD = Cause("no_rising_load", "The load does not rise steadily in this test")
BRIEF_EXERCISE = Cause("brief_exercise", "Only {seconds:.0f} s of exercise give this value")
SCATTERED = Cause("scattered_breaths", "The breaths scatter too widely around a line to give its slope")
EARLY_COMPENSATION = Cause(
    "early_compensation", "Respiratory compensation comes too early in the ramp to leave a slope before it"
)
NO_SOUND_MINUTE = Cause("patchy_channel", "No minute of exercise has both ventilation and V̇CO₂")
VENTILATION_AT_STPD = Cause(
    "ventilation_at_stpd",
    "The file gives ventilation at STPD and no way to convert it, which would make this about a fifth too low",
    "export V̇E at BTPS",
)

_RER_WINDOW_S = 30.0  # as for peak V̇O₂
# The sickest patients stop within three minutes, and their slopes matter most. Two minutes hold some 50 breaths and
# most of the rise of a first stage, but not the steeper end of a full test, so the slope is given with a caution.
_SHORTEST_RAMP_S, _FULL_RAMP_S = 120.0, 180.0
_SHORTEST_LINE_S = 60.0  # our choice: a line through fewer breaths is too unsure
# Our choice: long enough to pass over a held breath and a wave of oscillation, and shorter than the ratio's trough.
_LOWEST_RATIO_S = 60
_LEAST_CORRELATION = 0.7  # below it the line explains under half of the variance
_LEAST_VENTILATION_ML_MIN = 1.0  # keeps the logarithm of a dropout finite
_WORDS = {"vco2": "V̇CO₂", "ve": "ventilation"}


def ramp_doubts(test: RampTest, start: float, stop: float) -> list[Reason]:
    return [*test.faults(start, stop), *(doubt for name, doubt in test.misfits.items() if name != "warmup")]


def rer_peak(test: RampTest, peak: Peak) -> Estimate:
    """RER climbs steeply in recovery, so only exercise counts."""
    stop = end_of_exercise(test, peak)
    start = stop - _RER_WINDOW_S
    vco2, vo2 = (_each_second(test, name, start, stop).mean() for name in ("vco2", "vo2"))
    return Estimate.of(vco2 / vo2).cautioned(*test.faults(start, stop), *end_doubts(test, peak))


def ventilatory_slope(test: RampTest, skip: float = 0.0, until: float | None = None, mean_s: int = 1) -> Estimate:
    """From `skip` seconds into the ramp until the time `until`, or its end; through rolling means of `mean_s`."""
    ramp_start, ramp_stop = _rising_ramp(test)
    start, stop = ramp_start + skip, ramp_stop if until is None else until
    if stop - start < _SHORTEST_LINE_S:
        raise Withheld(EARLY_COMPENSATION)
    vco2, ve = (moving_mean(_each_second(test, name, start, stop), mean_s) for name in ("vco2", "ve"))
    if test.recording.ventilation_in_stpd:
        raise Withheld(VENTILATION_AT_STPD)
    return _slope(vco2, ve).cautioned(_brevity(test), *ramp_doubts(test, start, stop))


def lowest_ratio(test: RampTest) -> Estimate:
    """The lowest V̇E/V̇CO₂ of any minute of exercise. It has no interval: most breath noise cancels in the ratio."""
    _rising_ramp(test)
    start, stop = test.exercise()
    minute = np.full(_LOWEST_RATIO_S, 1 / _LOWEST_RATIO_S)
    vco2, ve = (np.convolve(_each_second(test, name, start, stop), minute, "valid") for name in ("vco2", "ve"))
    if test.recording.ventilation_in_stpd:
        raise Withheld(VENTILATION_AT_STPD)
    doubts = ramp_doubts(test, start, stop)
    faulty = lies_within(seconds(start, stop), (*test.breaths.gaps, *test.leaks))
    sound = (np.convolve(faulty, minute, "valid") <= LARGEST_FAULTY_SHARE) & (vco2 > 0)
    if not sound.any():
        raise Withheld(NO_SOUND_MINUTE)
    ratios = np.divide(ve, vco2, out=np.full(len(ve), np.inf), where=sound)
    return Estimate.of(ratios.min()).cautioned(_brevity(test), *doubts)


def oues(test: RampTest) -> Estimate:
    start, stop = _rising_ramp(test)
    ve = np.maximum(_each_second(test, "ve", start, stop), _LEAST_VENTILATION_ML_MIN)
    slope = _slope(np.log10(ve), _each_second(test, "vo2", start, stop))
    return slope.cautioned(_brevity(test), *ramp_doubts(test, start, stop))


def _each_second(test: RampTest, name: str, start: float, stop: float) -> FloatArray:
    if name == "vo2":
        return test.vo2.at(seconds(start, stop))
    return np.interp(seconds(start, stop), *test.channel_over(name, _WORDS[name], start, stop))


def _rising_ramp(test: RampTest) -> tuple[float, float]:
    ramp = test.lasting("ramp", _SHORTEST_RAMP_S)
    if not load_rises(test):
        raise Withheld(NO_RISING_LOAD)
    return ramp.start, ramp.stop


def _brevity(test: RampTest) -> Reason | None:
    duration = test.phase("ramp").duration
    return BRIEF_EXERCISE(seconds=duration) if duration < _FULL_RAMP_S else None


def _slope(x: FloatArray, y: FloatArray) -> Estimate:
    if x.min() == x.max() or y.min() == y.max():
        raise Withheld(SCATTERED)
    slope, _ = straight_line(x, y)
    correlation = slope * x.std() / y.std()
    if correlation < _LEAST_CORRELATION:
        raise Withheld(SCATTERED)
    return Estimate.of(slope)
