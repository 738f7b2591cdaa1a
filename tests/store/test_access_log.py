import csv
import sqlite3
from contextlib import closing
from datetime import date, timedelta
from io import BytesIO, StringIO

import pytest

from kinetics_core.store.access_log import as_csv
from kinetics_core.store.actor import NotAllowed
from kinetics_core.store.database import StoreError
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.store.filling import ANNA, another_case, backup_of, export, save
from tests.store.staff import acting_as, add_staff
from tests.store.test_worklist import dropped


@pytest.fixture
def opened(store):
    """A saved test that the technician has opened."""
    add_staff(store)
    test = save(store)
    acting_as(store, "tech").log.note("opened", test_id=test.id)
    return test


@pytest.mark.parametrize("statement", ["DELETE FROM access_log", "UPDATE access_log SET name = 'Another'"])
def test_a_line_can_be_neither_changed_nor_removed(store, opened, statement):
    with closing(sqlite3.connect(store.database.path)) as connection, pytest.raises(sqlite3.IntegrityError):
        connection.execute(statement)


def test_only_an_administrator_searches_it_by_words_and_days(store, opened):
    with pytest.raises(NotAllowed):
        acting_as(store, "doc").log.search()
    search, today, day = acting_as(store, "admin").log.search, date.today(), timedelta(days=1)
    (line,) = search("MÜLLER technician", today, today)
    assert (line.action, line.patient, line.tested_on) == ("opened", "Anna Müller, 4711", "2025-06-01")
    assert search(most=1) == [line]
    assert search("müller physician") == search("", today + day) == search("", None, today - day) == []


def test_an_erased_patient_leaves_the_trace_and_not_the_name(store, opened):
    store.patients.delete(store.patients.search()[0])
    (line,) = store.log.search(f"opened {opened.patient.id}")
    assert line.patient.startswith("No longer here") and b"Anna" not in store.database.path.read_bytes()


def test_lines_from_before_a_test_was_saved_find_its_patient(store):
    (entry,) = dropped(store, export())
    store.log.note("opened", test_id=entry.id)
    assert store.log.search("opened")[0].patient == "Not saved: 0.csv"
    store.worklist.save(entry, ANNA, *another_case())
    (line,) = store.log.search("opened müller")
    assert line.tested_on == "2025-06-01"


def test_a_restore_takes_nothing_from_it(store, opened):
    backup = backup_of(store)
    acting_as(store, "doc").log.note("exported", test_id=opened.id, detail="PDF")
    before = store.log.search()
    store.restore(BytesIO(backup))
    assert [line for line in store.log.search() if line.action != "restored"] == before
    assert len(store.log.search("restored")) == 1


def test_a_name_stays_text_in_the_export(store):
    store.log.note("opened", test_id=save(store, Identity('=1+1, "x"')).id)
    assert next(csv.DictReader(StringIO(as_csv(store.log.search("opened")))))["patient"] == '\'=1+1, "x"'


def test_what_cannot_be_logged_is_refused_only_with_accounts(store, opened):
    store.database.path.write_bytes(b"damaged" * 1000)
    Store(store.folder).log.note("exported")
    with pytest.raises(StoreError):
        acting_as(store, "doc").log.note("exported")
