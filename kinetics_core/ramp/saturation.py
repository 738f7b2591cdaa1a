"""The lowest oxygen saturation that lasted during exercise. The limits are our own, and check the signal only."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kinetics_core.arrays import FloatArray
from kinetics_core.estimate import Estimate
from kinetics_core.fitting.linear import seconds
from kinetics_core.ramp.prepared import NO_CHANNEL, PATCHY_CHANNEL, RampTest, Withheld
from kinetics_core.reasons import Cause

ABRUPT_FALL = Cause("saturation_jumps", "SpO₂ jumps to its lowest value, as when the probe slips", "check its trace")
LOST_AT_END = Cause("saturation_lost", "SpO₂ was not recorded at the end of exercise, so it may have been lower")

POSSIBLE_SPO2 = (50, 100)  # a cart writes less for a lost signal
_WINDOW_S = 31  # its median passes over a dropout of up to 15 s
_LAST_S = 90.0
# An oximeter averages over several seconds, and blood takes longer still to lose this much.
_JUMP_POINTS, _JUMP_S = 8.0, 5
_SCATTER_POINTS = 2.0


def spo2_lowest(test: RampTest) -> Estimate:
    signal = test.recording.every_value_of("spo2")
    if signal is None:
        raise Withheld(NO_CHANNEL(channel="SpO₂"))
    start, stop = test.exercise()
    time, values = signal
    usable = (values >= POSSIBLE_SPO2[0]) & (values <= POSSIBLE_SPO2[1]) & (time >= start) & (time <= stop)
    time, values = time[usable], values[usable]
    if not len(time) or stop - start < _WINDOW_S:
        raise Withheld(PATCHY_CHANNEL(channel="SpO₂", start=start, stop=stop))
    each_second = _each_second(time, values, stop)
    if len(each_second) < _WINDOW_S:
        raise Withheld(PATCHY_CHANNEL(channel="SpO₂", start=start, stop=stop))
    medians = np.median(sliding_window_view(each_second, _WINDOW_S), axis=1)
    lowest = float(medians.min())
    earlier, later = each_second[:-_JUMP_S], each_second[_JUMP_S:]
    jumps = (
        np.any((earlier - later >= _JUMP_POINTS) & (np.abs(later - lowest) <= _SCATTER_POINTS))
        and np.median(np.diff(time)) <= _JUMP_S
    )
    return Estimate.of(lowest).cautioned(
        ABRUPT_FALL if jumps else None, LOST_AT_END if time[-1] < stop - _LAST_S else None
    )


def _each_second(time: FloatArray, values: FloatArray, stop: float) -> FloatArray:
    # A reading stands for no longer than is usual in this file, so that a bad last one can't fill a dropout.
    steps = np.diff(time, append=stop)
    usual = float(np.median(steps))
    lasting = np.minimum(steps, 2 * usual)
    ends = np.cumsum(lasting)
    return values[np.searchsorted(ends, seconds(0, ends[-1]), "right").clip(max=len(values) - 1)]
