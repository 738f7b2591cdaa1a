"""From the rows of a recording to the breaths that estimates rest on."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kinetics_core.arrays import BoolArray, FloatArray, IntArray, runs
from kinetics_core.breaths.mask_off import last_bin_is_junk, rows_with_mask_on
from kinetics_core.breaths.sampling import Sampling, find_sampling
from kinetics_core.recording import Recording

Stretch = tuple[float, float]

_NEIGHBOURS = 3  # on each side (Wagner et al. 2021)
_OUTLIER_SDS = 3.0  # the same
_WILD_SDS = 8.0  # no cough or sigh lies this far out; such a row is junk
_SMALLEST_OUTLIER = 0.03  # of V̇O₂
_LONGEST_BREATH_S = 15.0
_GAP_IN_ROWS = 2.5  # averaged rows are far apart anyway
_LONGEST_HOLD_S = 10.0
_HELD_SHARE = 0.3  # of the values; rounding alone repeats far fewer


@dataclass(frozen=True, eq=False)
class Breaths:
    """The breaths that were kept, at strictly rising times.

    Beside them stand the outliers, those trimmed as the mask came off, and those that the user excluded.
    """

    time: FloatArray
    vo2: FloatArray
    rows: IntArray  # where each kept breath stands in the recording
    dropped_time: FloatArray
    dropped_vo2: FloatArray
    gaps: tuple[Stretch, ...]
    trimmed_time: FloatArray = field(default_factory=lambda: np.zeros(0))
    trimmed_vo2: FloatArray = field(default_factory=lambda: np.zeros(0))
    sampling: Sampling = field(default_factory=Sampling)
    excluded_time: FloatArray = field(default_factory=lambda: np.zeros(0))
    excluded_vo2: FloatArray = field(default_factory=lambda: np.zeros(0))
    excluded: tuple[Stretch, ...] = ()  # the time that each run of excluded breaths stood for

    @property
    def start(self) -> float:
        return float(self.time[0])

    @property
    def end(self) -> float:
        return float(self.time[-1])

    def interval(self, start: float = -np.inf, stop: float = np.inf) -> float:
        """Median time between the breaths that a stretch rests on."""
        first = max(int(self.time.searchsorted(start)) - 1, 0)
        time = self.time[first : int(self.time.searchsorted(stop)) + 1]
        return float(np.median(time[1:] - time[:-1])) if len(time) > 1 else 0.0

    def channel(self, recording: Recording, name: str) -> tuple[FloatArray, FloatArray] | None:
        """Times and values of another channel, at the kept breaths that have one."""
        if name not in recording.channels:
            return None
        values = recording.channels[name][self.rows]
        known = np.isfinite(values)
        return (self.time[known], values[known]) if np.count_nonzero(known) >= 2 else None


def clean(recording: Recording) -> Breaths:
    """Without outliers, and at the times that the file gives."""
    rows, time = _one_row_for_each_breath(recording.time, recording.vo2)
    vo2 = recording.vo2[rows]
    return _breaths(rows, time, vo2, _outliers(vo2))


def clean_to_the_end(recording: Recording, excluded: Sequence[Stretch] = ()) -> Breaths:
    """For values that rest on the last breaths: also without junk, and with the delay of a cart's means taken out."""
    rows, time = _one_row_for_each_breath(recording.time, recording.vo2)
    vo2 = recording.vo2[rows]
    count = rows_with_mask_on(time, vo2)
    rate = recording.channels.get("breathing_rate")
    sampling, middles = find_sampling(time[:count], vo2[:count], None if rate is None else rate[rows[:count]])
    if sampling.bin_delay_s and last_bin_is_junk(time[:count], vo2[:count], sampling.bin_s):
        count, middles = count - 1, middles[:-1]
    unwanted = lies_within(middles, excluded)
    wanted = np.flatnonzero(~unwanted)
    # One wild row would widen the SD, and so change which breaths are dropped minutes away.
    dropped = _outliers(vo2[wanted], _WILD_SDS)
    if not sampling.bin_delay_s:  # a bin has averaged its coughs away, and the corner at the peak would be dropped
        dropped[~dropped] = _outliers(vo2[wanted][~dropped])
    breaths = _breaths(rows[wanted], middles[wanted], vo2[wanted], dropped)
    return replace(
        breaths,
        gaps=_gaps(np.union1d(breaths.time, middles[unwanted])),
        trimmed_time=time[count:],
        trimmed_vo2=vo2[count:],
        sampling=sampling,
        excluded_time=middles[unwanted],
        excluded_vo2=vo2[:count][unwanted],
        excluded=_stretches_of(middles, unwanted),
    )


def lies_within(time: FloatArray, stretches: Sequence[Stretch]) -> BoolArray:
    """Both ends are included."""
    inside = np.zeros(len(time), bool)
    for start, stop in stretches:
        inside |= (time >= start) & (time <= stop)
    return inside


def _stretches_of(time: FloatArray, chosen: BoolArray) -> tuple[Stretch, ...]:
    # A breath stands for the time halfway to each of its neighbours.
    edges = np.concatenate([time[:1], (time[1:] + time[:-1]) / 2, time[-1:]])
    return tuple((float(edges[first]), float(edges[stop])) for first, stop in runs(chosen))


def _breaths(rows: IntArray, time: FloatArray, vo2: FloatArray, dropped: BoolArray) -> Breaths:
    # A clock in whole seconds gives fast breaths the same time.
    times, first, group = np.unique(time[~dropped], return_index=True, return_inverse=True)
    means = np.bincount(group, vo2[~dropped]) / np.bincount(group)
    return Breaths(times, means, rows[~dropped][first], time[dropped], vo2[dropped], _gaps(times))


def _one_row_for_each_breath(time: FloatArray, vo2: FloatArray) -> tuple[IntArray, FloatArray]:
    # Some files have a row for each heartbeat or second, and repeat V̇O₂ until the next breath.
    starts = np.flatnonzero(np.diff(vo2, prepend=np.nan) != 0)
    held = time[np.append(starts[1:], len(time)) - 1] - time[starts]
    if np.mean(held > 0) < _HELD_SHARE or float(np.median(held)) > _LONGEST_HOLD_S:
        return np.arange(len(time)), time
    return starts, time[starts] + np.where(held <= _LONGEST_HOLD_S, held / 2, 0)


def _outliers(vo2: FloatArray, sds: float = _OUTLIER_SDS) -> BoolArray:
    """Breaths over `sds` SD from the mean of their six neighbours, found in one pass."""
    window = np.ones(2 * _NEIGHBOURS + 1)
    if len(vo2) <= len(window):
        return np.zeros(len(vo2), bool)
    neighbours = (np.convolve(vo2, window, "same") - vo2) / (np.convolve(np.ones(len(vo2)), window, "same") - 1)
    residuals = vo2 - neighbours
    far = np.abs(residuals) > sds * np.std(residuals, ddof=1)
    if not far.any():
        return far
    # In smooth or averaged data the largest residuals are the corners between phases. A running median keeps corners.
    windows = sliding_window_view(np.pad(vo2, _NEIGHBOURS, mode="reflect"), len(window))[far]
    middle = np.sort(windows, axis=1)[:, _NEIGHBOURS]
    far[far] = np.abs(vo2[far] - middle) > _SMALLEST_OUTLIER * middle
    return far


def _gaps(time: FloatArray) -> tuple[Stretch, ...]:
    steps = np.diff(time)
    if len(steps) == 0:
        return ()
    long = np.flatnonzero(steps > max(_LONGEST_BREATH_S, _GAP_IN_ROWS * float(np.median(steps))))
    return tuple((float(time[i]), float(time[i + 1])) for i in long)
