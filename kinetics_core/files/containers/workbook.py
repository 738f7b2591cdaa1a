"""Excel and OpenDocument workbooks.

Calamine allocates whatever a file asks for, and a failed allocation ends the whole process. So only an xlsx file that
is seen to be small and ordinary is opened in this process; any other is opened in a process of its own.
"""

import io
import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.containers import calamine_cells
from kinetics_core.files.containers.cell_places import all_cells_are_near
from kinetics_core.files.containers.stray_cells import without_stray_cells
from kinetics_core.files.sheet import Document, Sheet
from kinetics_core.files.size_limits import MAX_CELLS, MAX_UNPACKED_BYTES, check_shape, too_large
from kinetics_core.reasons import Reason

_DAMAGED = "The workbook is damaged or cut short; export the test again."
_LOCKED = "The workbook is protected by a password; save a copy without one."
_KINDS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
_ORDINARY_BYTES = 20_000_000
_MOST_PARTS = 5_000
_ORDINARY_TEXT_BYTES = 500_000_000
_SMALLEST_CELL_BYTES = 20
_USUAL_COMPRESSIONS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_UNREADABLE_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError, OverflowError)
_PATIENCE_S, _BYTES_PER_S = 15, 1e6


def zip_document(data: bytes) -> Document:
    kind, parts = _unpacked(data)
    notes: tuple[Reason, ...] = ()
    ordinary = parts is not None and _is_ordinary(parts)
    if parts is not None and not ordinary and (trimmed := without_stray_cells(parts)):
        parts, notes = trimmed, (remarks.STRAY_CELLS(),)
        ordinary = _is_ordinary(parts)
    # Calamine gets the very bytes that were checked, and need not inflate them again.
    data = data if parts is None else _stored(parts)
    cells = calamine_cells.cells_of(data, MAX_CELLS) if ordinary else _cells_apart(data)
    return replace(_document(kind, cells), notes=notes)


def _unpacked(data: bytes) -> tuple[str, dict[str, bytes] | None]:
    """The kind of workbook, and its parts if it is a small xlsx file."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            size = sum(part.file_size for part in parts)
            if size > MAX_UNPACKED_BYTES or len(parts) > _MOST_PARTS:
                raise too_large(f"unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB or {_MOST_PARTS:,} parts")
            if any(part.flag_bits & 1 for part in parts):
                raise InputError(_LOCKED)
            kind = _kind({part.filename.replace("\\", "/").lower() for part in parts})
            usual = all(part.compress_type in _USUAL_COMPRESSIONS for part in parts)
            if kind != "xlsx" or size >= _ORDINARY_BYTES or not usual:
                return kind, None
            return kind, {part.filename: _content(archive, part) for part in parts if _may_hold_cells(part.filename)}
    except InputError:
        raise
    except _UNREADABLE_ZIP:
        raise InputError(_DAMAGED) from None


def _may_hold_cells(name: str) -> bool:
    return bool(name) and not name.lower().startswith(("docprops/", "xl/theme/", "xl/media/", "xl/drawings/"))


def _content(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    with archive.open(part) as stream:
        return stream.read(part.file_size + 1)  # the checksum fails if the part is larger than it says


def _stored(parts: Mapping[str, bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def ole_document(data: bytes) -> Document:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(_LOCKED)
    if "WordDocument".encode("utf-16-le") in data and "Workbook".encode("utf-16-le") not in data:
        raise InputError("This is a Word document, not a table of measurements; export the data as Excel, CSV or text.")
    return _document("xls", _cells_apart(data))


def _kind(names: set[str]) -> str:
    for name, kind in _KINDS.items():
        if name in names:
            return kind
    if any(name.startswith(("word/", "ppt/", "index/")) for name in names):
        raise InputError("This is a Word, PowerPoint or Numbers document; export the data as Excel, CSV or text.")
    raise InputError("This is a zip archive, not a workbook; unpack it and choose the files inside.")


def _is_ordinary(parts: Mapping[str, bytes]) -> bool:
    most_cells = sum(map(len, parts.values())) / _SMALLEST_CELL_BYTES
    sheets = (content for content in parts.values() if b"sheetData" in content)
    strings = (content for name, content in parts.items() if "sharedstrings" in name.lower())
    return all(map(all_cells_are_near, sheets)) and all(_are_short(content, most_cells) for content in strings)


def _are_short(shared_strings: bytes, most_cells: float) -> bool:
    # Every cell may get its own copy of the longest, and room is made for as many as the file announces.
    longest = max(map(len, shared_strings.split(b"</si>")))
    announces_millions = re.search(rb"uniqueCount\s*=\s*.[^\"']{7}", shared_strings)
    return longest * most_cells < _ORDINARY_TEXT_BYTES and not announces_millions


def _cells_apart(data: bytes) -> Any:
    command = [sys.executable, "-P", calamine_cells.__file__, str(MAX_CELLS)]
    try:
        patience = _PATIENCE_S + len(data) / _BYTES_PER_S
        done = subprocess.run(command, input=data, capture_output=True, timeout=patience, check=False)
    except subprocess.TimeoutExpired:
        return "damaged"
    if done.returncode:
        return "large" if b"memory" in done.stderr.lower() else "damaged"
    return pickle.loads(done.stdout)


def _document(kind: str, cells: Any) -> Document:
    if cells == "large":
        raise InputError(
            f"The workbook spans over {MAX_CELLS:,} cells or is damaged; "
            "delete any stray cells far outside the table, or export the test again."
        )
    if isinstance(cells, str):
        raise InputError(_LOCKED if cells == "locked" else _DAMAGED)
    check_shape(sum(len(rows) for _, rows in cells), max((len(rows[0]) for _, rows in cells if rows), default=0))
    return Document(f"{kind} workbook", [Sheet(rows, name) for name, rows in cells])
