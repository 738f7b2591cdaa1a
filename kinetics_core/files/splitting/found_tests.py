"""Every test in a document, with the rows and sheets around it that are its own."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.columns import candidates_in, columns_called, with_headings_explained
from kinetics_core.files.hints import NeedsAnswer, ReadHints, Unsure
from kinetics_core.files.layout import SheetTable, aligned
from kinetics_core.files.log import Log
from kinetics_core.files.measurements import has_numbers
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import Document, Row, Sheet, column_of, text_of
from kinetics_core.files.size_limits import MAX_TESTS, too_large
from kinetics_core.files.splitting.parts import MappedTable, Part, parts_of
from kinetics_core.files.splitting.subjects import groups_in
from kinetics_core.files.splitting.versions import finest

_MOST_SEARCHED = 50  # sheets and tables, for details
_FEWEST_ROWS_OF_A_TEST, _MOST_ROWS_OF_A_SUMMARY = 50, 10
# The peak of a column that can be neither heart rate nor work rate.
_ONLY_L_MIN, _ONLY_ML_MIN_FROM = (0.3, 7.0), 600.0


@dataclass(frozen=True)
class _Found:
    name: str
    table: SheetTable
    content: Part | InputError
    subject: str | None = None


@dataclass(frozen=True, eq=False)
class FoundTest:
    """One test, or why it can't be read. `name` is None, and `test_sheets` empty, where the file has no other."""

    name: str | None
    content: Part | InputError
    subject: str | None
    test_sheets: Sequence[str]  # the sheet of each test, by name
    other_sheets: Sequence[Sheet]  # those with no table of breaths
    other_tables: Sequence[SheetTable]
    surroundings: Sequence[Sheet]  # the rows outside its breaths that can belong to no other test
    averages: Sequence[Part]  # coarser copies of the file's only test

    @property
    def blocks(self) -> list[Sequence[Row]]:
        return [sheet.rows for sheet in self.surroundings]


def tests_in(document: Document, tables: Sequence[SheetTable], hints: ReadHints) -> list[FoundTest]:
    """The tests in the file's order, without the cart's averages and summaries of them."""
    if len(tables) > MAX_TESTS:
        raise too_large(f"holds over {MAX_TESTS:,} tests")
    found: list[_Found] = []
    for table, own_hints in zip(tables, _hints_for_each(tables, hints), strict=True):
        found += _tests_in(document, table, own_hints, MAX_TESTS - len(found))
    parts = [each.content for each in found if isinstance(each.content, Part)]
    kept = set(finest(parts))
    # A few rows that can't be read, beside a whole test, are the cart's summary of it.
    whole = any(len(part.rows) >= _FEWEST_ROWS_OF_A_TEST for part in kept)
    copies = [each for each in found if isinstance(each.content, Part) and each.content not in kept]
    summaries = [each for each in found if whole and isinstance(each.content, InputError) and _is_summary(each)]
    left_out = set(map(id, [*copies, *summaries]))
    found = [each for each in found if id(each) not in left_out]
    alone = len(found) == 1
    test_sheets = [] if alone else [text_of(each.table.sheet.name) for each in found[:_MOST_SEARCHED]]
    other_sheets = _other_sheets(document, tables)
    return [
        FoundTest(
            name,
            each.content,
            each.subject,
            test_sheets,
            other_sheets,
            [table for table in tables[:_MOST_SEARCHED] if table.above is not each.table.above],
            _surroundings_of(document, each, each.content, found) if isinstance(each.content, Part) else [],
            [part for part in parts if alone and part not in kept],
        )
        for name, each in zip(_names(found), found, strict=True)
    ]


def _is_summary(found: _Found) -> bool:
    rows = islice(filter(has_numbers, found.table.rows), _MOST_ROWS_OF_A_SUMMARY + 1)
    return not found.name and len(list(rows)) <= _MOST_ROWS_OF_A_SUMMARY


def _hints_for_each(tables: Sequence[SheetTable], hints: ReadHints) -> list[ReadHints]:
    """An answer about one table's column says nothing about another table that has no such column."""
    columns = [dict(hints.columns) for _ in tables]
    for meaning, header in hints.columns.items():
        lacking = [
            own for own, table in zip(columns, tables, strict=True) if header and not columns_called(table, header)
        ]
        if len(lacking) < len(tables):
            for own in lacking:
                del own[meaning]
    return [replace(hints, columns=own) for own in columns]


@contextmanager
def _asking(table: SheetTable) -> Iterator[None]:
    try:
        yield
    except Unsure as doubt:
        raise NeedsAnswer(str(doubt), table.preview, doubt.asks) from None


def _tests_in(document: Document, table: SheetTable, hints: ReadHints, room: int) -> list[_Found]:
    log = Log(warnings=list(document.warnings), notes=list(document.notes))
    try:
        table = with_headings_explained(aligned(table, log), hints, log)
        with _asking(table):
            candidates = candidates_in(table, _for_bare_pair(table, hints, log))
    except InputError as error:
        return [_Found("", table, error)]
    source = MappedTable(document.container, table, candidates, hints, log)
    found: list[_Found] = []
    for group in groups_in(table, candidates):
        try:
            with _asking(table):
                found += [_Found(group.name or "", table, part, group.subject) for part in parts_of(source, group)]
        except InputError as error:
            found.append(_Found(group.name or "", table, error))
        if len(found) > room:
            raise too_large(f"holds over {MAX_TESTS:,} tests")
    return found


def _for_bare_pair(table: SheetTable, hints: ReadHints, log: Log) -> ReadHints:
    """Two columns with no header are time and V̇O₂, if the second can be neither heart rate nor work rate."""
    if table.header_rows or len(table.columns) != 2 or hints.columns:
        return hints
    values = numbers_of(column_of(table.rows, 1))
    high = float(np.percentile(values[values > 0], 95)) if np.any(values > 0) else 0
    if not (_ONLY_L_MIN[0] < high < _ONLY_L_MIN[1] or high > _ONLY_ML_MIN_FROM):
        return hints
    log.warnings.append(remarks.NO_HEADER())
    return replace(hints, columns={"time": "Column 1", "vo2": "Column 2"})


def _names(found: Sequence[_Found]) -> list[str | None]:
    if len(found) == 1:
        return [None]
    by_sheet = len({id(each.table.sheet) for each in found}) > 1
    names = [", ".join(filter(None, [text_of(each.table.sheet.name) if by_sheet else "", each.name])) for each in found]
    counts, seen = Counter(names), Counter[str]()
    unique: list[str | None] = []
    for name in names:
        numbered = name if counts[name] == 1 else ""
        while not numbered or (numbered != name and numbered in counts):
            seen[name] += 1
            numbered = f"{name} #{seen[name]}" if name else str(seen[name])
        unique.append(numbered)
    return unique


def _other_sheets(document: Document, tables: Sequence[SheetTable]) -> list[Sheet]:
    with_tables = {id(table.sheet) for table in tables}
    return [sheet for sheet in document.sheets[:_MOST_SEARCHED] if id(sheet) not in with_tables]


def _surroundings_of(document: Document, test: _Found, part: Part, tests: Sequence[_Found]) -> list[Sheet]:
    """The rows outside the breaths that can belong to no other test."""
    sheet = test.table.sheet
    if sum(each.table.sheet is sheet for each in tests) > 1:
        return []
    breaths = set(map(id, part.rows[: np.flatnonzero(part.measured)[-1] + 1])).union(map(id, test.table.header_rows))
    others = [each for each in document.sheets[:_MOST_SEARCHED] if each is not sheet and len(tests) == 1]
    return [Sheet([row for row in sheet.rows if id(row) not in breaths]), *others]
