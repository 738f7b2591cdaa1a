"""Putting files into a folder from which another program takes them, so that it never sees half a file.

Files are first written into a hidden folder inside it, and then renamed out of that. The hidden folder is the proof
after a crash: a file that has left it was handed over, even if the other program has taken it away since.
"""

import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from kinetics_core.store.database import new_token

_HIDDEN = ".cpet-sending-"
_UNFINISHED = ".part"  # for a program that looks into hidden folders too


def stage(folder: Path, parcel: str, files: Mapping[str, bytes]) -> Path:
    """Writes `files`, by name, into a new hidden folder, and gives its path. They will be released in this order."""
    staged = folder / f"{_HIDDEN}{parcel}-{new_token()}"
    staged.mkdir()  # never `folder` itself: if that is away, it must not be made anew on this disk
    try:
        for place, (name, content) in enumerate(files.items()):
            with (staged / f"{place}-{name}{_UNFINISHED}").open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
    except OSError:
        discard(staged)
        raise
    _flush(staged, folder)
    return staged


def release(staged: Path) -> None:
    """Hands over the files that are still in `staged`. It may be repeated. Raises OSError if that folder is gone."""
    for file in sorted(staged.iterdir()):
        try:
            file.replace(staged.parent / file.stem.partition("-")[2])
        except FileNotFoundError:
            if not staged.is_dir():  # else another sender was quicker
                raise
    _flush(staged.parent, staged)


def discard(staged: Path) -> None:
    shutil.rmtree(staged, ignore_errors=True)


def hidden_folders(folder: Path) -> dict[Path, str]:
    """What senders have staged in `folder`, each with the name of its parcel."""
    return {path: path.name.removeprefix(_HIDDEN).partition("-")[0] for path in folder.glob(f"{_HIDDEN}*")}


def _flush(*folders: Path) -> None:
    """Makes the folders' lists of files outlast a power cut. Windows and some network drives have no such call."""
    for folder in folders:
        with suppress(OSError):
            handle = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)
