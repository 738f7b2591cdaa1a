import os
import signal
import sqlite3
import time
import tracemalloc
from contextlib import closing, suppress
from datetime import date, timedelta
from functools import partial
from io import BytesIO
from pathlib import Path

import pytest

from kinetics_core.cli import main as cli
from kinetics_core.errors import InputError
from kinetics_core.store import database
from kinetics_core.store.actor import Actor, NotAllowed
from kinetics_core.store.backups.backup import last_good_backup
from kinetics_core.store.backups.daily_backup import KEPT, back_up_if_due, start_daily_backups
from kinetics_core.store.database import FILE_NAME, StoreError
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.store.filling import backup_of, everything, save

FORMAT_1 = (Path(__file__).parent / "format-1.sqlite3").read_bytes()
BALLAST_BYTES = 6_000_000  # more than SQLite's cache holds, so that a restore writes to the store before it commits


def test_a_backup_restored_into_an_empty_folder_is_the_same(store, tmp_path):
    store.restore(BytesIO(FORMAT_1))
    save(store, number=5)
    copy = Store(tmp_path / "empty")
    assert copy.restore(BytesIO(backup_of(store))).kept is None
    assert everything(copy) == everything(store) and len(everything(copy)[0]) == 3
    assert [path.name for path in copy.folder.iterdir()] == [FILE_NAME]


def test_restoring_keeps_what_was_there(store, tmp_path):
    save(store)
    before = everything(store)
    kept = store.restore(BytesIO(FORMAT_1)).kept
    again = Store(tmp_path / "again")
    again.restore(BytesIO(kept.read_bytes()))
    assert everything(again) == before != everything(store)


@pytest.mark.parametrize(
    "spoil", [lambda whole: b"", lambda whole: b"text" * 999, lambda whole: whole[: len(whole) // 2]]
)
def test_a_bad_backup_changes_nothing(store, spoil):
    save(store)
    before = everything(store)
    with pytest.raises(StoreError, match="not a whole"):
        store.restore(BytesIO(spoil(backup_of(store))))
    assert everything(store) == before and {path.name for path in store.folder.iterdir()} == {
        FILE_NAME,
        "last-backup.txt",
    }


def test_a_damaged_store_says_so_and_can_be_restored_over(store):
    save(store)
    before, backup = everything(store), backup_of(store)
    (store.folder / FILE_NAME).write_bytes(b"garbage" * 999)
    with pytest.raises(StoreError, match="damaged"):
        store.patients.search()
    assert store.restore(BytesIO(backup)).kept.read_bytes().startswith(b"garbage") and everything(store) == before


def test_a_backup_never_overwrites_and_names_a_place_that_it_cannot_use(store, tmp_path):
    save(store)
    (tmp_path / "taken").write_text("Something else", encoding="utf-8")
    with pytest.raises(StoreError, match="exists already"):
        store.back_up(tmp_path / "taken")
    with pytest.raises(StoreError, match="can't be written"):
        store.back_up(tmp_path / "absent" / "backup")
    assert (tmp_path / "taken").read_text(encoding="utf-8") == "Something else"


@pytest.mark.parametrize(
    ("command", "lock"), [("restore", "BEGIN IMMEDIATE"), ("restore", "BEGIN EXCLUSIVE"), ("backup", "BEGIN EXCLUSIVE")]
)
def test_under_a_lock_the_command_gives_up_with_one_sentence(store, tmp_path, monkeypatch, capsys, command, lock):
    save(store)
    before, file = everything(store), tmp_path / "file"
    if command == "restore":
        file.write_bytes(FORMAT_1)
    monkeypatch.setattr(database, "PATIENCE_S", 0.05)
    monkeypatch.setattr("sys.argv", ["cpet-kinetics", "store", command, str(file), "--data-dir", str(store.folder)])
    with closing(sqlite3.connect(store.folder / FILE_NAME)) as other, pytest.raises(SystemExit) as stop:
        other.execute(lock)
        cli.main()
    (sentence,) = capsys.readouterr().err.splitlines()
    assert stop.value.code == 2 and sentence.startswith("Another program is using")
    assert everything(store) == before and len(list(store.folder.iterdir())) == 1


def spoil(store, sign):
    """Overwrites bytes of the store, at the place where `sign` stands."""
    path = store.folder / FILE_NAME
    path.write_bytes(path.read_bytes().replace(sign, b"?" * len(sign), 1))


@pytest.mark.parametrize("place", ["an index", "a cart's file"])
def test_a_damaged_store_gives_no_backup_and_the_command_says_so(store, tmp_path, monkeypatch, capsys, place):
    saved = save(store, Identity(record_number="R-90210"))
    spoil(store, b"R-90210" if place == "an index" else saved.case.source.content[-200:-180])
    monkeypatch.setattr("sys.argv", ["cpet", "store", "backup", str(tmp_path / "out"), "--data-dir", str(store.folder)])
    with pytest.raises(SystemExit) as stop:
        cli.main()
    assert stop.value.code == 2 and "damaged, so no backup was made" in capsys.readouterr().err
    assert not list(tmp_path.glob("out*")) and last_good_backup(store.database) is None


def test_daily_backups_keep_the_last_few_and_a_damaged_store_pushes_none_out(store, tmp_path):
    save(store, Identity(record_number="R-90210"))
    folder = tmp_path / "daily"
    with pytest.raises(InputError, match="can't be read"):
        start_daily_backups(store, folder)
    folder.mkdir()
    (folder / "holiday.jpg").touch()
    start_daily_backups(store, folder)
    days = [date.today() + timedelta(days=count) for count in range(KEPT + 3)]
    for day in sorted(days[:-1] * 2):
        back_up_if_due(store, day)
    last_good = last_good_backup(store.database)
    spoil(store, b"R-90210")
    with pytest.raises(StoreError, match="damaged"):
        back_up_if_due(store, days[-1])
    assert [path.stem[-10:] for path in sorted(folder.iterdir())] == [*map(str, days[2:-1]), "holiday"]
    assert last_good_backup(store.database) == last_good is not None


def test_accounts_come_with_a_backup_but_never_replace_those_that_are_there(store, tmp_path):
    store.accounts.add("ada", "Ada", ["administrator"], "three plain words")
    backup, new = backup_of(store), Store(tmp_path / "new")
    store.accounts.add("bob", "Bob", ["physician"], None)
    for each in (store, new):
        each.restore(BytesIO(backup))
    assert new.accounts.all() == store.accounts.all()[:1] and store.accounts.get("bob")
    assert b"argon2" not in new.database.path.read_bytes() and backup_of(new)


def test_only_an_administrator_backs_up_or_restores(store):
    backup, physicians = backup_of(store), Store(store.folder, Actor("P", frozenset({"physician"})))
    for act in (lambda: backup_of(physicians), lambda: physicians.restore(BytesIO(backup))):
        with pytest.raises(NotAllowed):
            act()


def large(folder, name):
    store = Store(folder)
    save(store, Identity(name))
    store.settings.set(ballast=os.urandom(BALLAST_BYTES))
    return store


def test_neither_holds_the_store_in_memory(tmp_path):
    store = large(tmp_path / "data", "Anna")
    tracemalloc.start()
    store.back_up(tmp_path / "backup")
    with (tmp_path / "backup").open("rb") as backup:
        store.restore(backup)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < BALLAST_BYTES / 2


def killed_at(sign, work):
    """Kills a process that does `work` as soon as `sign()` holds, and says whether that was before it had finished."""
    if (child := os.fork()) == 0:
        try:
            work()
        finally:
            os._exit(0)
    while os.waitpid(child, os.WNOHANG) == (0, 0):
        with suppress(FileNotFoundError):
            if sign():
                os.kill(child, signal.SIGKILL)
                return os.WIFSIGNALED(os.waitpid(child, 0)[1])
        time.sleep(0.0002)
    return False


def being_written(folder, pattern):
    return any(path.stat().st_size > BALLAST_BYTES / 3 for path in folder.glob(pattern))


@pytest.mark.skipif(os.name == "nt", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("stage", ["restoring-*.partial", "before-restore-*.partial", f"{FILE_NAME}-journal"])
def test_a_kill_at_each_stage_of_a_restore_leaves_the_earlier_store(tmp_path, stage):
    backup = backup_of(large(tmp_path / "other", "Berta"))
    for attempt in range(30):  # on a busy machine the moment can be missed
        store = large(tmp_path / str(attempt), "Anna")
        before = everything(store)
        killed_at(partial(being_written, store.folder, stage), partial(store.restore, BytesIO(backup)))
        if any(store.folder.glob(stage)) and being_written(store.folder, stage):
            break
    else:
        pytest.fail("No kill came at that stage")
    assert everything(store) == before
    store.restore(BytesIO(backup))
    assert store.patients.search("berta") and not any(store.folder.glob("*.partial*"))


@pytest.mark.skipif(os.name == "nt", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_kill_during_a_backup_leaves_nothing_that_passes_for_one(tmp_path):
    store = large(tmp_path / "data", "Anna")
    before, target = everything(store), tmp_path / "backup"
    for _ in range(30):
        target.unlink(missing_ok=True)
        killed_at(partial(being_written, tmp_path, "backup*"), partial(store.back_up, target))
        if any(tmp_path.glob("*.partial")):
            break
    assert any(tmp_path.glob("*.partial")) and not target.exists() and everything(store) == before
