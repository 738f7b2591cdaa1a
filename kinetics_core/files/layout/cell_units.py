"""Units typed into the cells, such as "1.25 L/min", which belong in the header."""

import re
from collections import Counter
from dataclasses import replace

from kinetics_core.files.sheet import Cell, Document, Sheet, key_of
from kinetics_core.files.vocabulary.headings import is_unit

_NUMBER_AND_WORDS = re.compile(r"\s*([-+]?[0-9]+(?:[.,:][0-9]+)*) ?([^\s0-9.,:+-].{0,20}?)\s*")
_SAMPLED_ROWS = 15
_FEWEST_WITH_UNIT = 3


def without_cell_units(document: Document) -> Document:
    """With bare numbers in each column that mostly has one unit, which is kept in the sheet's `cell_units`."""
    return replace(document, sheets=[_with_bare_numbers(sheet) for sheet in document.sheets])


def _with_bare_numbers(sheet: Sheet) -> Sheet:
    sample = sheet.rows[:: len(sheet.rows) // _SAMPLED_ROWS + 1]
    counts = Counter(
        (index, unit) for row in sample for index, cell in enumerate(row) if (unit := _number_and_unit(cell)[1])
    )
    least = max(_FEWEST_WITH_UNIT, len(sample) / 3)
    units = {index: unit for (index, unit), count in reversed(counts.most_common()) if count >= least}
    if not units:
        return sheet
    rows = [[_bare(cell, units.get(index)) for index, cell in enumerate(row)] for row in sheet.rows]
    return replace(sheet, rows=rows, cell_units=units)


def _number_and_unit(cell: Cell) -> tuple[str, str]:
    found = _NUMBER_AND_WORDS.fullmatch(cell) if isinstance(cell, str) else None
    return (found[1], key_of(found[2])) if found and is_unit(found[2]) else ("", "")


def _bare(cell: Cell, column_unit: str | None) -> Cell:
    # A cell in another unit than its column's stays as it is, and so can't be read.
    if column_unit is None:
        return cell
    number, unit = _number_and_unit(cell)
    return number if unit == column_unit else cell
