"""Clocks that come round to their start, and minutes that a spreadsheet took for hours."""

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray, IntArray
from kinetics_core.files import remarks
from kinetics_core.files.log import Log
from kinetics_core.files.measurements import DAY_S, HOUR_S

# Each is the length of a round and the reading at which it starts: 59:59 to 0:00, 12:59:59 to 1:00:00, and midnight.
_ROUNDS_S = ((HOUR_S, 0.0), (DAY_S / 2, HOUR_S), (DAY_S, 0.0))
_LONGEST_STEP_S = 120.0
_LONGEST_TEST_S = 3 * HOUR_S
_FEWEST_UNEVEN_ROWS = 10
_SHARE_OF_EVEN_STEPS = 0.7  # in a table that truly has a row for each minute


def counted_on(seconds: FloatArray, breaths: BoolArray) -> FloatArray:
    """A clock that passes 59:59, 12:59:59 or midnight starts again, though the test goes on."""
    rows = np.flatnonzero(np.isfinite(seconds) & breaths)
    added = np.zeros(len(seconds))
    before, after = seconds[rows[:-1]], seconds[rows[1:]]
    if not np.any(after < before):
        return seconds
    # Rows left at zero after the end of a test are no new hour.
    runs_on = (after > 0) | _next_is_positive(after)
    for length, start in _ROUNDS_S:
        step = after + length - before
        is_one_step = (step > 0) & (step < _LONGEST_STEP_S)
        on_the_dial = (before < start + length) & (after >= start)
        added[rows[1:][is_one_step & on_the_dial & runs_on]] += length
    return seconds + np.cumsum(added)


def _next_is_positive(values: FloatArray) -> BoolArray:
    return np.append(values, 0)[1:] > 0


def undo_hours_for_minutes(seconds: FloatArray, has_hours: BoolArray, breaths: BoolArray, log: Log) -> FloatArray:
    """A spreadsheet takes 12:34 for hours and minutes, which makes a test last sixty times as long."""
    suspect = _before_the_carts_own_hours(seconds, has_hours & np.isfinite(seconds), breaths)
    rows = np.flatnonzero(suspect & breaths)
    minutes = seconds[rows] / 60
    if not len(rows) or np.abs(minutes - np.round(minutes)).max() > 0.01 / 60:
        return seconds
    stretched = _past_midnight(seconds, rows)
    values = stretched[rows]
    # Saved as text again, only the times from 24:00 on keep a third field.
    only_late_rows = np.any(~has_hours & breaths & np.isfinite(seconds)) and values.max() >= DAY_S
    if not (np.ptp(values) > _LONGEST_TEST_S or _uneven_as_breaths(values) or only_late_rows):
        return seconds
    log.notes.append(remarks.HOURS_UNDONE())
    return np.where(suspect, np.round(stretched / 60, 3), seconds)


def _before_the_carts_own_hours(seconds: FloatArray, suspect: BoolArray, breaths: BoolArray) -> BoolArray:
    """After 59:59 the cart writes the hours itself, and the spreadsheet gets those cells right."""
    in_last_minute = np.flatnonzero(suspect & breaths & (seconds >= 59 * HOUR_S) & (seconds < 60 * HOUR_S))
    if not len(in_last_minute):
        return suspect
    until_then = np.arange(len(seconds)) <= in_last_minute[-1]
    return suspect & (until_then | (seconds >= 60 * HOUR_S))


def _past_midnight(seconds: FloatArray, rows: IntArray) -> FloatArray:
    # Shown as a time of day, 24:00 minutes came round to 0:00 again. A day is added from each such row on.
    before, after = seconds[rows[:-1]], seconds[rows[1:]]
    step = after + DAY_S - before
    is_one_step = (step > 0) & (step <= HOUR_S)  # a minute of the test
    added = np.zeros(len(seconds))
    added[rows[1:][is_one_step & _next_is_positive(after)]] = DAY_S
    return seconds + np.cumsum(added)


def _uneven_as_breaths(values: FloatArray) -> bool:
    if len(values) < _FEWEST_UNEVEN_ROWS:
        return False
    steps = np.diff(values)
    return bool(len(np.unique(np.round(steps))) >= 3 and np.mean(steps == np.median(steps)) < _SHARE_OF_EVEN_STEPS)
