"""A table of measurements, and the preview of it that the user is shown."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from kinetics_core.files.hints import TablePreview
from kinetics_core.files.measurements import has_numbers, is_measurement
from kinetics_core.files.sheet import Cell, Row, Sheet, column_of, is_blank, key_of, text_of
from kinetics_core.files.vocabulary.headings import Claim

_PREVIEW_ROWS, _SAMPLED_ROWS = 8, 200
_NEARLY_ALL, _HARDLY_ANY = 0.9, 0.1  # of the rows
_NARROWEST_FORM = 3  # columns


@dataclass(frozen=True)
class Column:
    index: int
    header: str  # as shown to the user, and unique in its table
    name: str
    claims: tuple[Claim, ...]

    @property
    def meanings(self) -> tuple[str, ...]:
        return tuple(claim.meaning for claim in self.claims)


@dataclass(frozen=True, eq=False)
class SheetTable:
    """`rows` is all that stands under the header, with events and blank lines. `above` stands before the header."""

    sheet: Sheet
    columns: tuple[Column, ...]
    header_rows: Sequence[Row]
    rows: Sequence[Row]
    above: Sequence[Row]
    ends_sheet: bool

    def columns_claiming(self, meaning: str) -> list[Column]:
        return [column for column in self.columns if meaning in column.meanings]

    @cached_property
    def preview(self) -> TablePreview:
        """Stored answers are found by its signature, so how that is worked out must never change."""
        filled = [row for row in self.rows[:_SAMPLED_ROWS] if has_numbers(row)]
        # Patient details can stand to the left of the table, and so share its header row.
        numeric = [column for column in self.columns if _share(filled, column, is_measurement) > _NEARLY_ALL]
        start = min((column.index for column in numeric if not is_measurement(column.name)), default=0)
        columns = [
            column
            for column in self.columns
            if column.index >= start or _share(filled, column, is_blank) < _HARDLY_ANY or start < _NARROWEST_FORM
        ]
        shown = [column_of(filled[:_PREVIEW_ROWS], column.index) for column in columns]
        keys = [key_of(column.header) for column in columns if column.index >= start]
        return TablePreview(
            tuple(column.header for column in columns),
            tuple(tuple(map(text_of, row)) for row in zip(*shown, strict=True)),
            hashlib.sha256("|".join(keys).encode()).hexdigest()[:16],
        )


def _share(rows: Sequence[Row], column: Column, test: Callable[[Cell], bool]) -> float:
    return sum(map(test, column_of(rows, column.index))) / max(len(rows), 1)
