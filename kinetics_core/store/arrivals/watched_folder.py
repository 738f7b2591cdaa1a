"""The folder that the cart exports to. Each new file joins the worklist once. The folder is only ever read."""

import io
import os
import sqlite3
import stat
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from kinetics_core.cohort.batch_files import MOST_FILES, files_from, is_clutter
from kinetics_core.errors import InputError
from kinetics_core.files.size_limits import MAX_BYTES, check_bytes
from kinetics_core.store import access_log
from kinetics_core.store.arrivals.intake import arrivals
from kinetics_core.store.arrivals.worklist import Arrival, add_arrival
from kinetics_core.store.database import file_hash
from kinetics_core.store.folders import WATCHED, choose_folder, chosen_folder, require_readable, require_usable
from kinetics_core.store.store import Store

ASK_ABOVE = 30  # files at once; a laboratory does fewer tests in a day, so these are an archive
FLOOD_WINDOW_S = 120  # an archive that is copied slowly counts as one flood too
QUIET_S = 10  # a file that has not changed for this long counts as fully written
GIVE_UP_S = 600  # one that is still locked or cut short after this long gets its row, with the reason

_UNFINISHED_ENDINGS = (".tmp", ".temp", ".part", ".partial", ".crdownload", ".lock")
_LOCKED = "The file can't be opened in the watched folder; close it elsewhere, then drop it in here."


@dataclass(frozen=True)
class _File:
    """`stamp` stands for the name, size and time of change. It is a hash, since a file's name may be a patient's."""

    path: Path
    name: str  # within the watched folder
    stamp: str


def start_watching(store: Store, folder: Path, take_present: bool = False) -> None:
    """The files that are there already are passed over, unless `take_present`. Content still joins only once."""
    store.actor.require("administer")
    require_usable(store, WATCHED, folder)
    present = [file.stamp for file in _files_in(folder)]
    with store.database.writing() as connection:
        connection.execute("DELETE FROM held_files")
        if take_present:
            connection.executemany("DELETE FROM watched_files WHERE hash = ?", zip(present))
        else:
            _remember(connection, present)
    choose_folder(store, WATCHED, folder)


def stop_watching(store: Store) -> None:
    choose_folder(store, WATCHED, None)
    with store.database.writing() as connection:
        connection.execute("DELETE FROM held_files")


def held_back(store: Store) -> int:
    """How many files came in a flood, and wait for `answer_flood`."""
    with store.database.reading() as connection:
        return int(connection.execute("SELECT total(files) FROM held_files WHERE NOT allowed").fetchone()[0])


def answer_flood(store: Store, add: bool) -> None:
    """The files that were held back join the worklist, or are passed over."""
    store.actor.require("change")
    with store.database.writing() as connection:
        detail = f"many files of the watched folder {'let in' if add else 'passed over'}"
        access_log.note(connection, store.actor, "configured", detail=detail)
        if add:
            connection.execute("UPDATE held_files SET allowed = 1")
        else:
            connection.execute("INSERT OR IGNORE INTO watched_files SELECT stamp FROM held_files WHERE NOT allowed")
            connection.execute("DELETE FROM held_files WHERE NOT allowed")


class Watcher:
    """Call `look` every few seconds."""

    def __init__(self, store: Store, clock: Callable[[], float] = time.monotonic) -> None:
        self._store, self._clock = store, clock
        # By our own clock, since a copied file keeps its old time, and a file server's clock may be off.
        self._unchanged_since: dict[str, float] = {}
        self._came_at: list[float] = []  # of each file that was lately taken or held back

    def look(self) -> bool:
        """Whether anything joined the worklist. Raises InputError if the folder can't be read."""
        folder = chosen_folder(self._store, WATCHED)
        if folder is None:
            return False
        with self._store.database.reading() as connection:
            taken = {stamp for (stamp,) in connection.execute("SELECT hash FROM watched_files")}
            held = dict(map(tuple, connection.execute("SELECT stamp, allowed FROM held_files")))
        untaken = [file for file in _files_in(folder) if file.stamp not in taken]
        now = self._clock()
        self._unchanged_since = {file.stamp: self._unchanged_since.get(file.stamp, now) for file in untaken}
        self._came_at = [moment for moment in self._came_at if now - moment < FLOOD_WINDOW_S]
        if gone := held.keys() - self._unchanged_since.keys():
            with self._store.database.writing() as connection:
                connection.executemany("DELETE FROM held_files WHERE stamp = ?", zip(gone))
        new = [file for file in untaken if file.stamp not in held]
        quiet = [file for file in new if self._quiet_s(file) >= QUIET_S]
        if len(self._came_at) + len(new) > ASK_ABOVE:
            self._hold({file.stamp: 1 for file in quiet})
            quiet = []
        joined = [self._take(file, allowed=False) for file in quiet]
        return any(joined + [self._take(file, allowed=True) for file in untaken if held.get(file.stamp)])

    def _quiet_s(self, file: _File) -> float:
        return self._clock() - self._unchanged_since[file.stamp]

    def _hold(self, counts: dict[str, int]) -> None:
        """Holds files back. `counts` gives the number of files in each, by its stamp."""
        if counts:
            with self._store.database.writing() as connection:
                connection.executemany("INSERT OR IGNORE INTO held_files VALUES (?, ?, 0)", counts.items())
            self._came_at += [self._clock()] * len(counts)

    def _take(self, file: _File, allowed: bool) -> bool:
        last_chance = self._quiet_s(file) >= GIVE_UP_S
        try:
            with file.path.open("rb") as stream:
                content = stream.read(MAX_BYTES + 1)
            check_bytes(len(content))
            if _stamp(file.path) != file.stamp or (_is_cut_short(content) and not last_chance):
                return False
            inside = files_from([(file.name, content)])
            if not allowed and len(self._came_at) + len(inside) > ASK_ABOVE:
                self._hold({file.stamp: len(inside)})
                return False
            found: Iterable[Arrival] = arrivals(inside, file.name)
        except OSError:
            if not last_chance:
                return False
            found = [Arrival(file.name, problem=_LOCKED)]
        except InputError as error:
            found = [Arrival(file.name, problem=str(error))]
        # In one step, so that a crash neither loses the file nor takes it twice.
        with self._store.database.writing() as connection:
            if not _remember(connection, [file.stamp]):
                return False
            for arrival in found:
                if arrival.problem or _remember(connection, [file_hash(arrival.content)]):
                    _drop_unfinished_version(connection, arrival)
                    add_arrival(connection, self._store.actor, arrival)
                    self._came_at += [] if allowed else [self._clock()]
        return True


def _files_in(folder: Path) -> Iterator[_File]:
    """With those in the folders inside it, since some carts make one for each patient."""
    require_readable(folder)
    count = 0
    for place, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not is_clutter(name))
        count += len(names)
        if count > MOST_FILES:
            raise InputError(f"The folder holds over {MOST_FILES:,} files; choose one that holds only the exports.")
        for path in (Path(place, name) for name in sorted(names)):
            wanted = not is_clutter(path.name) and not path.name.lower().endswith(_UNFINISHED_ENDINGS)
            if wanted and (stamp := _stamp(path)):
                yield _File(path, path.relative_to(folder).as_posix(), stamp)


def _stamp(path: Path) -> str | None:
    """None for what has gone, or is no ordinary file."""
    try:
        facts = path.stat()
    except OSError:
        return None
    if not stat.S_ISREG(facts.st_mode):
        return None
    return file_hash(os.fsencode(f"{path}:{facts.st_size}:{facts.st_mtime_ns}"))


def _is_cut_short(content: bytes) -> bool:
    # A workbook or zip shows by its last bytes whether it is whole. A text file can't.
    return not content or (content.startswith(b"PK") and not zipfile.is_zipfile(io.BytesIO(content)))


def _remember(connection: sqlite3.Connection, hashes: list[str]) -> bool:
    """Whether any was new."""
    return connection.executemany("INSERT OR IGNORE INTO watched_files VALUES (?)", zip(hashes)).rowcount > 0


def _drop_unfinished_version(connection: sqlite3.Connection, arrival: Arrival) -> None:
    # A cart that paused in mid-file has left a row with the first part. It goes, unless someone has opened it.
    connection.execute(
        """DELETE FROM worklist WHERE file_name = ? AND read_at IS NULL
            AND file_hash IN (SELECT hash FROM watched_files)
            AND (SELECT content = substr(?, 1, length(content)) FROM files WHERE hash = file_hash)""",
        (arrival.name, arrival.content),
    )
