"""What every container is turned into: sheets of cells."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from kinetics_core.reasons import Reason

Cell = str | float | bool | date | datetime | time | timedelta
Row = Sequence[Cell]

_LONGEST_TEXT = 200
_UNPRINTABLE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\ufeff]+")
_WORD = re.compile(r"[^\W_]+|[%°]")
_SILENT = re.compile("['`´’‘′˙·\u0300-\u036f\u200b\ufeff]")


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows may differ in length. An empty cell is ""."""

    rows: Sequence[Row]
    name: str = ""
    separator: str | None = None  # of delimited text
    open_ended: bool = False  # text whose last line has no line end, so it may have been cut
    cell_units: Mapping[int, str] = field(default_factory=dict)  # by column, where they were typed into the cells


@dataclass(frozen=True)
class Document:
    container: str
    sheets: Sequence[Sheet]
    warnings: tuple[Reason, ...] = ()
    notes: tuple[Reason, ...] = ()


def text_of(cell: Cell) -> str:
    """A cell as one short line of printable text."""
    if isinstance(cell, float):
        return f"{cell:.12g}"
    text = _UNPRINTABLE.sub(" ", str(cell).strip()[:_LONGEST_TEXT]).strip()
    # A spreadsheet keeps the quotes of a field that had a space before it.
    return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] == '"' else text


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def column_of(rows: Sequence[Row], index: int) -> list[Cell]:
    try:
        return [row[index] for row in rows]
    except IndexError:
        return [row[index] if index < len(row) else "" for row in rows]


def words_of(text: str) -> list[str]:
    """Lower-case words without accents, dots or primes: "V̇O₂ (mL/min)" gives vo2, ml and min."""
    plain = _SILENT.sub("", text[:_LONGEST_TEXT])
    if not plain.isascii():
        plain = _SILENT.sub("", unicodedata.normalize("NFKD", plain))
    return _WORD.findall(plain.casefold())


@lru_cache(maxsize=4096)
def key_of(text: str) -> str:
    """What all spellings of a label have in common."""
    return "".join(words_of(text))
