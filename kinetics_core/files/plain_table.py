"""Any container's first table as a header and rows, for tables of subjects rather than of breaths."""

import math
from collections import Counter
from dataclasses import dataclass

from kinetics_core.errors import InputError
from kinetics_core.files.containers.detect import open_document
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import Cell, Row, column_of, is_blank, text_of
from kinetics_core.files.tables import is_measurement

_MISSING = {"", "na", "n/a", "nan", "null", "-", "--", "---", ".", "#n/a", "–", "—"}


@dataclass(frozen=True)
class PlainTable:
    """Each cell is a number, text, or None where it is empty or a placeholder. `texts` has the cells as written."""

    header: tuple[str, ...]
    rows: tuple[tuple[float | str | None, ...], ...]
    texts: tuple[tuple[str, ...], ...]


def read_table(data: bytes, name: str = "The file") -> PlainTable:
    """The table on the first sheet that has one. Titles above it, blank rows and unnamed columns are left out."""
    for sheet in open_document(data).sheets:
        rows = [row for row in sheet.rows if _width(row)]
        start = _header_row(rows)
        if start is None:
            continue
        header, body = rows[start], rows[start + 1 :]
        if sheet.separator and all(len(row) == len(header) + 1 and not is_blank(row[-1]) for row in body):
            if not all(text_of(row[0]) == str(number) for number, row in enumerate(body, 1)):
                raise _ragged(name, 1)
            body = [row[1:] for row in body]  # R numbers its rows in a column with no heading
        for number, row in enumerate(body, 1):
            if sheet.separator and _width(row[len(header) :]):
                raise _ragged(name, number)
        named = [index for index, cell in enumerate(header) if not is_blank(cell)]
        columns = [column_of(body, index) for index in named]
        return PlainTable(
            tuple(text_of(header[index]) for index in named),
            tuple(zip(*map(_values, columns), strict=True)),
            tuple(zip(*([text_of(cell) for cell in column] for column in columns), strict=True)),
        )
    raise InputError(f"{name} holds no table; it needs a row of column names with rows of values under it.")


def _ragged(name: str, row: int) -> InputError:
    return InputError(
        f"{name} has more fields in row {row} than in its header, perhaps from decimal commas; "
        "save it with semicolons or as Excel."
    )


def _width(row: Row) -> int:
    return sum(not is_blank(cell) for cell in row)


def _header_row(rows: list[Row]) -> int | None:
    """The first row of words that is about as wide as the table."""
    if len(rows) < 2:
        return None
    usual = Counter(map(_width, rows[-200:])).most_common(1)[0][0]
    for number, row in enumerate(rows[: min(len(rows) - 1, 100)]):
        wide = _width(row) >= max(min(usual, 2), min(0.7 * usual, usual - 1))
        if wide and sum(map(is_measurement, row)) < _width(row) / 2 and not text_of(row[0]).startswith("# "):
            return number
    return None


def _values(cells: list[Cell]) -> list[float | str | None]:
    values: list[float | str | None] = []
    for cell, number in zip(cells, numbers_of(cells).tolist(), strict=True):
        text = text_of(cell)
        values.append(number if not math.isnan(number) else None if text.lower() in _MISSING else text)
    return values
