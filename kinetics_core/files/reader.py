"""Read a cart's export, whatever its container, language and layout."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from kinetics_core.errors import InputError
from kinetics_core.files.alignment import aligned
from kinetics_core.files.assembly import Part, Source, parts_of, recording_of
from kinetics_core.files.columns import candidates_in
from kinetics_core.files.containers.detect import open_document
from kinetics_core.files.detail_search import Statement, statements_in
from kinetics_core.files.hints import NeedsAnswer, ReadHints, TablePreview, Unsure
from kinetics_core.files.limits import MAX_BYTES, MAX_TESTS, too_large
from kinetics_core.files.log import Log
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import Document, column_of, text_of
from kinetics_core.files.splitting import groups_in, tables_in
from kinetics_core.files.tables import Table
from kinetics_core.files.versions import finest
from kinetics_core.recording import Recording

FileSource = str | PathLike[str] | bytes


class SeveralTests(InputError):
    """The file holds several tests, and none of them was chosen."""

    def __init__(self, tests: Sequence[str], unknown: str | None = None) -> None:
        self.tests, self.unknown = tuple(tests), unknown
        shown = ", ".join(f"“{name}”" for name in self.tests[:20]) + (", …" if len(self.tests) > 20 else "")
        cause = f"holds {len(self.tests)} tests" if unknown is None else f"has no test “{unknown}”"
        super().__init__(f"The file {cause}; choose one of {shown} (on the command line, --test NAME).")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.tests, self.unknown)


@dataclass(frozen=True)
class Unusable:
    """A test that can't be read, in a file that may hold others."""

    test: str | None
    error: InputError


@dataclass(frozen=True)
class _Found:
    name: str
    table: Table
    content: Part | InputError
    subject: str | None = None


def read(
    source: FileSource,
    *,
    name: str | None = None,
    test: str | None = None,
    hints: ReadHints | None = None,
    mass_kg: float | None = None,
) -> Recording:
    """The test in a file, or the one called `test` among several.

    `name` stands in for the file's own. `mass_kg` is used only if the file has V̇O₂ per kilogram alone, and no mass.
    """
    outcomes = read_each(source, name=name, hints=hints, mass_kg=mass_kg)
    if len(outcomes) > 1:
        names = [outcome.test or "" for outcome in outcomes]
        if test not in names:
            raise SeveralTests(names, test)
        outcomes = [outcomes[names.index(test)]]
    if isinstance(outcomes[0], Unusable):
        raise outcomes[0].error
    return outcomes[0]


def read_all(
    source: FileSource, *, name: str | None = None, hints: ReadHints | None = None, mass_kg: float | None = None
) -> list[Recording]:
    """Every usable test. Each carries a warning about those that are not; `read_each` gives them one by one."""
    outcomes = read_each(source, name=name, hints=hints, mass_kg=mass_kg)
    recordings = [outcome for outcome in outcomes if isinstance(outcome, Recording)]
    failures = [outcome for outcome in outcomes if isinstance(outcome, Unusable)]
    if not recordings:
        raise failures[0].error
    lost = tuple(f"The test “{failure.test}” in this file can't be read: {failure.error}" for failure in failures)
    return [replace(each, reading=replace(each.reading, warnings=each.reading.warnings + lost)) for each in recordings]


def read_each(
    source: FileSource, *, name: str | None = None, hints: ReadHints | None = None, mass_kg: float | None = None
) -> list[Recording | Unusable]:
    """Every test in the file's order, or in its place the reason that it can't be read."""
    document = open_document(_content(source))
    file = text_of((name or ("" if isinstance(source, bytes) else Path(source).name)).replace("\\", "/").split("/")[-1])
    tables = tables_in(document)
    found: list[_Found] = []
    for table in tables:
        found += _tests_in(document, table, hints or ReadHints(), mass_kg, MAX_TESTS - len(found))
    kept = set(finest([each.content for each in found if isinstance(each.content, Part)]))
    found = [each for each in found if isinstance(each.content, InputError) or each.content in kept]

    outcomes: list[Recording | Unusable] = []
    for each, test in zip(found, _names(found), strict=True):
        try:
            if isinstance(each.content, InputError):
                raise each.content
            elsewhere = _statements_elsewhere(document, tables, each, several=len(found) > 1)
            outcomes.append(replace(recording_of(each.content, elsewhere), file=file, test=test))
        except InputError as error:
            outcomes.append(Unusable(test, error))
    if all(isinstance(outcome, Unusable) and isinstance(outcome.error, NeedsAnswer) for outcome in outcomes):
        return outcomes[:1]  # the question comes before the choice of a test
    return outcomes


def table_preview(source: FileSource) -> TablePreview:
    """The headers and first rows of the file's main table, for the user to correct what its columns are taken for."""
    table = max(tables_in(open_document(_content(source))), key=lambda table: len(table.rows))
    return aligned(table, Log()).preview


def _content(source: FileSource) -> bytes:
    if isinstance(source, bytes):
        return source
    path = Path(source)
    try:
        if path.is_dir():
            raise InputError(f"{path.name or path} is a folder; choose the files inside it.")
        with path.open("rb") as stream:
            return stream.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}; check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{path.name} can't be opened ({error.strerror}); close it elsewhere, or copy it.") from None


@contextmanager
def _asking(table: Table) -> Iterator[None]:
    try:
        yield
    except Unsure as doubt:
        raise NeedsAnswer(str(doubt), table.preview, doubt.asks) from None


def _tests_in(document: Document, table: Table, hints: ReadHints, mass_kg: float | None, room: int) -> list[_Found]:
    log = Log(warnings=list(document.warnings))
    try:
        table = aligned(table, log)
        with _asking(table):
            candidates = candidates_in(table, _for_bare_pair(table, hints, log))
    except InputError as error:
        return [_Found("", table, error)]
    source = Source(document.container, table, candidates, hints, mass_kg, log)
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


def _for_bare_pair(table: Table, hints: ReadHints, log: Log) -> ReadHints:
    """Two columns with no header are time and V̇O₂, if the second can be neither heart rate nor work rate."""
    if table.header_rows or len(table.columns) != 2 or hints.columns:
        return hints
    values = numbers_of(column_of(table.rows, 1))
    high = np.percentile(values[values > 0], 95) if np.any(values > 0) else 0
    if not (0.3 < high < 7 or high > 600):
        return hints
    log.warnings.append("The table has no header, so its two columns were taken for time and V̇O₂.")
    return replace(hints, columns={"time": "Column 1", "vo2": "Column 2"})


def _names(found: Sequence[_Found]) -> list[str | None]:
    if len(found) == 1:
        return [None]
    by_sheet = len({id(each.table.sheet) for each in found}) > 1
    names = [", ".join(filter(None, [text_of(each.table.sheet.name) * by_sheet, each.name])) for each in found]
    counts, seen = Counter(names), Counter[str]()
    unique: list[str | None] = []
    for name in names:
        seen[name] += 1
        unique.append(name if counts[name] == 1 and name else f"{name} #{seen[name]}" if name else str(seen[name]))
    return unique


def _statements_elsewhere(document: Document, tables: Sequence[Table], found: _Found, several: bool) -> list[Statement]:
    """Details on other sheets belong to the file's only test, or else to the subject or sheet that they name."""
    with_tables = {id(table.sheet) for table in tables}
    blocks = [sheet.rows for sheet in document.sheets[:50] if id(sheet) not in with_tables]
    if not several:
        blocks += [table.above for table in tables[:50] if table.above is not found.table.above]
    subject = (found.subject or text_of(found.table.sheet.name)) if several else None
    return [statement for rows in blocks for statement in statements_in(rows, subject)]
