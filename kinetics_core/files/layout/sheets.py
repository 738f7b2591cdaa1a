"""The tables of breaths in all the sheets of a document, with the pages of each joined."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from kinetics_core.errors import InputError
from kinetics_core.files.layout.forms import about_different_people
from kinetics_core.files.layout.headers import find_tables
from kinetics_core.files.layout.table import SheetTable
from kinetics_core.files.layout.unknown_headers import guess_table
from kinetics_core.files.measurements import has_numbers, seconds_of
from kinetics_core.files.sheet import Document, Sheet, column_of, key_of, text_of, words_of
from kinetics_core.files.vocabulary.headings import claims_of
from kinetics_core.files.vocabulary.quantities import OXYGEN
from kinetics_core.files.vocabulary.words import keys_of

_SUMMARY_ROWS = 12
_FEWEST_BREATHS = 15
_SEARCHED_ROWS = 200
_STEP_OF_A_CURVE = 0.015  # in s; breaths lie further apart than this even in minutes
_MOST_COMPARED_TABLES = 100
_ROWS_AT_EACH_END = 30
LONGEST_PAUSE_S = 300.0  # between two pages or parts of one test


def tables_in(document: Document) -> list[SheetTable]:
    """Those with known headers, or else those that the user can be asked about."""
    sheets = document.sheets
    tables = [table for sheet in sheets for table in _joined_pages(find_tables(sheet))]
    longest = max((len(table.rows) for table in tables), default=0)
    if longest > _SUMMARY_ROWS:
        return tables
    others = [sheet for sheet in sheets if all(table.sheet is not sheet for table in tables[:_MOST_COMPARED_TABLES])]
    guesses = [table for sheet in others if (table := guess_table(sheet)) and table.columns]
    # A summary with familiar headings must not hide the breaths under unfamiliar ones.
    if tables and all(len(table.rows) < 10 * _SUMMARY_ROWS for table in guesses):
        return tables
    if not tables and _holds_only_spirometry(sheets, guesses):
        raise InputError(
            "The file holds a spirometry but no exercise test; export the exercise test, with a row for each breath."
        )
    if any(map(_is_on_its_side, guesses)):
        raise InputError("The table has a column for each breath; turn it so that each breath has a row.")
    if not guesses:
        raise InputError(
            "No table of measurements was found; export the test with a row for each breath, "
            "and columns for time and V̇O₂."
        )
    largest = max(guesses, key=lambda table: len(table.rows))
    return [table for table in guesses if _headings(table) == _headings(largest)]


def _holds_only_spirometry(sheets: Sequence[Sheet], guesses: Sequence[SheetTable]) -> bool:
    """An exercise test under unknown headings may state its spirometry too, but outside a long table."""
    long_tables = [table for table in guesses if sum(map(has_numbers, table.rows[:_SEARCHED_ROWS])) >= _FEWEST_BREATHS]
    cells = (cell for sheet in sheets for row in sheet.rows[:_SEARCHED_ROWS] for cell in row if isinstance(cell, str))
    return len(_spirometric(cells)) >= 2 and not any(map(_may_hold_breaths, long_tables))


def _may_hold_breaths(table: SheetTable) -> bool:
    """Not a list of spirometric results, nor a curve of flow and volume."""
    headers = [column.header for column in table.columns]
    if any(claim.meaning in OXYGEN for column in table.columns for claim in column.claims):
        return True
    first_cells = column_of(table.rows[:_SEARCHED_ROWS], min(column.index for column in table.columns))
    times = [time for time in map(seconds_of, first_cells) if np.isfinite(time)]
    names = [text_of(cell) for cell in first_cells]
    if len(times) < _FEWEST_BREATHS:
        return len(_spirometric([*headers, *names])) < 2
    return len(_spirometric(headers)) < 2 and np.median(np.abs(np.diff(times))) > _STEP_OF_A_CURVE


def _spirometric(texts: Iterable[str]) -> set[str]:
    """The spirometric results that these texts begin with."""
    known = keys_of("spirometry") | keys_of("fev1", "details")
    return {word for text in texts for word in words_of(text)[:1] if word in known}


def _is_on_its_side(table: SheetTable) -> bool:
    names = [
        text_of(row[0]) for row in table.sheet.rows[:_SEARCHED_ROWS] if len(row) > _FEWEST_BREATHS and has_numbers(row)
    ]
    return {"time", "vo2"} <= {claim.meaning for name in names for claim in claims_of(name)}


def _headings(table: SheetTable) -> list[tuple[int, str]]:
    return [(column.index, key_of(column.name)) for column in table.columns]


def _joined_pages(tables: Sequence[SheetTable]) -> list[SheetTable]:
    # A header that is repeated while the clock runs on only starts a new page.
    pages: list[list[SheetTable]] = []
    for table in tables:
        if pages and _continues(pages[-1], table):
            pages[-1].append(table)
        else:
            pages.append([table])
    return [
        replace(run[0], rows=[row for page in run for row in page.rows], ends_sheet=run[-1].ends_sheet) for run in pages
    ]


def _continues(pages: Sequence[SheetTable], table: SheetTable) -> bool:
    return (
        _headings(table) == _headings(pages[-1])
        and 0 <= _times(table)[0] - _times(pages[-1])[-1] < LONGEST_PAUSE_S
        and not about_different_people(pages[0].above, table.above)
    )


def _times(table: SheetTable) -> list[float]:
    clocks = table.columns_claiming("time")
    ends = [row for row in (*table.rows[:_ROWS_AT_EACH_END], *table.rows[-_ROWS_AT_EACH_END:]) if has_numbers(row)]
    times = [seconds_of(cell) for cell in column_of(ends, clocks[0].index)] if clocks else []
    return [time for time in times if np.isfinite(time)] or [np.nan]
