import os
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date
from io import BytesIO
from pathlib import Path

import pytest

from kinetics_core import Corrections
from kinetics_core.store import schema
from kinetics_core.store.arrivals.intake import Intake
from kinetics_core.store.database import FILE_NAME, StoreError
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.store.filling import backup_of, everything, save

FORMAT_1 = Path(__file__).parent / "format-1.sqlite3"


def sql(store, statement):
    with closing(sqlite3.connect(store.folder / FILE_NAME)) as connection:
        return connection.execute(statement).fetchall()


@pytest.mark.skipif(os.name == "nt", reason="needs fork")
def test_two_hundred_kills_lose_no_confirmed_save(store):
    command = [sys.executable, "-m", "tests.store.saver", store.folder, "200"]
    lines = subprocess.run(
        command, capture_output=True, text=True, check=True, cwd=Path(__file__).parents[2]
    ).stdout.split()
    confirmed = {line for line in lines if line.isdigit()}
    assert confirmed and "journal" in lines  # some kills came after a save, and some in the middle of one
    store.patients.search()  # the store, not this test, must be the first to open what the last kill left
    assert confirmed <= {store.tests.get(id).case.comment for (id,) in sql(store, "SELECT id FROM tests")}
    assert sql(store, "PRAGMA integrity_check") == [("ok",)] and sql(store, "PRAGMA foreign_key_check") == []
    assert len({sql(store, f"SELECT count(*) FROM {table}")[0] for table in ("patients", "tests", "files")}) == 1


def test_saves_from_many_threads_all_arrive(store):
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda number: save(store, Identity(f"Patient {number}"), number), range(18)))
    assert len(store.patients.search()) == 18


def test_a_full_disk_gives_a_sentence_and_harms_nothing(store, monkeypatch):
    save(store)
    before, connect = everything(store), sqlite3.connect

    def with_no_room(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count=1")  # SQLite raises it to the present size, and no further
        return connection

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", with_no_room)
        with pytest.raises(StoreError, match="disk is full"):
            save(store, Identity("Berta"), 1)
    assert everything(store) == before
    assert save(store, Identity("Berta"), 1)


def test_a_store_from_a_newer_release_is_left_alone(store):
    save(store)
    backup = backup_of(store)
    sql(store, "PRAGMA user_version=99")
    before = (store.folder / FILE_NAME).read_bytes()
    for act in (store.patients.search, lambda: save(store, number=1), lambda: store.restore(BytesIO(backup))):
        with pytest.raises(StoreError, match="newer release"):
            act()
    assert (store.folder / FILE_NAME).read_bytes() == before
    with pytest.raises(StoreError, match="newer release"):
        Store(store.folder / "other").restore(BytesIO(before))


def test_a_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match="data folder can't be used"):
        Store(tmp_path / "file" / "data").patients.search()


@pytest.fixture
def first_format(store):
    store.folder.mkdir()
    shutil.copy(FORMAT_1, store.folder / FILE_NAME)
    return store


def test_a_store_of_the_first_format_opens_whole(first_format):
    store = first_format
    (patient,) = store.patients.search("simulated one")
    assert patient.identity == Identity("Simulated One Ωμέγα", "S-1", date(1959, 10, 2)) and patient.simulated
    first, second = (store.tests.get(test.id) for test in store.tests.of_patient(patient.id))
    assert (first.case.tested_on, second.case.comment) == (date(2025, 3, 24), "Slower than last year.")
    assert (second.case.corrections.recovery_start, second.case.details.ejection_fraction) == (878, 35)
    for test in (first, second):
        saved = test.report.values["off_slope"].estimate.value
        assert test.case.analyse().estimates["off_slope"].value == pytest.approx(saved, abs=0.7)
    assert store.settings.all()["clinic"] == "Simulated clinic" and store.settings.answers()["signature"].units
    assert [(each.file.name, each.switched_on) for each in store.references.saved()] == [("Simulated reference", False)]
    assert store.step_results.of_patient(patient.id)[0].pdf.startswith(b"%PDF")


def test_migrating_the_first_format_keeps_every_cell_and_leaves_the_new_entries_empty(first_format):
    store = first_format
    tables = [name for (name,) in sql(store, "SELECT name FROM sqlite_master WHERE type = 'table'")]
    tables.remove("patient_words")  # an index, which is made anew
    before = {table: sql(store, f"SELECT * FROM {table}") for table in tables}
    assert sql(store, "PRAGMA user_version") == [(1,)] and all(before.values())
    cases = [store.tests.get(id).case for id in store.tests.ids()]
    moved = [(row[0], 1, *row[-2:]) for row in before["tests"]]  # the references and results, which become version 1
    assert (
        sql(store, "SELECT test_id, number, reference_versions, results FROM report_versions ORDER BY rowid") == moved
    )
    before["tests"] = [(*row[:-3], "", "", "", None, None, "incremental", None) for row in before["tests"]]
    before["patients"] = [(*row, None) for row in before["patients"]]
    assert {table: sql(store, f"SELECT * FROM {table}") for table in tables} == before
    assert {(case.conclusion, case.corrections.kind, case.details.diagnosis) for case in cases} == {(None, None, None)}
    assert sql(store, "PRAGMA user_version") == [(3,)] and store.worklist.entries() == []
    for patient in store.patients.search():
        store.patients.delete(patient)
    assert sql(store, "SELECT * FROM files") == []


def test_a_store_of_the_second_format_opens_whole(store):
    store.folder.mkdir()
    shutil.copy(FORMAT_1.with_name("format-2.sqlite3"), store.folder / FILE_NAME)
    saved, unsaved, copy, broken, waiting = store.worklist.entries()
    test = store.tests.get(saved.saved_test)
    assert (test.case.conclusion.text, test.case.details.fev1_l) == ("Edited wording.", 2.5)
    assert test.case.corrections == Corrections(kind="incremental", vt1=1100, oscillatory_ventilation=False)
    case = store.worklist.get(unsaved.id)[1]
    assert unsaved.is_read and case.comment == "Not saved yet."
    assert case.analyse().phases.recovery.start == 930
    assert (copy.copy_of, broken.state, waiting.for_patient) == (unsaved.id, "failed", test.patient.id)
    assert store.settings.equation() == "friend2018"
    Intake(store).read(Intake(store).due())  # the waiting file, and the summaries of the earlier release
    assert [entry.summary.kind for entry in store.worklist.entries()[:2]] == ["incremental"] * 2
    assert store.worklist.entries()[-1].state == "ready"


def test_a_migration_runs_whole_or_not_at_all(first_format, monkeypatch):
    before, added = everything(first_format), "ALTER TABLE patients ADD COLUMN ward TEXT"
    with monkeypatch.context() as patch:
        patch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, (added, "not SQL")))
        with pytest.raises(sqlite3.OperationalError):
            first_format.patients.search()
    assert everything(first_format) == before
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, (added,)))
    assert everything(first_format) == before and sql(first_format, "SELECT ward FROM patients") == [(None,)] * 2
