"""The time column in seconds, however the cart wrote it."""

import re
from collections.abc import Sequence

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.log import Log
from kinetics_core.files.measurements import DAY_S, HOUR_S, clock_readings
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import Cell
from kinetics_core.files.time.plain_numbers import DAYS, in_seconds, scale_of
from kinetics_core.files.time.wrapping import counted_on, undo_hours_for_minutes
from kinetics_core.files.vocabulary.quantities import CLOCK, MINUTES, SECONDS, Unit

_EPOCH_FROM_S = 1000 * DAY_S  # a number of seconds this large counts from a calendar's first day
_SAMPLED_ROWS = 200
_HUNDREDTHS = re.compile(r" *\d+:\d\d:[6-9]\d *")
# With seconds taken for minutes, rows come over six to the "second", and a test ends within three "minutes".
_FEWEST_ROWS, _SHORTEST_STEP_S, _SHORTEST_TEST_S = 30, 0.15, 180.0


def read_clock(
    cells: Sequence[Cell], breaths: BoolArray, header: str, unit: Unit | None, given: bool, log: Log
) -> tuple[FloatArray, str]:
    """Each row's time, NaN where it has none, and the unit found. Only the rows in `breaths` decide how it is read."""
    cells = _with_hundredths(cells)
    seconds, has_hours = clock_readings(cells)
    is_clock = np.isfinite(seconds)
    numbers = np.full(len(cells), np.nan)
    numbers[~is_clock] = numbers_of([cells[row] for row in np.flatnonzero(~is_clock).tolist()])
    is_number = np.isfinite(numbers)

    if np.sum(is_clock & breaths) <= np.sum(is_number & breaths):
        scale = scale_of(numbers[breaths & is_number], header, unit, given, log)
        seconds = np.where(is_clock, seconds, in_seconds(numbers, scale))
        if scale != DAYS:
            return _without_epoch(seconds, breaths, log), scale.name
        has_hours |= ~is_clock

    seconds = counted_on(undo_hours_for_minutes(seconds, has_hours, breaths, log), breaths)
    known = seconds[breaths & np.isfinite(seconds)]
    if len(known) > _FEWEST_ROWS and 0 < np.ptp(known) < min(_SHORTEST_STEP_S * len(known), _SHORTEST_TEST_S):
        raise InputError(
            f"“{header}” counts whole minutes only; export the test with the time of each breath in seconds."
        )
    if len(known) and DAY_S <= known.min() < DAY_S + HOUR_S:
        seconds = seconds - DAY_S  # pandas puts a bare time on 1 January 1900, which is day one to a spreadsheet

    # Events listed after a table of mm:ss give their time as a plain number, in the column's unit.
    of_events = np.isnan(seconds) & is_number & ~breaths
    if unit not in (SECONDS, MINUTES) and of_events.any() and len(known):
        unit = MINUTES if np.median(numbers[of_events]) * MINUTES.factor <= np.nanmax(seconds) else SECONDS
        log.assumed_for_events = unit.name
    return np.where(of_events, numbers * (unit or SECONDS).factor, seconds), CLOCK.name


def _with_hundredths(cells: Sequence[Cell]) -> Sequence[Cell]:
    """A third field that often passes 59 counts hundredths of a second, as on a stopwatch."""
    sample = cells[:_SAMPLED_ROWS]
    over_59 = [
        cell for cell in sample if isinstance(cell, str) and cell.count(":") == 2 and _HUNDREDTHS.fullmatch(cell)
    ]
    if len(over_59) <= len(sample) / 10:  # four in ten do, where they are hundredths
        return cells
    return [re.sub(r"(:\d\d):", r"\1.", cell) if isinstance(cell, str) else cell for cell in cells]


def _without_epoch(seconds: FloatArray, breaths: BoolArray, log: Log) -> FloatArray:
    known = seconds[breaths & np.isfinite(seconds)]
    if not len(known) or known.min() < _EPOCH_FROM_S:
        return seconds
    log.notes.append(remarks.TIME_STAMPS())
    return np.round(seconds - known.min(), 3)
