"""What a test's own sheet says about the patient: around the table, and in its constant columns."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from kinetics_core.files.layout import FREE_TEXT, MOST_FORM_ROWS, SheetTable, Statement, statement_of, statements_in
from kinetics_core.files.numbers import number_of
from kinetics_core.files.sheet import Cell, Row, column_of, key_of, text_of, words_of
from kinetics_core.files.splitting import Part
from kinetics_core.files.vocabulary.detail_labels import label_in
from kinetics_core.files.vocabulary.words import keys_of

_ROWS_BESIDE_A_FORM, _TITLE_ROWS = 60, 10
_JITTER = 1e-4  # of a value that was stored in single precision, or worked out again for each row


def statements_around(table: SheetTable, rows: Sequence[Row], first: int, last_breath: int) -> Iterator[Statement]:
    """From above the table, beside it (before column `first`, or past the header) and under its last breath."""
    yield from statements_in(table.above[-MOST_FORM_ROWS:])
    top = [*table.header_rows, *rows[:_ROWS_BESIDE_A_FORM]]
    if first >= 2 and not _is_tabular(rows, first):
        yield from statements_in([row[:first] for row in top])
    past = max([first, *(column.index for column in table.columns if column.claims and not label_in(column.name))]) + 1
    yield from (found for found in statements_in([row[past:] for row in top[1:]]) if found.detail not in FREE_TEXT)
    if table.ends_sheet:
        yield from statements_in(rows[last_breath + 1 :])
    yield from (found for row in table.above[:_TITLE_ROWS] for found in _parvo_date(row))


def _is_tabular(rows: Sequence[Row], first: int) -> bool:
    return not any(label_in(cell) for row in rows[:_ROWS_BESIDE_A_FORM] for cell in row[:first])


def _parvo_date(row: Row) -> Iterable[Statement]:
    """A title line with the date spread over cells: 2025, /, 10, /, 23."""
    found = re.search(
        r"\b(20[0-9]{2}) / ([0-9]{1,2}) / ([0-9]{1,2})\b", " ".join(map(text_of, row[:12])).replace('"', "")
    )
    return statement_of("Test date", "-".join(found.groups())) if found else ()


def statements_in_columns(table: SheetTable, rows: Sequence[Row]) -> Iterator[Statement]:
    """From columns that hold one value throughout."""
    for column in table.columns:
        unit_row = column.header.removeprefix(column.name)
        # A unit row may repeat the unit of the name, or hold a placeholder.
        says_no_more = key_of(unit_row) in keys_of("nothing") or key_of(column.name).endswith(key_of(unit_row))
        label = column.name if says_no_more else column.header
        if label_in(label):
            cells = column_of(rows, column.index)
            whole = cells[:-1] if len(cells) > 2 else cells  # the last row may be cut short
            stated = [cell for cell in dict.fromkeys(whole) if _states_something(cell)]
            if _are_one_value(stated) and not label_in(stated[0]) and not text_of(stated[0]).endswith(":"):
                yield from statement_of(label, stated[0])


def _states_something(cell: Cell) -> bool:
    """Not a blank, a placeholder or a spreadsheet's error."""
    text = text_of(cell)
    return bool(key_of(text)) and key_of(text) not in keys_of("nothing") and not re.fullmatch("#[A-Z/0]+[!?]?", text)


def _are_one_value(cells: Sequence[Cell]) -> bool:
    """However each is spelled or rounded."""
    numbers = np.array([number_of(cell) for cell in cells])
    if not len(cells) or np.isnan(numbers).any():
        return len({tuple(words_of(text_of(cell))) for cell in cells}) == 1
    # A long record number differs from the next by as little as jitter, but is whole.
    tolerance = _JITTER * abs(numbers[0]) if np.any(numbers % 1) else 0
    return bool(np.ptp(numbers) <= tolerance)


def own_statements(part: Part) -> list[Statement]:
    """What the test's own table and its surroundings say about the patient."""
    source = part.source
    measured = np.flatnonzero(part.measured)
    statements = list(statements_in_columns(source.table, [part.rows[row] for row in measured.tolist()]))
    if part.alone:
        first = min(source.candidates["time"][0].column.index, part.oxygen.candidate.column.index)
        statements += statements_around(source.table, part.rows, first, int(measured[-1]))
    return statements
