"""Text whose columns are parted by spaces, as in a printed report."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

# A unit in brackets stays with the name before it.
_FIELD = re.compile(r'"[^"]*"|\S+(?: [(\[][^\s()\[\]]+[)\]])?')
_NUMBERS = re.compile(r" *-?\d[\d.,:-]* +[\d.,:<> -]+")
_SAMPLED_LINES = 1000
_WIDEST = 1000
_Span = tuple[int, int]


def spaced_rows(lines: Sequence[str]) -> list[list[str]]:
    """Where the numbers stand in columns, a field goes to the column under which it stands, so blanks are kept."""
    spans = _columns(lines[:: len(lines) // _SAMPLED_LINES + 1])
    rows = []
    for line in lines:
        fields = list(_FIELD.finditer(line))
        if re.search(r"[^\W\d][.)]?: ", line):  # a line of details, such as "Name: A B   Age: 61"
            rows.append([line.strip()])
        else:
            rows.append(_placed(line, fields, spans) or [field[0].strip('"') for field in fields])
    return rows


def _columns(sample: Sequence[str]) -> list[_Span]:
    """The places that the numbers fill, or none if they don't line up."""
    lines = [line for line in sample if len(line) < _WIDEST and _NUMBERS.fullmatch(line)]
    if len(lines) < 3 or not all("  " in line.strip() for line in lines):
        return []
    filled = Counter(place for line in lines for place, character in enumerate(line) if character != " ")
    drawn = "".join("x" if filled[place] else " " for place in range(max(filled) + 1))
    spans = [found.span() for found in re.finditer("x+", drawn)]
    return spans if len(spans) == max(len(line.split()) for line in lines) else []


def _placed(line: str, fields: Sequence[re.Match[str]], spans: Sequence[_Span]) -> list[str] | None:
    if not spans or len(fields) == len(spans) or "  " not in line.strip():
        return None
    borders = [(left[1] + right[0]) / 2 for left, right in pairwise(spans)]
    cells = [""] * len(spans)
    # Words with one space between them are one heading, such as "VE BTPS".
    for field in fields if _NUMBERS.fullmatch(line) else re.finditer(r"\S+(?: \S+)*", line):
        column = bisect_left(borders, (field.start() + field.end()) / 2)
        if cells[column] or sum(start < field.end() and field.start() < stop for start, stop in spans) > 1:
            return None
        cells[column] = field[0]
    return cells
