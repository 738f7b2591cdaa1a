"""From the rows of a recording to the breaths that estimates rest on."""

from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray, IntArray
from kinetics_core.recording import Recording

_NEIGHBOURS = 3
_LONGEST_BREATH_S = 15.0
_LONGEST_HOLD_S = 10.0


@dataclass(frozen=True, eq=False)
class Breaths:
    """The breaths that were kept, at strictly rising times, and those that were dropped as outliers."""

    time: FloatArray
    vo2: FloatArray
    rows: IntArray  # where each kept breath stands in the recording
    dropped_time: FloatArray
    dropped_vo2: FloatArray
    gaps: tuple[tuple[float, float], ...]

    @property
    def start(self) -> float:
        return float(self.time[0])

    @property
    def end(self) -> float:
        return float(self.time[-1])

    def interval(self, start: float = -np.inf, stop: float = np.inf) -> float:
        """Median time between the breaths that a stretch rests on."""
        first = max(int(np.searchsorted(self.time, start)) - 1, 0)
        steps = np.diff(self.time[first : int(np.searchsorted(self.time, stop)) + 1])
        return float(np.median(steps)) if len(steps) else 0.0

    def channel(self, recording: Recording, name: str) -> tuple[FloatArray, FloatArray] | None:
        """Times and values of another channel, at the kept breaths that have one."""
        if name not in recording.channels:
            return None
        values = recording.channels[name][self.rows]
        known = np.isfinite(values)
        return (self.time[known], values[known]) if known.sum() >= 2 else None


def clean(recording: Recording) -> Breaths:
    rows, time = _one_row_for_each_breath(recording.time, recording.vo2)
    vo2 = recording.vo2[rows]
    dropped = _outliers(vo2)
    # A clock in whole seconds gives fast breaths the same time.
    times, first, group = np.unique(time[~dropped], return_index=True, return_inverse=True)
    means = np.bincount(group, vo2[~dropped]) / np.bincount(group)
    return Breaths(times, means, rows[~dropped][first], time[dropped], vo2[dropped], _gaps(times))


def _one_row_for_each_breath(time: FloatArray, vo2: FloatArray) -> tuple[IntArray, FloatArray]:
    """Some files have a row for each heartbeat or second, and repeat V̇O₂ until the next breath."""
    starts = np.flatnonzero(np.diff(vo2, prepend=np.nan) != 0)
    held = time[np.append(starts[1:], len(time)) - 1] - time[starts]
    if np.mean(held > 0) < 0.3 or np.median(held) > _LONGEST_HOLD_S:
        return np.arange(len(time)), time
    return starts, time[starts] + np.where(held <= _LONGEST_HOLD_S, held / 2, 0)


def _outliers(vo2: FloatArray) -> BoolArray:
    """Breaths over 3 SD from the mean of their six neighbours, found in one pass."""
    window = np.ones(2 * _NEIGHBOURS + 1)
    if len(vo2) <= len(window):
        return np.zeros(len(vo2), bool)
    neighbours = (np.convolve(vo2, window, "same") - vo2) / (np.convolve(np.ones(len(vo2)), window, "same") - 1)
    residuals = vo2 - neighbours
    far = np.abs(residuals) > 3 * np.std(residuals, ddof=1)
    # In smooth or averaged data the largest residuals are the corners between phases. A running median keeps corners.
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(vo2, _NEIGHBOURS, mode="reflect"), len(window))[far]
    median = np.median(windows, axis=1)
    far[far] = np.abs(vo2[far] - median) > 0.03 * median
    return far


def _gaps(time: FloatArray) -> tuple[tuple[float, float], ...]:
    steps = np.diff(time)
    if len(steps) == 0:
        return ()
    long = np.flatnonzero(steps > max(_LONGEST_BREATH_S, 2.5 * float(np.median(steps))))
    return tuple((float(time[i]), float(time[i + 1])) for i in long)
