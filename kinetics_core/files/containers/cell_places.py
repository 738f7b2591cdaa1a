"""Whether every cell of an xlsx sheet lies near its top left, so that calamine needs little memory for it."""

import re

# A row or a cell that doesn't begin by stating a place up to GZ19999. Longer names, such as "cols", are other tags.
_NOT_NEAR = re.compile(rb'<(?:c|row)(?![A-Za-z]| r="(?:[A-G]?[A-Z])?1?[0-9]{1,4}")')


def all_cells_are_near(sheet: bytes) -> bool:
    """Also false unless each row and cell states its place once, in the usual way."""
    one_place_each = sheet.count(b' r="') == sheet.count(b"<c ") + sheet.count(b"<row ")
    return b"<sheetData" in sheet and one_place_each and not _NOT_NEAR.search(sheet)
