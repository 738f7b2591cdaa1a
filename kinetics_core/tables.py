"""A table of text, which is the same on a page, in print, in the terminal and in CSV."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from kinetics_core.text import csv_text

NO_NUMBER = "–"


@dataclass(frozen=True)
class Table:
    """Where a cell has no number, one of the `notes` says why. `printed_notes` are the same without advice."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()
    printed_notes: Sequence[str] | None = None

    def for_print(self) -> dict[str, object]:
        notes = self.notes if self.printed_notes is None else self.printed_notes
        return {"title": self.title, "header": self.header, "rows": self.rows, "notes": notes}

    def as_text(self) -> str:
        """In columns, for a terminal."""
        widths = [max(map(_width, column)) for column in zip(self.header, *self.rows, strict=True)]
        lines = [
            "  ".join(cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)).rstrip()
            for row in (self.header, ["-" * width for width in widths], *self.rows)
        ]
        return "\n".join([self.title, *lines, *self.notes, ""])


def tables_csv(tables: Sequence[Table], warnings: Sequence[str] = ()) -> str:
    """The tables one below the other, and then the warnings that hold for all of them."""
    blocks = [[[table.title], table.header, *table.rows, *([note] for note in table.notes), []] for table in tables]
    if warnings:
        blocks.append([["Warnings"], *([warning] for warning in warnings)])
    return csv_text(row for block in blocks for row in block)


def _width(cell: str) -> int:
    # In a terminal the dot of V̇ takes no room, and a Chinese character takes two places.
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in cell if not unicodedata.combining(char))
