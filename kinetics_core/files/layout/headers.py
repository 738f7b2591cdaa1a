"""Where the tables of measurements lie in a sheet, and what their columns are called."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice

from kinetics_core.files.layout.table import Column, SheetTable
from kinetics_core.files.measurements import has_numbers, is_measurement, seconds_of
from kinetics_core.files.sheet import Row, Sheet, column_of, is_blank, key_of, text_of
from kinetics_core.files.size_limits import too_large
from kinetics_core.files.vocabulary.headings import claims_of, is_unit
from kinetics_core.files.vocabulary.quantities import OXYGEN

_WORDED = {"phase", "marker", "subject", "visit"}
MOST_HEADER_ROWS = 6
_NEAR_ROWS = 12
ABOUT_AS_WIDE = 0.7  # of another row's filled cells
_WIDEST_WITH_ROW_NAMES = 50  # a wider table with an unnamed first column has a form beside it
_MOST_WORDS = 100_000


def meanings_in(row: Row) -> list[set[str]]:
    return [
        {claim.meaning for claim in claims_of(cell)} if isinstance(cell, str) and not is_measurement(cell) else set()
        for cell in row
    ]


def find_tables(sheet: Sheet) -> list[SheetTable]:
    """Each table whose header names time and V̇O₂. It runs to the next header of any table."""
    headers = _headers(sheet)
    tables, free = [], 0
    for (start, known), (stop, _) in zip(headers, [*headers[1:], (len(sheet.rows), ())], strict=False):
        table = table_under(sheet, start, stop, free) if known else None
        if table is not None:
            tables.append(table)
            free = stop
            while free > start and _measurements_at(sheet.rows[free - 1], known) < 2:
                free -= 1
    return tables


def _measurements_at(row: Row, indexes: Sequence[int]) -> int:
    return sum(index < len(row) and is_measurement(row[index]) for index in indexes)


def _headers(sheet: Sheet) -> list[tuple[int, tuple[int, ...]]]:
    """Each header's row, with its columns of time and V̇O₂ if it has both."""
    headers: list[tuple[int, tuple[int, ...]]] = []
    known: tuple[int, ...] = ()
    words, in_body = 0, False
    for number, row in enumerate(sheet.rows):
        if len(row) < 2:
            continue
        if known and known[0] < len(row) and is_measurement(row[known[0]]):
            in_body = True
            continue
        words += sum(not is_blank(cell) and not is_measurement(cell) for cell in row)
        if words > _MOST_WORDS:
            raise too_large(f"has over {_MOST_WORDS:,} words outside any table of measurements")
        meanings = meanings_in(row)
        clocks = [index for index, found in enumerate(meanings) if "time" in found]
        gases = [index for index, found in enumerate(meanings) if found & OXYGEN]
        if clocks and gases:
            known = (clocks[0], gases[0])
        elif in_body and _heads_another_table(row, meanings) and not _goes_on(sheet.rows, number, known):
            known = ()
        else:
            continue
        headers.append((number, known))
        in_body = False
    return headers


def _goes_on(rows: Sequence[Row], number: int, known: Sequence[int]) -> bool:
    """Whether the breaths run on past this row, which is then a note or a page's heading."""
    near = (reversed(rows[max(number - _NEAR_ROWS, 0) : number]), rows[number + 1 : number + _NEAR_ROWS])
    before, after = (next((row for row in side if _measurements_at(row, known) == 2), None) for side in near)
    if before is None or after is None:
        return False
    counts = [sum(map(is_measurement, row)) for row in (before, after)]
    clock_runs_on = seconds_of(after[known[0]]) >= seconds_of(before[known[0]])
    return clock_runs_on and min(counts) >= ABOUT_AS_WIDE * max(counts)


def _heads_another_table(row: Row, meanings: Sequence[set[str]]) -> bool:
    """Such as blood pressures. Not a row of units, where "min" looks like time, nor the head of a list of events."""
    named = [found for cell, found in zip(row, meanings, strict=True) if found and not is_unit(text_of(cell))]
    filled = sum(not is_blank(cell) for cell in row)
    if filled < 2 or any(map(is_measurement, row)) or (filled == 2 and any(found & _WORDED for found in named)):
        return False
    return any("time" in found for found in named) or sum(not found & _WORDED for found in named) >= 2


def table_under(sheet: Sheet, start: int, stop: int, free: int) -> SheetTable | None:
    """The table from the header in row `start` to row `stop`. Rows from `free` on belong to no earlier table."""
    names = sheet.rows[start]
    known = [index for index, found in enumerate(meanings_in(names)) if found & {"time", *OXYGEN}]
    known = known or [index for index, cell in enumerate(names) if not is_blank(cell)]
    body = start + 1
    filled = (number for number in range(start + 1, stop) if not all(map(is_blank, sheet.rows[number])))
    for number in islice(filled, MOST_HEADER_ROWS - 1):
        row = sheet.rows[number]
        if _measurements_at(row, known):
            break
        if any(is_unit(text_of(cell)) for cell in row[min(known, default=0) :]):
            body = number + 1
    # Between spaces an empty cell leaves no trace, so a shorter row can't be lined up.
    below = [
        row for row in sheet.rows[start + 1 : body] if any(row) and (sheet.separator != " " or len(row) == len(names))
    ]
    rows = sheet.rows[body:stop]
    if not any(has_numbers(row) for row in rows):
        return None
    header = [names, *below]
    return SheetTable(
        sheet, _columns(header, sheet.cell_units), header, rows, sheet.rows[free:start], stop == len(sheet.rows)
    )


def _on_one_line(name: str, below: str) -> str:
    if not below:
        return name
    return f"{name} {below}" if name.endswith("/") or below.startswith(("(", "[")) else f"{name} ({below})"


def _columns(header: Sequence[Row], cell_units: Mapping[int, str]) -> tuple[Column, ...]:
    columns = []
    seen: Counter[str] = Counter()
    for index in range(len(header[0])):
        name, *lines = (text_of(cell) for cell in column_of(header, index))
        below = " ".join(line for line in lines if key_of(line))
        if name:
            shown = _on_one_line(name, below)
            seen[shown] += 1
            shown += f" #{seen[shown]}" if seen[shown] > 1 else ""
            columns.append(Column(index, shown, name, claims_of(name, below or cell_units.get(index, ""))))
        elif len(header[0]) < _WIDEST_WITH_ROW_NAMES and index == 0:
            columns.append(Column(index, "Column 1", "", ()))
    return tuple(columns)
