"""The cart's thresholds as rows under the headings of the breaths, each named by a cell or by a sheet of its own."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kinetics_core.files.layout import SheetTable, meanings_in, table_under
from kinetics_core.files.measurements import is_measurement
from kinetics_core.files.numbers import number_of
from kinetics_core.files.sheet import Cell, Row, Sheet, column_of, key_of, text_of
from kinetics_core.files.vocabulary.quantities import L_MIN, ML_MIN
from kinetics_core.files.vocabulary.words import keys_of

THRESHOLD_NAMES = {key: name for name in ("vt1", "rcp") for key in keys_of(name, "details")}
_MOST_ROWS = 30  # a longer sheet is no summary


@dataclass(frozen=True)
class ThresholdRow:
    """`time` is the cell as it stands. `vo2` is in mL/min, and NaN unless the heading states its unit."""

    name: str
    time: Cell
    vo2: float


def threshold_rows(sheets: Iterable[Sheet]) -> Iterator[ThresholdRow]:
    for sheet in sheets:
        table = _summary_in(sheet)
        if table is None:
            continue
        rows = [row for row in table.rows if any(map(is_measurement, row))]
        for row in rows:
            labels = [*row, sheet.name] if len(rows) == 1 else row
            if name := _threshold_among(labels):
                yield ThresholdRow(name, _time_in(row, table), _vo2_in(row, table))


def _summary_in(sheet: Sheet) -> SheetTable | None:
    if len(sheet.rows) > _MOST_ROWS:
        return None
    headers = (number for number, row in enumerate(sheet.rows) if {"time", "vo2"} & set().union(*meanings_in(row)))
    start = next(headers, None)
    return None if start is None else table_under(sheet, start, len(sheet.rows), start)


def _threshold_among(cells: Sequence[Cell]) -> str | None:
    return next((name for cell in cells if (name := THRESHOLD_NAMES.get(key_of(text_of(cell))))), None)


def _time_in(row: Row, table: SheetTable) -> Cell:
    clocks = table.columns_claiming("time")
    return column_of([row], clocks[0].index)[0] if clocks else ""


def _vo2_in(row: Row, table: SheetTable) -> float:
    for column in table.columns:
        for claim in column.claims:
            if claim.meaning == "vo2" and claim.unit and claim.unit in (ML_MIN, L_MIN):
                return number_of(column_of([row], column.index)[0]) * claim.unit.factor
    return np.nan
