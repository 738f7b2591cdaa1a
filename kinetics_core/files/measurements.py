"""Cells that hold a measurement: a number, or the reading of a clock."""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.files.numbers import LARGEST_NUMBER, number_of
from kinetics_core.files.sheet import Cell, Row

_LONGEST_MEASUREMENT = 60  # characters
HOUR_S, DAY_S = 3600.0, 86400.0
_USUAL_CLOCK = re.compile(r" ?(?:([0-9]{1,2}):)?([0-9]{1,4}):([0-5][0-9])")
_CLOCK_TEXT = re.compile(
    r"(?:(?P<date>[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4})[T ]+)?'?(?P<sign>[-−])?"
    r"(?:(?P<hours>[0-9]{1,4}):)?(?P<minutes>[0-9]{1,4}):(?P<seconds>[0-9]{1,2})(?:[.,](?P<fraction>[0-9]{1,9}))?"
    r"\s?(?:(?P<half>[ap])\.?m\.?|min|Z|[-+][0-9]{2}:[0-9]{2})?",
    re.IGNORECASE,
)


def seconds_of(cell: Cell) -> float:
    """One cell as a clock reading in seconds, or else as the number that it holds."""
    seconds = _clock_reading(cell)[0]
    return number_of(cell) if math.isnan(seconds) else seconds


def clock_readings(cells: Sequence[Cell]) -> tuple[FloatArray, BoolArray]:
    """`_clock_reading` for a whole column, with a short cut for the usual m:ss and h:mm:ss."""
    readings: list[tuple[float, bool]] = []
    for cell in cells:
        if isinstance(cell, str) and (usual := _USUAL_CLOCK.fullmatch(cell)):
            hours, minutes, seconds = usual.groups()
            readings.append((HOUR_S * int(hours or 0) + 60 * int(minutes) + int(seconds), hours is not None))
        else:
            readings.append(_clock_reading(cell))
    return np.array([seconds for seconds, _ in readings], float), np.array([hours for _, hours in readings], bool)


def _clock_reading(cell: Cell) -> tuple[float, bool]:
    """Seconds, and whether the cell has a field for hours."""
    if isinstance(cell, float):
        return math.nan, False
    if isinstance(cell, timedelta):
        return cell.total_seconds(), True
    if isinstance(cell, time | datetime):
        days = _days_past_zero(cell) if isinstance(cell, datetime) else 0
        return days * DAY_S + cell.hour * HOUR_S + cell.minute * 60 + cell.second + cell.microsecond / 1e6, True
    if isinstance(cell, date):
        return _days_past_zero(cell) * DAY_S, True
    found = _CLOCK_TEXT.fullmatch(cell.strip()) if isinstance(cell, str) and ":" in cell else None
    if not found or int(found["seconds"]) > 60:
        return math.nan, False
    seconds = int(found["minutes"]) * 60 + float(f"{found['seconds']}.{found['fraction'] or 0}")
    if found["hours"] is None:
        return (-seconds if found["sign"] else seconds), False
    hours = int(found["hours"])
    if found["half"]:
        hours = hours % 12 + 12 * (found["half"].lower() == "p")
    if found["date"] and re.fullmatch(r"1900-01-0\d", found["date"]):
        hours += 24 * int(found["date"][-1])
    seconds += hours * HOUR_S
    return (-seconds if found["sign"] else seconds), True


def _days_past_zero(day: date) -> int:
    # A spreadsheet shows 25 hours as one o'clock on the first day of its calendar. A real date adds nothing.
    return day.day if (day.year, day.month) == (1900, 1) else 0


_NUMBER_OR_TIME = re.compile(
    r"\s*['\"=]{0,2}[-+−–]?[.,]?\d[\d\s.,:/'’\"eET+-]*(?:[AaPp][Mm]|Z|%|(?<=\d )min)?$|\s*\([\d.,]*\d\)\s*$"
)


def is_measurement(cell: Cell) -> bool:
    """Whether the cell holds a number or a time."""
    if isinstance(cell, str):
        return 0 < len(cell) < _LONGEST_MEASUREMENT and _NUMBER_OR_TIME.match(cell) is not None
    if isinstance(cell, float):
        return abs(cell) < LARGEST_NUMBER
    return isinstance(cell, time | timedelta | date) or not math.isnan(number_of(cell))


def has_digits(cell: Cell) -> bool:
    return any(map(str.isdigit, str(cell)))


def has_numbers(row: Row) -> bool:
    """Whether the row holds two measurements or more, as a breath does."""
    measurements = filter(is_measurement, row)
    return next(measurements, None) is not None and next(measurements, None) is not None
