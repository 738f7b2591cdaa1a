"""Where the tables of measurements lie in a sheet, and what their columns are called."""

import hashlib
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from functools import cached_property

from kinetics_core.files.hints import TablePreview
from kinetics_core.files.labels import Claim, claims_of, is_unit
from kinetics_core.files.numbers import number_of
from kinetics_core.files.sheet import Cell, Row, Sheet, column_of, is_blank, key_of, text_of

_OXYGEN = {"vo2", "vo2_per_kg"}
_MOST_HEADER_ROWS = 6
_PREVIEW_ROWS = 8
_STARTS_AS_NUMBER = re.compile(r"\s*['\"]?[-+−]?[.,]?\d[\d\s.,:'eE+-]*$")


@dataclass(frozen=True)
class Column:
    index: int
    header: str  # as shown to the user, and unique in its table
    name: str
    claims: tuple[Claim, ...]


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` is all that stands under the header, with events and blank lines. `above` stands before the header."""

    sheet: Sheet
    columns: tuple[Column, ...]
    header_rows: Sequence[Row]
    rows: Sequence[Row]
    above: Sequence[Row]
    ends_sheet: bool

    @cached_property
    def preview(self) -> TablePreview:
        filled = [row for row in self.rows[:200] if sum(map(is_measurement, row)) >= 2]
        shown = [column_of(filled[:_PREVIEW_ROWS], column.index) for column in self.columns]
        # Patient details can share the header row, so only headings that stand over numbers count.
        over_numbers = [column for column in self.columns if _is_filled(filled[:40], column.index)]
        start = min((column.index for column in over_numbers), default=0)
        keys = [key_of(column.header) for column in self.columns if column.index >= start]
        return TablePreview(
            tuple(column.header for column in self.columns),
            tuple(tuple(map(text_of, row)) for row in zip(*shown, strict=True)),
            hashlib.sha256("|".join(keys).encode()).hexdigest()[:16],
        )


def is_measurement(cell: Cell) -> bool:
    """Whether the cell holds a number or a time."""
    if isinstance(cell, str):
        return len(cell) < 60 and bool(_STARTS_AS_NUMBER.match(cell))
    return isinstance(cell, time | timedelta | date) or not math.isnan(number_of(cell))


def _is_filled(rows: Sequence[Row], index: int) -> bool:
    return sum(map(is_measurement, column_of(rows, index))) > 0.9 * len(rows)


def _meanings(row: Row) -> list[set[str]]:
    return [
        {claim.meaning for claim in claims_of(cell)} if isinstance(cell, str) and not is_measurement(cell) else set()
        for cell in row
    ]


def find_tables(sheet: Sheet) -> list[Table]:
    """Each table whose header names time and V̇O₂. It runs to the next header that names time."""
    starts: list[tuple[int, bool]] = []
    oxygen: int | None = None
    for number, row in enumerate(sheet.rows):
        if len(row) < 2 or (oxygen is not None and oxygen < len(row) and is_measurement(row[oxygen])):
            continue
        meanings = _meanings(row)
        clocks = [index for index, found in enumerate(meanings) if "time" in found]
        if not clocks:
            continue
        gases = [index for index, found in enumerate(meanings) if found & _OXYGEN]
        if gases:
            starts.append((number, True))
            oxygen = gases[0]
        elif oxygen is not None and _heads_another_table(row, clocks):
            starts.append((number, False))
            oxygen = None
    edges = [number for number, _ in starts] + [len(sheet.rows)]
    tables, free = [], 0
    for (start, wanted), stop in zip(starts, edges[1:], strict=True):
        table = _table(sheet, start, stop, free) if wanted else None
        if table is not None:
            tables.append(table)
            free = stop
            while free > start and not _is_data(sheet.rows[free - 1]):
                free -= 1
    return tables


def _heads_another_table(row: Row, clocks: list[int]) -> bool:
    """Not a row of units, where "min" looks like a name for time, nor an event list or a detail beside the table."""
    cells = [text_of(cell) for cell in row if not is_blank(cell)]
    named = any(not is_unit(text_of(row[index])) for index in clocks)
    lists_events = len(cells) == 2 and any(found & {"marker", "phase"} for found in _meanings(row))
    return named and len(cells) > 1 and not lists_events and not any(map(is_measurement, row))


def _is_data(row: Row) -> bool:
    filled = [cell for cell in row if not is_blank(cell)]
    count = sum(map(is_measurement, filled))
    return count >= 2 and count > len(filled) / 2 - 1


def _table(sheet: Sheet, start: int, stop: int, free: int) -> Table | None:
    names = sheet.rows[start]
    known = [index for index, found in enumerate(_meanings(names)) if found & {"time", *_OXYGEN}]
    known = known or [index for index, cell in enumerate(names) if not is_blank(cell)]
    below: list[Row] = []
    body = start + 1
    for number in range(start + 1, min(start + _MOST_HEADER_ROWS, stop)):
        row = sheet.rows[number]
        if any(is_measurement(row[index]) for index in known if index < len(row)):
            break
        if any(is_unit(text_of(cell)) for cell in row[min(known, default=0) :]):
            body = number + 1
            # Between spaces an empty cell leaves no trace, so a shorter row can't be lined up.
            if sheet.separator != " " or len(row) == len(names):
                below.append(row)
    rows = sheet.rows[body:stop]
    if not any(sum(map(is_measurement, row)) >= 2 for row in rows):
        return None
    header = [names, *below]
    return Table(sheet, _columns(header), header, rows, sheet.rows[free:start], stop == len(sheet.rows))


def _columns(header: Sequence[Row]) -> tuple[Column, ...]:
    columns = []
    seen: Counter[str] = Counter()
    for index in range(len(header[0])):
        name, *lines = (text_of(cell) for cell in column_of(header, index))
        below = " ".join(line for line in lines if key_of(line))
        if name:
            shown = f"{name} {below}" if name.endswith("/") or below.startswith(("(", "[")) else f"{name} ({below})"
            shown = shown.strip() if below else name
            seen[shown] += 1
            shown += f" #{seen[shown]}" if seen[shown] > 1 else ""
            columns.append(Column(index, shown, name, claims_of(name, below)))
        elif len(header[0]) < 50 and index == 0:
            columns.append(Column(index, "Column 1", "", ()))
    return tuple(columns)


def guess_table(sheet: Sheet) -> Table | None:
    """For headers that the reader doesn't know: the longest block of numbers, under the words before it."""
    best, start, count, gap = (0, 0), 0, 0, 0
    for number, row in enumerate(sheet.rows):
        if sum(map(is_measurement, row)) >= 2 and (count or _is_data(row)):
            start = start if count else number
            count, gap = count + 1, 0
            best = max(best, (count, -start))
            if count > 500:
                break
        elif sum(not is_blank(cell) for cell in row) > 1:
            gap += 1
            count = 0 if gap > 1 or count < 3 else count
    if best[0] < 2:
        return None
    first = -best[1]
    width = sum(map(is_measurement, sheet.rows[first]))
    worded = [
        number
        for number in range(max(first - _MOST_HEADER_ROWS, 0), first)
        if sum(not is_blank(cell) and not is_measurement(cell) for cell in sheet.rows[number]) >= max(2, 0.7 * width)
    ]
    named = [n for n in worded if sum(is_unit(text_of(cell)) for cell in sheet.rows[n]) < max(2, 0.4 * width)]
    if worded:
        return _table(sheet, (named or worded)[-1], len(sheet.rows), 0)
    columns = tuple(Column(index, f"Column {index + 1}", "", ()) for index in range(len(sheet.rows[first])))
    return Table(sheet, columns, [], sheet.rows[first:], sheet.rows[:first], ends_sheet=True)
