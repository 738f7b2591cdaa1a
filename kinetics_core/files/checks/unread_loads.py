"""Columns that look like a load and were not understood. None may vanish without a word."""

from collections.abc import Container, Sequence

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.files.columns import KeptRows, adds_up_energy, holds_codes
from kinetics_core.files.hints import ReadHints
from kinetics_core.files.layout import Column, SheetTable
from kinetics_core.files.log import Log
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import column_of, words_of
from kinetics_core.files.vocabulary.detail_labels import label_in
from kinetics_core.files.vocabulary.headings import states_a_unit, unit_ending
from kinetics_core.files.vocabulary.words import keys_of
from kinetics_core.recording import LOADS

_FEWEST_STEPS = 4
_GLANCED_ROWS = 60
_MOST_CHANGES = 0.25  # of the rows, for a column that moves in steps
_ML_MIN_PER_WATT = (6.0, 16.0)  # around the usual 10
_LEAST_CORRELATION = 0.7
_ALSO_OTHER_THINGS = {"slope", "elevation", "gradient"}  # of the ST segment, and of gases
_ENERGY_UNITS = {"kcal", "kj", "j", "cal"}


def unread_loads(
    table: SheetTable, breaths: KeptRows, channels: Container[str], hints: ReadHints, log: Log
) -> list[str]:
    """Their headers, unless the file's load is known in full or the user has answered."""
    on_a_treadmill = "speed" in channels or "grade" in channels
    if on_a_treadmill:
        missing = [name for name in ("speed", "grade") if name not in channels]
    else:
        missing = [] if "work_rate" in channels else list(LOADS)
    missing = [name for name in missing if name not in hints.columns]
    passed_over = {*(column.header for column in log.columns), *hints.no_loads}
    columns = [column for column in table.columns if column.header not in passed_over] if missing else []
    by_shape = len(missing) == len(LOADS)
    return [column.header for column in columns if _looks_like_a_load(column, missing, breaths, by_shape)]


def _looks_like_a_load(column: Column, missing: Sequence[str], breaths: KeptRows, by_shape: bool) -> bool:
    words = set(words_of(column.header))
    other_meaning = column.claims and not set(column.meanings) & set(LOADS)
    if other_meaning or words & _ENERGY_UNITS or any("o2" in word for word in words) or label_in(column.name):
        return False
    by_heading = any(_is_headed_as(name, column, words) for name in missing)
    if not by_heading and not (by_shape and not states_a_unit(column.header)):
        return False
    # Most such columns are empty or constant, which a few rows show.
    if len(set(column_of(breaths.rows[:: len(breaths.rows) // _GLANCED_ROWS + 1], column.index))) < 2:
        return False
    values = numbers_of(column_of(breaths.rows, column.index))
    known = np.isfinite(values)
    if not np.any(values > 0) or np.ptp(values[known]) == 0 or adds_up_energy(values, breaths):
        return False
    if by_heading:
        return not (set(column.meanings) == {"work_rate"} and not states_a_unit(column.header) and holds_codes(values))
    return _moves_like_watts(values[known], breaths.vo2[known])


def _is_headed_as(load: str, column: Column, words: set[str]) -> bool:
    """By a word of its heading, or by its unit. A single letter and % mean too many things."""
    in_its_unit = load != "grade" and unit_ending(load, column.header) is not None
    names = words & keys_of(load, "columns") - _ALSO_OTHER_THINGS
    return load in column.meanings or in_its_unit or any(len(name) > 1 for name in names)


def _moves_like_watts(values: FloatArray, vo2: FloatArray) -> bool:
    """In steps or a ramp with no noise, which V̇O₂ follows at the cost of a watt."""
    steps = np.diff(values)
    until_peak = steps[: np.argmax(values)]
    in_steps = np.mean(steps != 0) <= _MOST_CHANGES
    in_a_ramp = len(until_peak) > len(steps) / 4 and np.all(until_peak >= 0) and values[-1] < values.max()
    if len(np.unique(values)) < _FEWEST_STEPS or not (in_steps or in_a_ramp) or np.ptp(vo2) == 0:
        return False
    correlation = np.corrcoef(values, vo2)[0, 1]
    cost = correlation * vo2.std() / values.std()
    return bool(correlation >= _LEAST_CORRELATION and _ML_MIN_PER_WATT[0] <= cost <= _ML_MIN_PER_WATT[1])
