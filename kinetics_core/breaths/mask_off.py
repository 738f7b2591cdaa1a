"""The last rows of a recording, where V̇O₂ collapses as the mask or the sampling line comes off."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.fitting.linear import straight_line

_CONTEXT_ROWS = 15  # about half a minute of breaths: enough for a level and its slope
_FEWEST_CONTEXT_ROWS = 4
_CONTEXT_S = 60.0
_NEAR_ROWS = 5
_MEDIAN_TO_SD = 1.5  # for normal noise

# A last row is dropped if it lies two SD under the line through the rows before it, and by a share within these.
_SDS = 2.0
_SMALLEST_LOSS, _LARGEST_LOSS = 0.12, 0.2
_WILD_GAIN = 1.6  # a row this many times the line is junk as well

# Later rows must lie lower than the fastest recovery could bring them, so that no real fall is taken for a collapse.
_FASTEST_TAU_S = 25.0
_FASTEST_FALL_S = 20.0
_ONE_BREATH_S = 3.0

# The cart may write a stray row or two long after the mask is off.
_STRAY_ROWS = 3
_STRAY_AFTER_S = 15.0

_LINE_BINS, _LINE_S = 3, 30.0  # at least; a longer line would not bend with the start of recovery


def rows_with_mask_on(time: FloatArray, vo2: FloatArray) -> int:
    """How many of the first rows to keep. Trimming goes on until nothing more is found, so junk can't hide junk."""
    count = len(time)
    while count > _CONTEXT_ROWS:
        kept = min(_before_collapse(time[:count], vo2[:count]), _before_strays(time[:count]))
        if kept == count:
            break
        count = kept
    return count


def last_bin_is_junk(time: FloatArray, vo2: FloatArray, bin_s: float) -> bool:
    """A bin dilutes a collapse until it passes for a fast recovery, so the last is held against a closer line."""
    line = slice(-1 - max(_LINE_BINS, round(_LINE_S / bin_s)), -1)
    if len(time) <= _LINE_BINS:
        return False
    _, level = straight_line(time[line] - time[-1], np.log(vo2[line]))
    return bool(vo2[-1] < (1 - _SMALLEST_LOSS) * min(np.exp(level), vo2[-2]))


def _before_strays(time: FloatArray) -> int:
    steps = np.diff(time[-_CONTEXT_ROWS:])
    long = np.flatnonzero(steps[-_STRAY_ROWS:] > max(_STRAY_AFTER_S, 3 * float(np.median(steps))))
    return len(time) - _STRAY_ROWS + int(long[-1]) if len(long) else len(time)


def _before_collapse(time: FloatArray, vo2: FloatArray) -> int:
    """The earliest row from which all are junk."""
    first = np.arange(_CONTEXT_ROWS, len(time))
    near = np.sort(sliding_window_view(vo2[-len(first) - _NEAR_ROWS : -1], _NEAR_ROWS), axis=1)[:, _NEAR_ROWS // 2]
    # A quick sieve: the row itself and the last row must both stand out, and a long tail must lie very low.
    worth_a_look = _stands_out(vo2[first] / near) & _stands_out(vo2[-1] / near)
    lasts_long = time[-1] - time[first - 1] > _ONE_BREATH_S + _FASTEST_FALL_S
    worth_a_look &= ~lasts_long | (vo2[-1] < np.exp(-_FASTEST_FALL_S / _FASTEST_TAU_S) * near)
    later_mean = (np.cumsum(vo2[::-1]) / np.arange(1, len(vo2) + 1))[::-1][first]
    worth_a_look &= _stands_out(later_mean / near)
    for row in first[worth_a_look].tolist():
        if _all_junk_from(row, time, vo2):
            return row
    return len(time)


def _stands_out(share: FloatArray) -> BoolArray:
    return (share < 1 - _SMALLEST_LOSS) | (share > _WILD_GAIN)


def _all_junk_from(row: int, time: FloatArray, vo2: FloatArray) -> bool:
    elapsed = (time[row:] - time[row - 1] - _ONE_BREATH_S).clip(0, _FASTEST_FALL_S)
    fastest_fall = np.exp(-elapsed / _FASTEST_TAU_S)
    # The line only falls, so nothing that fails against the highest recent row can pass against the line.
    highest = vo2[row - _CONTEXT_ROWS : row].max()
    if len(elapsed) > _STRAY_ROWS and (vo2[row:] >= highest * fastest_fall).any():
        return False
    level, scatter = _expected(time[:row], vo2[:row], float(time[row]))
    level = min(level, vo2[row - 2 : row].max())  # a steady fall, however steep, is no collapse
    loss = min(max(_SDS * scatter, _SMALLEST_LOSS), _LARGEST_LOSS)
    share = vo2[row:] / level
    wild = (share > _WILD_GAIN) & (len(share) <= _STRAY_ROWS)
    return bool(np.all((share < (1 - loss) * fastest_fall) | wild))


def _expected(time: FloatArray, vo2: FloatArray, at: float) -> tuple[float, float]:
    """V̇O₂ at `at` by a robust (Theil–Sen) line through the last rows, and their scatter as a share."""
    recent = min(max(int(np.count_nonzero(time > time[-1] - _CONTEXT_S)), _FEWEST_CONTEXT_ROWS), _CONTEXT_ROWS)
    since, logs = time[-recent:] - at, np.log(vo2[-recent:])
    apart, change = np.subtract.outer(since, since), np.subtract.outer(logs, logs)
    later = apart > 0
    slope = min(max(float(np.median(change[later] / apart[later])), -1 / _FASTEST_TAU_S), 0.0) if later.any() else 0.0
    levels = logs - slope * since
    level = float(np.median(levels))
    return float(np.exp(level)), _MEDIAN_TO_SD * float(np.median(np.abs(levels - level)))
