"""Files, folders and zip archives as one list of files, each read only when its turn comes."""

import io
import lzma
import unicodedata
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO

from kinetics_core.errors import InputError
from kinetics_core.files.size_limits import MAX_BYTES

MOST_FILES = 50_000
_CLUTTER = (".", "~$", "__macosx", "thumbs.db", "desktop.ini")  # how the names of the system's own files begin
_NAME_IS_UTF8 = 0x800  # a flag of the zip format
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml", "content.xml"}
_UNREADABLE = (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class SourceFile:
    """`name` is the path within its folder or archive, with forward slashes."""

    name: str
    size: int
    opener: Callable[[], IO[bytes]]

    def content(self, most: int = MAX_BYTES + 1) -> bytes:
        try:
            with self.opener() as stream:
                return stream.read(most)
        except _UNREADABLE:
            raise InputError("The file is damaged, locked or protected by a password; copy or pack it again.") from None


def files_at(paths: Iterable[Path]) -> list[SourceFile]:
    return _listed(file for path in paths for file in _at(path))


def files_from(uploads: Iterable[tuple[str, bytes]]) -> list[SourceFile]:
    """From names and contents."""
    given = ((SourceFile(name, len(content), partial(io.BytesIO, content)), content) for name, content in uploads)
    return _listed(file for each, content in given for file in _unpacked(each, io.BytesIO(content)))


def _at(path: Path) -> Iterator[SourceFile]:
    if not path.exists():
        raise InputError(f"There is no file or folder {path}; check its name.")
    folder, found = (path, sorted(path.rglob("*"))) if path.is_dir() else (path.parent, [path])
    for each in found:
        name = each.relative_to(folder).as_posix()
        if each.is_file() and (each == path or not is_clutter(name)):
            yield from _unpacked(SourceFile(name, each.stat().st_size, partial(io.FileIO, each)), each)


def _unpacked(file: SourceFile, whole: Path | IO[bytes]) -> Iterator[SourceFile]:
    """The files in an archive, or else the file itself. A workbook is a zip archive too, and stays whole."""
    try:
        archive = zipfile.ZipFile(whole) if file.content(2) == b"PK" else None
    except _UNREADABLE:
        archive = None
        if file.name.lower().endswith(".zip"):
            file = replace(file, opener=_damaged)
    if archive is None or _WORKBOOK_PARTS & set(archive.namelist()):
        yield file
        return
    for part in sorted(archive.infolist(), key=lambda part: part.filename):
        name = _name_of(part).replace("\\", "/")
        if not name.endswith("/") and not is_clutter(name):
            yield SourceFile(name, part.file_size, partial(archive.open, part))


def _name_of(part: zipfile.ZipInfo) -> str:
    # The macOS Finder writes names in UTF-8 without saying so, and they are then read as the old DOS code page.
    if part.flag_bits & _NAME_IS_UTF8:
        return part.filename
    try:
        return part.filename.encode("cp437").decode("utf-8")
    except UnicodeError:
        return part.filename


def _damaged() -> IO[bytes]:
    raise zipfile.BadZipFile


def is_clutter(name: str) -> bool:
    return any(part.lower().startswith(_CLUTTER) for part in name.split("/") if part not in (".", ".."))


def _listed(files: Iterable[SourceFile]) -> list[SourceFile]:
    """With names that are printable and differ."""
    listed, seen = [], Counter[str]()
    for file in files:
        composed = unicodedata.normalize("NFC", file.name)  # macOS keeps a letter and its accent apart
        name = "".join(char if char.isprintable() else " " for char in composed)
        seen[name] += 1
        listed.append(replace(file, name=name if seen[name] == 1 else f"copy {seen[name]}/{name}"))
        if len(listed) > MOST_FILES:
            raise InputError(f"There are over {MOST_FILES:,} files; choose the folder that holds only the tests.")
    if not listed:
        raise InputError("There are no files in there; choose the folder or zip that holds the tests.")
    return listed
