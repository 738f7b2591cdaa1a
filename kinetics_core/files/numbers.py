"""Numbers as carts and spreadsheets write them: either decimal mark, grouped thousands, placeholders."""

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.files.sheet import Cell

LARGEST_NUMBER = 1e15  # keeps later sums and squares finite
_PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"([-+]?[1-9][0-9]{0,2}([.,'’ \xa0\u202f\u2009])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?")
_ACCOUNTANTS_MINUS = re.compile(r"\( ?([0-9.,' ]*[0-9]) ?\)|([0-9.,' ]*[0-9]) ?-")  # (9.12) and 9.12-
_MAYBE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}(?:[.,][0-9]{3})*")
_NOT_PLAIN = re.compile(r"[^0-9.\n -]")
_DECIMAL_POINT = re.compile(r"\.(?![0-9]{3}\b)")  # one that can't group thousands
_UNDER_A_THOUSAND = re.compile(r"-?[0-9]{1,3}")


def number_of(cell: Cell) -> float:
    """The cell's number, or NaN. A lone point or comma is the decimal mark, and a bound such as ">.39" is no number."""
    if isinstance(cell, str):
        value = _parsed(cell.strip())
    else:
        value = float(cell) if isinstance(cell, int | float) and not isinstance(cell, bool) else math.nan
    return value if abs(value) < LARGEST_NUMBER else math.nan


def _parsed(text: str) -> float:
    if len(text) > 40:
        return math.nan
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    text = (
        unicodedata.normalize("NFKC", text)
        .lstrip("'=")
        .strip('"')
        .replace("−", "-")
        .replace("–", "-")
        .removesuffix("%")
        .strip()
    )
    if negative := _ACCOUNTANTS_MINUS.fullmatch(text):
        text = f"-{negative[1] or negative[2]}"
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    grouped = _GROUPED.fullmatch(text)
    return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}") if grouped else math.nan


def numbers_of(cells: Sequence[Cell]) -> FloatArray:
    """A column's numbers. The column as a whole tells whether 1.234 is about one or over a thousand."""
    values = _plain_numbers(cells)
    if values is not None:
        return np.where(np.abs(values) < LARGEST_NUMBER, values, np.nan)
    known = {cell: number_of(cell) for cell in set(cells)}
    texts = {cell: cell.strip() for cell, value in known.items() if isinstance(cell, str) and not math.isnan(value)}
    marked = {cell for cell, text in texts.items() if _MAYBE_THOUSANDS.fullmatch(text)}
    if marked and _marks_group_thousands(
        {texts[cell] for cell in marked}, {texts[cell] for cell in texts.keys() - marked}
    ):
        known |= {cell: float(re.sub("[.,]", "", texts[cell])) for cell in marked}
    return np.array([known[cell] for cell in cells], dtype=float)


def _plain_numbers(cells: Sequence[Cell]) -> FloatArray | None:
    """A short cut for the usual columns, which hold nothing but blanks and numbers that Python reads as they are."""
    kinds = set(map(type, cells))
    if kinds <= {float, int}:
        return np.array(cells, dtype=float)
    if not kinds <= {float, int, str}:
        return None
    texts = [cell for cell in cells if isinstance(cell, str)]
    joined = "\n".join(texts)
    may_group_thousands = 0 < joined.count(".") < len(texts) and not _DECIMAL_POINT.search(joined)
    if may_group_thousands or _NOT_PLAIN.search(joined):
        return None
    try:
        return np.array([math.nan if cell in ("", " ") else float(cell) for cell in cells])  # type: ignore[arg-type]
    except ValueError:
        return None


def _marks_group_thousands(marked: set[str], others: set[str]) -> bool:
    """True if the other cells use the other mark for decimals, or are whole numbers that stop short of 1000."""
    mark = "," if "," in min(marked) else "."
    other_mark = "." if mark == "," else ","
    if any(other_mark in text for text in marked):
        return False
    if any(other_mark in text for text in others):
        return not any(mark in text and other_mark not in text for text in others)
    if not others or not all(_UNDER_A_THOUSAND.fullmatch(text) for text in others):
        return False
    # Counting in thousands starts at 1.000, where the whole numbers leave off.
    lowest = min(abs(number_of(text)) for text in marked)
    return lowest < 10 and max(abs(int(text)) for text in others) >= 100
