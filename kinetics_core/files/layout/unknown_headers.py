"""A table whose header the reader doesn't know, found by its shape so that the user can be asked about it."""

from collections.abc import Sequence

from kinetics_core.files.layout.headers import ABOUT_AS_WIDE, MOST_HEADER_ROWS, table_under
from kinetics_core.files.layout.table import Column, SheetTable
from kinetics_core.files.measurements import has_numbers, is_measurement
from kinetics_core.files.sheet import Row, Sheet, is_blank, text_of
from kinetics_core.files.vocabulary.headings import is_unit

_ENOUGH_ROWS = 500
_SHORTEST_BLOCK = 3  # rows, to outlast one row of words among them
_SHARE_OF_UNITS = 0.4  # of the columns, in a row of units


def guess_table(sheet: Sheet) -> SheetTable | None:
    """The longest block of numbers, under the words before it."""
    first = _start_of_longest_block(sheet.rows)
    if first is None:
        return None
    width = sum(map(is_measurement, sheet.rows[first]))
    before = range(max(first - MOST_HEADER_ROWS, 0), first)
    worded = [number for number in before if _words_in(sheet.rows[number]) >= max(2, ABOUT_AS_WIDE * width)]
    named = [number for number in worded if _units_in(sheet.rows[number]) < max(2, _SHARE_OF_UNITS * width)]
    if worded:
        return table_under(sheet, (named or worded)[-1], len(sheet.rows), 0)
    columns = tuple(Column(index, f"Column {index + 1}", "", ()) for index in range(len(sheet.rows[first])))
    return SheetTable(sheet, columns, [], sheet.rows[first:], sheet.rows[:first], ends_sheet=True)


def _start_of_longest_block(rows: Sequence[Row]) -> int | None:
    best_start, best_count = None, 1
    start = count = worded_rows = 0
    for number, row in enumerate(rows):
        if has_numbers(row) and (count or _is_data(row)):
            start = start if count else number
            count, worded_rows = count + 1, 0
            if count > best_count:
                best_start, best_count = start, count
            if count > _ENOUGH_ROWS:
                break
        elif sum(not is_blank(cell) for cell in row) > 1:
            worded_rows += 1
            if worded_rows > 1 or count < _SHORTEST_BLOCK:
                count = 0
    return best_start


def _words_in(row: Row) -> int:
    return sum(not is_blank(cell) and not is_measurement(cell) for cell in row)


def _units_in(row: Row) -> int:
    return sum(is_unit(text_of(cell)) for cell in row)


def _is_data(row: Row) -> bool:
    filled = [cell for cell in row if not is_blank(cell)]
    count = sum(map(is_measurement, filled))
    return count >= 2 and count > len(filled) / 2 - 1
