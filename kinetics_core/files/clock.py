"""The time column in seconds, however the cart wrote it and whatever a spreadsheet made of it."""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.errors import InputError
from kinetics_core.files.hints import unsure_of_unit
from kinetics_core.files.log import Log
from kinetics_core.files.numbers import number_of, numbers_of
from kinetics_core.files.quantities import CLOCK, MILLISECONDS, MINUTES, SECONDS, TIME_OF_DAY, Unit
from kinetics_core.files.sheet import Cell

_HOUR, _DAY = 3600.0, 86400.0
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


def _clock_reading(cell: Cell) -> tuple[float, bool]:
    """Seconds, and whether the cell has a field for hours."""
    if isinstance(cell, timedelta):
        return cell.total_seconds(), True
    if isinstance(cell, time | datetime):
        days = _days_past_zero(cell) if isinstance(cell, datetime) else 0
        return days * _DAY + cell.hour * _HOUR + cell.minute * 60 + cell.second + cell.microsecond / 1e6, True
    if isinstance(cell, date):
        return _days_past_zero(cell) * _DAY, True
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
    seconds += hours * _HOUR
    return (-seconds if found["sign"] else seconds), True


def _days_past_zero(day: date) -> int:
    """A spreadsheet shows 25 hours as one o'clock on the first day of its calendar. A real date adds nothing."""
    return day.day if (day.year, day.month) == (1900, 1) else 0


def read_clock(
    cells: Sequence[Cell], breaths: BoolArray, header: str, unit: Unit | None, given: bool, log: Log
) -> tuple[FloatArray, str]:
    """Each row's time, NaN where it has none, and the unit found. Only the rows in `breaths` decide how it is read."""
    cells = _with_hundredths(cells)
    readings = np.array([_clock_reading(cell) for cell in cells], dtype=float).reshape(-1, 2)
    seconds, has_hours = readings[:, 0], readings[:, 1] > 0
    is_clock = np.isfinite(seconds)
    numbers = numbers_of([("" if clock else cell) for cell, clock in zip(cells, is_clock, strict=True)])
    if np.sum(is_clock & breaths) <= np.sum(np.isfinite(numbers) & breaths):
        factor, name = _scale(numbers[breaths & np.isfinite(numbers)], header, unit, given, log)
        if name == "min.s":
            return np.where(is_clock, seconds, np.trunc(numbers) * 60 + np.round(np.fmod(numbers, 1) * 100)), name
        scaled = np.round(numbers * factor, 6 if factor < _DAY else 3)
        if factor < _DAY:
            return _without_epoch(np.where(is_clock, seconds, numbers if factor == 1 else scaled), breaths, log), name
        seconds, has_hours = np.where(is_clock, seconds, scaled), has_hours | ~is_clock
    seconds = _undo_hours_for_minutes(seconds, has_hours, breaths, log)
    seconds = _unwrapped(seconds, breaths)
    known = seconds[breaths & np.isfinite(seconds)]
    if len(known) > 30 and 0 < np.ptp(known) < min(0.15 * len(known), 180):
        raise InputError(
            f"“{header}” counts whole minutes only; export the test with the time of each breath in seconds."
        )
    if len(known) and _DAY <= known.min() < _DAY + _HOUR:
        seconds = seconds - _DAY  # pandas puts a bare time on 1 January 1900, which is day one to a spreadsheet
    # Events listed after a table of mm:ss give their time as a plain number, in the column's unit.
    plain = np.isnan(seconds) & np.isfinite(numbers) & ~breaths
    if unit not in (SECONDS, MINUTES) and plain.any() and len(known):
        unit = MINUTES if np.median(numbers[plain]) * 60 <= np.nanmax(seconds) else SECONDS
        log.assumed_for_events = unit.name
    return np.where(plain, numbers * (unit or SECONDS).factor, seconds), CLOCK.name


def _with_hundredths(cells: Sequence[Cell]) -> Sequence[Cell]:
    """A third field that often passes 59 counts hundredths of a second, as on a stopwatch."""
    sample = cells[:200]
    if sum(bool(re.fullmatch(r" *\d+:\d\d:[6-9]\d *", str(cell))) for cell in sample) <= 0.1 * len(sample):
        return cells
    return [re.sub(r"(:\d\d):", r"\1.", cell) if isinstance(cell, str) else cell for cell in cells]


def _without_epoch(seconds: FloatArray, breaths: BoolArray, log: Log) -> FloatArray:
    known = seconds[breaths & np.isfinite(seconds)]
    if not len(known) or known.min() < 1000 * _DAY:
        return seconds
    log.notes.append("The file gives dates as time stamps, so time is counted from the first breath.")
    return np.round(seconds - known.min(), 3)


def _step_and_span(values: FloatArray) -> tuple[float, float]:
    steps = np.abs(np.diff(values))
    return (float(np.median(steps[steps > 0])), float(np.ptp(values))) if np.any(steps > 0) else (0.0, 0.0)


def _scale(values: FloatArray, header: str, unit: Unit | None, given: bool, log: Log) -> tuple[float, str]:
    """Seconds in one unit of a column of plain numbers."""
    step, span = _step_and_span(values)
    stated = None if unit in (CLOCK, TIME_OF_DAY) else unit
    if step == 0 or (given and stated):
        return (stated or SECONDS).factor, (stated or SECONDS).name
    # A spreadsheet keeps times as parts of a day, and shows them so once their format is lost.
    if step < 0.002 and span < 0.25 and (stated is None or stated.name != "h"):
        return _DAY, "days"
    if step < 0.01 and np.allclose(values * 1440, np.round(values * 1440), rtol=0, atol=1e-3):
        return _DAY, "days"  # after it took minutes for hours, too
    if stated in (None, MINUTES) and _is_minutes_point_seconds(values):
        log.warnings.append(f"“{header}” never passes .59, so it was read as minutes and seconds; check the duration.")
        return 60, "min.s"
    if stated is None:
        if unit is not None and span < 3 and step < 0.03:
            return _DAY, "days"
        stated = _likely_unit(step, span)
        if stated is None:
            raise unsure_of_unit("time", header, "could be in seconds or in minutes")
        log.notes.append(f"“{header}” states no unit; its steps and its length fit {stated.name}.")
    step, span = step * stated.factor, span * stated.factor
    if (step < 0.2 and span < 60 and len(values) > 30) or (step > 60 and span > 4 * _HOUR):
        raise unsure_of_unit("time", header, f"gives a test of an impossible length when read in {stated.name}")
    return stated.factor, stated.name


def _likely_unit(step: float, span: float) -> Unit | None:
    if step > 200:
        return MILLISECONDS
    if step > 1 or span > 150 or (step == 1 and span >= 60):
        return SECONDS
    return MINUTES if step < 0.2 or (step < 1 and span < 60) else None


def _is_minutes_point_seconds(values: FloatArray) -> bool:
    hundredths = np.abs(np.fmod(values, 1)) * 100
    whole = np.round(hundredths)
    exact = np.abs(hundredths - whole).max() < 1e-6
    return bool(exact and whole.max() < 60 and len(np.unique(whole)) >= 4 and np.ptp(values) >= 3 and len(values) >= 20)


def _undo_hours_for_minutes(seconds: FloatArray, has_hours: BoolArray, breaths: BoolArray, log: Log) -> FloatArray:
    """A spreadsheet takes 12:34 for hours and minutes, which makes a test last sixty times as long."""
    suspect = has_hours & np.isfinite(seconds)
    # From 1:00:00 the cart writes the hours itself, and those cells are right.
    last = np.flatnonzero(suspect & breaths & (seconds >= 59 * _HOUR) & (seconds < 60 * _HOUR))
    if len(last):
        suspect &= (np.arange(len(seconds)) <= last[-1]) | (seconds >= 60 * _HOUR)
    values = seconds[suspect & breaths]
    if not len(values) or np.any(np.abs(values - 60 * np.round(values / 60)) > 0.01):
        return seconds
    # Shown as a time of day, 24:00 minutes came round to 0:00 again.
    rows = np.flatnonzero(suspect & breaths)
    rounds = np.zeros(len(seconds))
    onward = np.diff(values) + _DAY
    rounds[rows[1:][(onward > 0) & (onward <= _HOUR) & (np.append(values[2:], 0)[: len(onward)] > 0)]] = _DAY
    counted_on = seconds + np.cumsum(rounds)
    values = counted_on[rows]
    steps = np.diff(values)
    uneven = len(values) >= 10 and len(np.unique(np.round(steps))) >= 3 and np.mean(steps == np.median(steps)) < 0.7
    # Saved as text again, only the times from 24:00 on keep a third field.
    after_23 = np.any(~has_hours & breaths & np.isfinite(seconds)) and values.max() >= 24 * _HOUR
    if not (np.ptp(values) > 3 * _HOUR or uneven or after_23):
        return seconds
    log.notes.append("A spreadsheet had turned minutes and seconds into hours and minutes; that was undone.")
    return np.where(suspect, np.round(counted_on / 60, 3), seconds)


def _unwrapped(seconds: FloatArray, breaths: BoolArray) -> FloatArray:
    """A clock that passes 59:59, 12:59:59 or midnight starts again, though the test goes on."""
    rows = np.flatnonzero(np.isfinite(seconds) & breaths)
    values = seconds[rows]
    added = np.zeros(len(seconds))
    for period, restart in ((_HOUR, 0.0), (_DAY / 2, _HOUR), (_DAY, 0.0)):
        step = values[1:] + period - values[:-1]
        wraps = (step > 0) & (step < 120) & (values[:-1] < period + restart) & (values[1:] >= restart)
        # Rows left at zero after the end of a test are no new hour.
        wraps &= (values[1:] > 0) | (np.append(values[2:], 0)[: len(wraps)] > 0)
        added[rows[1:][wraps]] += period
    return seconds + np.cumsum(added)
