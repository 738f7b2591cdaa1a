"""Which container a file is, from its bytes alone."""

import re
from dataclasses import replace

from kinetics_core.errors import InputError
from kinetics_core.files.containers.delimited import SEPARATORS, delimited_sheet
from kinetics_core.files.containers.text_encoding import decode
from kinetics_core.files.containers.zan import is_zan, zan_document
from kinetics_core.files.sheet import Document, Sheet, is_blank
from kinetics_core.files.size_limits import check_bytes

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NO_TABLES = {
    rb"\s*%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|BM....\x00{4}|RIFF....WEBP|....ftyp": "a picture",
    rb".{128}DICM": "a DICOM file",
    rb"\{\\rtf": "a word-processor document",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ|PK\x05\x06": "a compressed archive",
    rb"SQLite format 3|....Standard (Jet|ACE) DB": "a database",
    rb"\s*(\{\s*\"|\[\s*\{)": "a JSON document",
}


def open_document(data: bytes) -> Document:
    check_bytes(len(data))
    for signature, kind in _NO_TABLES.items():
        if re.match(signature, data[:200], re.DOTALL):
            raise InputError(f"This is {kind}, not a table of measurements; export the data as Excel, CSV or text.")
    if data.startswith((_ZIP, _OLE)):
        from kinetics_core.files.containers.workbook import ole_document, zip_document

        document = zip_document(data) if data.startswith(_ZIP) else ole_document(data)
    else:
        document = _text_document(decode(data))
    if all(is_blank(cell) for sheet in document.sheets for row in sheet.rows for cell in row):
        raise InputError("The file is empty; export the test again.")
    return replace(document, sheets=[_split_whole_lines(sheet) for sheet in document.sheets])


def _text_document(text: str) -> Document:
    if re.match(r"\s*<(\?xml|!--|!doctype|html|table|meta|head|body|(\w+:)?workbook)", text[:500], re.IGNORECASE):
        from kinetics_core.files.containers.markup import markup_document

        return markup_document(text)
    if is_zan(text):
        return zan_document(text)
    sheet = delimited_sheet(text)
    return Document(f"text separated by {SEPARATORS[sheet.separator or ' ']}", [sheet])


def _split_whole_lines(sheet: Sheet) -> Sheet:
    # A spreadsheet that opens text with the wrong separator puts each whole line in its first cell.
    if any(cell != "" for row in sheet.rows for cell in row[1:]):
        split = [row for row in sheet.rows[-100:] if len(row) > 1 and re.match(r"[\d:. -]+;[\d;:. -]+$", str(row[0]))]
        if len(split) > max(2, len(sheet.rows[-100:]) / 2):
            raise InputError(
                "A spreadsheet has split this table at its decimal commas instead of its semicolons; "
                "use the cart's own export, without saving it again."
            )
        return sheet
    lines = [str(row[0]) if row else "" for row in sheet.rows]
    return replace(delimited_sheet("\n".join(lines) + "\n"), name=sheet.name)
