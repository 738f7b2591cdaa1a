"""Rows that don't line up with their header: shifted, split by stray commas, or cut short."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.layout.table import SheetTable
from kinetics_core.files.log import Log, is_many
from kinetics_core.files.measurements import has_numbers, is_measurement, seconds_of
from kinetics_core.files.numbers import number_of
from kinetics_core.files.sheet import Cell, Row, column_of, is_blank, text_of
from kinetics_core.files.vocabulary.quantities import OXYGEN

_SAMPLED_ROWS = 200
_ROWS_WITH_NAMES = 40
_ROWS_AT_THE_END = 6
_AFTER_A_LOST_DIGIT = 0.3  # a tenth of the value before, with room for its own change
_SHARE_RISING = 0.9  # of the steps of a clock; the rest may be breaths within the same second


def aligned(table: SheetTable, log: Log) -> SheetTable:
    separator = table.sheet.separator
    filled = [row for row in table.rows if any(row)]
    sample = [row for row in filled[:: len(filled) // _SAMPLED_ROWS + 1] if has_numbers(row)]
    if not sample:
        return table
    usual = Counter(map(_filled_width, sample)).most_common(1)[0][0]
    named = max(column.index for column in table.columns) + 1
    if _starts_with_row_names(table, usual > named):
        log.notes.append(remarks.ROW_NAMES())
        table = replace(table, columns=tuple(replace(column, index=column.index + 1) for column in table.columns))
        named += 1
    if separator is None:
        return table

    width = max([named, *map(len, table.header_rows[:1])])
    spills = [row for row in sample if _filled_width(row) > width and is_measurement(row[width])]
    uneven = len({_filled_width(row) for row in sample}) > 1 or usual > width + 1
    split_at_decimal_commas = separator == "," and is_many(len(spills), len(sample)) and uneven
    if split_at_decimal_commas or (separator == " " and usual != width):
        raise InputError(
            "The rows don't have as many fields as the header, so values can't be matched to columns "
            "(commas or spaces may stand inside the cells); export the test with tabs or semicolons, or as Excel."
        )
    if usual > named and any(column.meanings for column in table.columns):
        log.warnings.append(remarks.SPARE_FIELDS())
    rows = list(table.rows)
    if table.ends_sheet and table.sheet.open_ended and _last_row_is_cut(rows, table):
        rows.pop()
        log.dropped[remarks.DROPPED_CUT_SHORT] += 1
        log.warnings.append(remarks.ENDS_MID_ROW())
    kept = [row for row in rows if len(row) == width or _fits(row, max(width, usual), separator)]
    if len(kept) < len(rows):
        log.dropped[remarks.DROPPED_MISALIGNED] += len(rows) - len(kept)
        log.warnings.append(remarks.MISALIGNED_ROWS(rows=len(rows) - len(kept)))
    return replace(table, rows=kept)


def _filled_width(row: Row) -> int:
    width = len(row)
    while width and is_blank(row[width - 1]):
        width -= 1
    return width


def _fits(row: Row, width: int, separator: str) -> bool:
    if separator == " " and len(row) < width:
        return not has_numbers(row)
    return _filled_width(row) <= width or not is_measurement(row[_filled_width(row) - 1]) or not _is_numeric(row)


def _is_numeric(row: Row) -> bool:
    return sum(map(is_measurement, row)) > len(row) / 2


def _starts_with_row_names(table: SheetTable, overfull: bool) -> bool:
    # As R writes tables: each row begins with its name or number, so time stands one field right of its heading.
    # `overfull` says that the rows have more filled fields than the header.
    clock = next(iter(table.columns_claiming("time")), None)
    first = next((column for column in table.columns if column.name), table.columns[0])
    sample = list(islice(filter(has_numbers, table.rows), _ROWS_WITH_NAMES))
    names = [text_of(cell) for cell in column_of(sample, first.index)]
    if clock is None or len(sample) < 3 or len(set(names)) < len(names) or not all(names):
        return False
    if not _rises(column_of(sample, clock.index + 1)):
        return False
    if not _rises(column_of(sample, clock.index)):
        return overfull or _has_spare_field(table, sample)
    # The first field rises as well as the second, so it is either a row number or the time itself.
    if clock != first or not all(re.fullmatch("[0-9]{1,9}", name) for name in names):
        return False
    steps = Counter(int(later) - int(earlier) for earlier, later in pairwise(names))
    counts_rows = steps.most_common(1)[0][0] == 1
    later = [column for column in table.columns if column.index > first.index]
    next_is_measured = len(later) > 1 and not set(later[0].meanings) <= {"time"}
    if counts_rows:
        return overfull or (next_is_measured and _has_spare_field(table, sample))
    return overfull and next_is_measured


def _rises(cells: Sequence[Cell]) -> bool:
    times = [seconds_of(cell) for cell in cells]
    return sum(later > earlier for earlier, later in pairwise(times)) >= _SHARE_RISING * (len(times) - 1)


def _has_spare_field(table: SheetTable, sample: Sequence[Row]) -> bool:
    """Whether the last column may be empty. A workbook keeps no trace of that, but numbers stand under "Marker"."""
    last = table.columns[-1]
    if table.sheet.separator and all(len(row) > len(table.header_rows[0]) for row in sample):
        return not OXYGEN.intersection(last.meanings)
    cells = column_of(sample, last.index)
    return bool({"marker", "phase"}.intersection(last.meanings)) and all(map(is_measurement, cells))


def _last_row_is_cut(rows: Sequence[Row], table: SheetTable) -> bool:
    *before, last = rows[-_ROWS_AT_THE_END:]
    before = [row for row in before if has_numbers(row)]
    if not before or not any(map(is_measurement, last)):
        return False
    if len(last) < min(map(len, before)):
        return is_measurement(last[-1]) or is_blank(last[-1]) or _is_numeric(last)
    if table.header_rows and not any(column.index == len(last) - 1 and column.claims for column in table.columns):
        return False
    cell = text_of(last[-1])
    earlier = [text for other in column_of(before, len(last) - 1) if is_measurement(text := text_of(other))]
    if not earlier or not is_measurement(cell):
        return False
    # A number that lost digits has fewer decimals than all its neighbours, or is a tenth of them.
    if _decimals(cell) < min(map(_decimals, earlier)) or (":" in earlier[-1] and len(cell) < len(earlier[-1])):
        return True
    return _decimals(cell) == 0 and 0 < number_of(cell) < _AFTER_A_LOST_DIGIT * number_of(earlier[-1])


def _decimals(text: str) -> int:
    return len(re.split("[.,]", text)[-1]) if re.search("[.,]", text) else 0
