"""Backs up and restores a store of 3 GiB by the command line, and kills each once. Needs macOS or Linux, and 20 GB."""

import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from benchmarks.timing import Row, print_rows
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.simulate.demos import DEMOS
from kinetics_core.store.case import Case, Source
from kinetics_core.store.database import FILE_NAME, file_hash
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store

_TESTS, _FILE_BYTES = 512, 6 * 2**20
_NEEDED_BYTES = 20 * 10**9  # the store, its backup, the checked copy, SQLite's journal and two stores set aside
_KILL_AT_BYTES = 2**30
_MOST_MB, _MOST_WAIT_S = 500, 30


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        if shutil.disk_usage(folder).free < _NEEDED_BYTES:
            print(f"Left out: the large store needs {_NEEDED_BYTES // 10**9} GB free in {folder}.", file=sys.stderr)
            return
        store, backup = Store(folder / "data"), folder / "backup"
        _add_tests(store, _TESTS)
        backed_up, size = _contents(store), f"{store.size / 2**30:.1f} GiB"

        _kill_when_large(_start(store, "backup", backup), folder, "backup*")
        whole = _contents(store) == backed_up and not backup.exists()
        yield _verdict("Kill during the backup", "the store as before, and no backup", whole)
        for partial in folder.glob("*.partial"):
            partial.unlink()
        yield _memory(f"Back up {size}", _start(store, "backup", backup))

        _add_tests(store, 1)
        later = _contents(store)
        yield _under_a_lock(store, backup)
        _kill_when_large(_start(store, "restore", backup), store.folder, f"{FILE_NAME}-journal")
        yield _verdict("Kill while the restore overwrites the store", "the store as before", _contents(store) == later)
        yield _memory(f"Restore {size}", _start(store, "restore", backup))
        yield _verdict("The restored store", "every test and file of the backup", _contents(store) == backed_up)


def _add_tests(store: Store, count: int) -> None:
    """Each has random bytes in place of a large export."""
    source = Source(tidy_csv(DEMOS["nyha2"].recording()).encode(), "simulated.csv")
    case = Case.of(source, source.read())
    analysis = case.analyse()
    for number in range(count):
        large = replace(source, content=os.urandom(_FILE_BYTES))
        store.tests.add(Identity(f"Simulated {number}"), replace(case, source=large), analysis)


def _contents(store: Store) -> dict[str, str]:
    tests = filter(None, map(store.tests.get, store.tests.ids()))
    return {test.id: file_hash(test.case.source.content) for test in tests}


def _start(store: Store, command: str, file: Path) -> subprocess.Popen[bytes]:
    arguments = ["store", command, str(file), "--data-dir", str(store.folder)]
    return subprocess.Popen([sys.executable, "-m", "kinetics_core.cli.main", *arguments])


def _memory(work: str, process: subprocess.Popen[bytes]) -> Row:
    _, status, usage = os.wait4(process.pid, 0)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    met = status == 0 and megabytes < _MOST_MB
    return Row(f"{work}, peak memory", "", f"{megabytes:.0f} MB", f"under {_MOST_MB} MB", met)


def _under_a_lock(store: Store, backup: Path) -> Row:
    with closing(sqlite3.connect(store.database.path)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        start = time.perf_counter()
        code = _start(store, "restore", backup).wait()
        seconds = time.perf_counter() - start
    measured, target = f"exit {code} after {seconds:.0f} s", f"exit 2 within {_MOST_WAIT_S} s"
    return Row("Restore while another program writes", "", measured, target, code == 2 and seconds < _MOST_WAIT_S)


def _kill_when_large(process: subprocess.Popen[bytes], folder: Path, pattern: str) -> None:
    while not any(path.stat().st_size > _KILL_AT_BYTES for path in folder.glob(pattern)):
        if process.poll() is not None:
            raise RuntimeError("The command ended before it could be killed")
        time.sleep(0.02)
    process.kill()
    process.wait()


def _verdict(work: str, target: str, met: bool) -> Row:
    return Row(work, "", "as expected" if met else "not as expected", target, met)


if __name__ == "__main__":
    print_rows(rows())
