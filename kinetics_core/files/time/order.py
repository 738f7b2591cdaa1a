"""Rows in the order of time: strays are left out, and a clock that starts again begins another test."""

from bisect import bisect_right

import numpy as np

from kinetics_core.arrays import FloatArray, IntArray
from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.log import Log

_SHORTEST_PART = 10  # rows, of a test of its own
_RESTART_S = 30.0  # a clock that falls back by less has slipped
_LONG_GAP_S, _LONG_GAP_STEPS, _MOST_GAPS_NOTED = 60.0, 4, 5
_MOST_STRAYS, _MOST_STRAY_SHARE = 3, 0.1  # with more, the rows are sorted by something else
_SHORTEST_TEST_S = 600.0  # a first or last row must lie at least this far off to be a slip


def restarts(time: FloatArray) -> list[int]:
    """The rows at which the clock falls back and then runs on from there."""
    found: list[int] = []
    for row in np.flatnonzero(np.diff(time) < -_RESTART_S) + 1:
        before, after = time[max(row - _SHORTEST_PART, 0) : row], time[row : row + _SHORTEST_PART]
        has_room = len(before) == len(after) == _SHORTEST_PART and row - max(found, default=0) >= _SHORTEST_PART
        if has_room and _starts_again(before, after):
            found.append(int(row))
    return found


def _starts_again(before: FloatArray, after: FloatArray) -> bool:
    # Judged by the rows a little way from the fall, since a few stray times make a fall too.
    both_run_on = np.all(np.diff(before) >= 0) and np.all(np.diff(after) >= 0) and after[-1] > after[0]
    stays_back = after[1] < before[-2] - _RESTART_S and after[3] < before[-4] and after[-1] <= before[-1]
    return bool(both_run_on and stays_back)


def without_summary(time: FloatArray, rows: IntArray, log: Log) -> IntArray:
    """A few rows that stand apart under the table, and go back in time, repeat its peak and its thresholds."""
    for start in range(max(len(rows) - _SHORTEST_PART, _SHORTEST_PART), len(rows)):
        tail = time[rows[start:]]
        if rows[start] > rows[start - 1] + 1 and 0 < tail[0] < time[rows[start - 1]] - _RESTART_S:
            log.dropped[remarks.DROPPED_SUMMARY] += len(tail)
            return rows[:start]
    return rows


def in_order(time: FloatArray, log: Log) -> IntArray:
    """The rows to keep, so that time never runs back."""
    rows = np.arange(len(time))
    steps = np.diff(time)
    if np.any(steps < 0):
        if np.all(steps <= 0) and np.mean(steps < 0) > 0.5:
            log.notes.append(remarks.TURNED_ROUND())
            return rows[::-1]
        last = int(np.flatnonzero(time != 0)[-1])
        if time[last] > 0:
            log.dropped[remarks.DROPPED_AT_ZERO] += len(rows) - last - 1
            rows = rows[: last + 1]
        kept = _longest_rising(time[rows].tolist())
        strays = len(rows) - len(kept)
        if strays > max(_MOST_STRAYS, _MOST_STRAY_SHARE * len(rows)):
            raise InputError(
                f"Time runs backwards in {strays} of {len(rows)} rows; "
                "sort the table by time, or choose the column that holds the time since the test began."
            )
        log.dropped[remarks.DROPPED_OUT_OF_ORDER] += strays
        if strays > 2:
            log.warnings.append(remarks.OUT_OF_ORDER(rows=strays))
        rows = np.array(kept, dtype=np.intp)
    return _without_far_ends(time, rows, log)


def _longest_rising(values: list[float]) -> list[int]:
    """The places of the longest run of values that never falls, by patience sorting."""
    tails: list[float] = []
    ends: list[int] = []
    previous = []
    for row, value in enumerate(values):
        length = bisect_right(tails, value)
        previous.append(ends[length - 1] if length else -1)
        tails[length : length + 1], ends[length : length + 1] = [value], [row]
    chain = [ends[-1]]
    while previous[chain[-1]] >= 0:
        chain.append(previous[chain[-1]])
    return chain[::-1]


def _without_far_ends(time: FloatArray, rows: IntArray, log: Log) -> IntArray:
    # A first or last row that lies further off than the whole test is long is a total or a slip, not a breath.
    if len(rows) < 2 * _SHORTEST_PART:
        return rows
    inner = max(time[rows[-2]] - time[rows[1]], _SHORTEST_TEST_S)
    first = int(time[rows[1]] - time[rows[0]] > inner)
    last = int(time[rows[-1]] - time[rows[-2]] > inner)
    log.dropped[remarks.DROPPED_FAR_OFF] += first + last
    return rows[first : len(rows) - last]


def note_gaps(time: FloatArray, log: Log) -> None:
    steps = np.diff(time)
    if len(steps):
        long_gap = max(_LONG_GAP_S, _LONG_GAP_STEPS * float(np.median(steps)))
        for row in np.flatnonzero(steps > long_gap)[:_MOST_GAPS_NOTED]:
            log.notes.append(remarks.GAP(start=float(time[row]), stop=float(time[row + 1])))
