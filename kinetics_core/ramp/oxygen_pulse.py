"""The course of the O₂ pulse while the load rises. The limits are our own, set so that healthy people seldom pass them.

A healthy O₂ pulse climbs ever more slowly, and often levels off in the last minute or two. So only a plateau through
the whole second half of the ramp counts as flattening.
"""

from typing import Literal

import numpy as np

from kinetics_core.arrays import FloatArray, depth_of_dips, moving_mean
from kinetics_core.fitting.linear import seconds
from kinetics_core.ramp.heart_rate import heart_rate_signal, hr_peak
from kinetics_core.ramp.peak import Peak, load_rises
from kinetics_core.ramp.prepared import RampTest, Withheld

PulseShape = Literal["rising", "flattening", "falling"]

_SHORTEST_RAMP_S = 300.0  # with less, the second half is still the response to the first load
_GIVING_UP_S = 30.0  # the patient may already be slowing down
_LEAST_RISE_BEATS = 10.0  # with a heart rate that hardly rises, the O₂ pulse only repeats V̇O₂
_DEEPEST_DIP_BEATS, _DIP_S = 20.0, 10  # under a rising load, a deeper dip is a lost signal
_LONGEST_SILENCE_S = 45.0
# Changes over a stretch, as shares of the O₂ pulse in it.
_LEAST_RISE, _LARGEST_FALL = 0.02, -0.10


def o2_pulse_shape(test: RampTest, peak: Peak) -> PulseShape | None:
    """None where the ramp is too short, or V̇O₂ or heart rate can't be trusted in its second half."""
    ramp = test.phases.ramp
    if ramp is None or not load_rises(test) or ramp.duration < _SHORTEST_RAMP_S:
        return None
    time = seconds(ramp.start + ramp.duration / 2, ramp.stop - _GIVING_UP_S)
    try:
        hr_peak(test, peak)  # withheld for a signal that is missing, erratic or frozen
        if test.faults(time[0], time[-1]):
            return None
    except Withheld:
        return None
    signal = heart_rate_signal(test)
    rate = np.interp(time + test.breaths.sampling.bin_delay_s, *signal)
    read = np.union1d(signal[0][(signal[0] > time[0]) & (signal[0] < time[-1])], time[[0, -1]])
    is_lost = (
        np.diff(read).max() > _LONGEST_SILENCE_S or depth_of_dips(moving_mean(rate, _DIP_S)).max() > _DEEPEST_DIP_BEATS
    )
    if is_lost or _change(rate) * rate.mean() < _LEAST_RISE_BEATS:
        return None
    pulse = test.vo2.at(time) / rate
    second_half, last_third = _change(pulse), _change(pulse[time >= ramp.stop - ramp.duration / 3])
    if min(second_half, last_third) < _LARGEST_FALL:
        return "falling"
    return "flattening" if max(second_half, last_third) < _LEAST_RISE else "rising"


def _change(values: FloatArray) -> float:
    """From one end of their straight line to the other, as a share of their mean."""
    return float(np.polyfit(np.linspace(0, 1, len(values)), values, 1)[0] / values.mean())
