"""The tests in a document: one for each sheet, each stacked table, each subject, and each new start of the clock."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinetics_core.errors import InputError
from kinetics_core.files.clock import seconds_of
from kinetics_core.files.columns import Candidates
from kinetics_core.files.detail_search import about_different_people
from kinetics_core.files.labels import claims_of
from kinetics_core.files.sheet import Document, Row, column_of, key_of, text_of
from kinetics_core.files.tables import Table, find_tables, has_numbers, is_measurement
from kinetics_core.files.unknown_tables import guess_table

_FEWEST_ROWS_OF_A_SUBJECT = 3
_SUMMARY_ROWS = 12
_LONGEST_PAUSE_S = 300.0


@dataclass(frozen=True, eq=False)
class Group:
    """The rows of one subject or visit. `subject` is None where the table has only one."""

    rows: Sequence[Row]
    name: str | None = None
    subject: str | None = None


def tables_in(document: Document) -> list[Table]:
    tables = [table for sheet in document.sheets for table in _joined_pages(find_tables(sheet))]
    longest = max((len(table.rows) for table in tables), default=0)
    if longest > _SUMMARY_ROWS:
        return tables
    others = [sheet for sheet in document.sheets if all(table.sheet is not sheet for table in tables[:100])]
    guesses = [table for sheet in others if (table := guess_table(sheet)) and table.columns]
    # A summary with familiar headings must not hide the breaths under unfamiliar ones.
    if tables and all(len(table.rows) < 10 * _SUMMARY_ROWS for table in guesses):
        return tables
    if any(map(_is_on_its_side, guesses)):
        raise InputError("The table has a column for each breath; turn it so that each breath has a row.")
    if not guesses:
        raise InputError(
            "No table of measurements was found; export the test with a row for each breath, "
            "and columns for time and V̇O₂."
        )
    largest = max(guesses, key=lambda table: len(table.rows))
    return [table for table in guesses if _headings(table) == _headings(largest)]


def _is_on_its_side(table: Table) -> bool:
    names = [text_of(row[0]) for row in table.sheet.rows[:200] if len(row) > 20 and has_numbers(row)]
    return {"time", "vo2"} <= {claim.meaning for name in names for claim in claims_of(name)}


def _headings(table: Table) -> list[tuple[int, str]]:
    return [(column.index, key_of(column.name)) for column in table.columns]


def _joined_pages(tables: Sequence[Table]) -> list[Table]:
    """A header that is repeated while the clock runs on only starts a new page."""
    pages: list[list[Table]] = []
    for table in tables:
        if pages and _continues(pages[-1], table):
            pages[-1].append(table)
        else:
            pages.append([table])
    return [
        replace(run[0], rows=[row for page in run for row in page.rows], ends_sheet=run[-1].ends_sheet) for run in pages
    ]


def _continues(pages: Sequence[Table], table: Table) -> bool:
    return (
        _headings(table) == _headings(pages[-1])
        and 0 <= _times(table)[0] - _times(pages[-1])[-1] < _LONGEST_PAUSE_S
        and not about_different_people(pages[0].above, table.above)
    )


def _times(table: Table) -> list[float]:
    clocks = [column.index for column in table.columns if any(claim.meaning == "time" for claim in column.claims)]
    ends = [row for row in (*table.rows[:30], *table.rows[-30:]) if has_numbers(row)]
    times = [seconds_of(cell) for cell in column_of(ends, clocks[0])] if clocks else []
    return [time for time in times if np.isfinite(time)] or [np.nan]


def groups_in(table: Table, candidates: Candidates) -> list[Group]:
    """A long table's rows by subject and visit."""
    subjects = _labels(table, candidates, "subject")
    visits = _labels(table, candidates, "visit")
    if subjects and not candidates["subject"][0].chosen and not _clock_restarts(table, candidates, subjects, None):
        subjects = None
    if visits and not candidates["visit"][0].chosen and not _clock_restarts(table, candidates, visits, subjects):
        visits = None
    if not subjects and not visits:
        return [Group(table.rows)]
    groups: dict[tuple[str, str], list[Row]] = {}
    for number, row in enumerate(table.rows):
        groups.setdefault((subjects[number] if subjects else "", visits[number] if visits else ""), []).append(row)
    return [
        Group(rows, ", ".join(filter(None, key)), key[0] or None)
        for key, rows in groups.items()
        if any(has_numbers(row) for row in rows)
    ]


def _labels(table: Table, candidates: Candidates, meaning: str) -> list[str] | None:
    """Each row's subject or visit, from the first column that parts the rows into several sizeable groups."""
    clock = candidates["time"][0].column.index
    for candidate in candidates[meaning][:5]:
        cells = column_of(table.rows, candidate.column.index)
        texts = {cell: text_of(cell) for cell in set(cells)}
        labels, current = [], ""
        for cell, time in zip(cells, column_of(table.rows, clock), strict=True):
            # A label may stand on its first row only.
            if texts.get(cell) and texts[cell] != current and is_measurement(time):
                current = texts[cell]
            labels.append(current)
        sizes = Counter(label for label in labels if label)
        if len(sizes) > 1 and (candidate.chosen or np.median(list(sizes.values())) >= _FEWEST_ROWS_OF_A_SUBJECT):
            return [label or next(iter(sizes)) for label in labels]
    return None


def _clock_restarts(table: Table, candidates: Candidates, labels: list[str], subjects: list[str] | None) -> bool:
    """An "ID" or a "trial" that changes while the clock runs on numbers the parts of one test."""
    times = column_of(table.rows, candidates["time"][0].column.index)
    changes = [row for row in range(1, len(labels)) if labels[row] != labels[row - 1]]
    within = [row for row in changes if not subjects or subjects[row] == subjects[row - 1]]
    return any(not 0 < seconds_of(times[row]) - seconds_of(times[row - 1]) < _LONGEST_PAUSE_S for row in within)
