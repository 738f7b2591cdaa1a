import shutil
from dataclasses import replace
from datetime import date
from io import BytesIO
from pathlib import Path

import pytest

from kinetics_core import Patient
from kinetics_core.clinical.same_person import Seen
from kinetics_core.store.actor import Actor, NotAllowed
from kinetics_core.store.arrivals.worklist import Arrival
from kinetics_core.store.database import FILE_NAME, ChangedElsewhere, StoreError
from kinetics_core.store.people.duplicates import merge
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.people.same_person import against_patient, between_patients
from kinetics_core.store.store import Store
from tests.made import MAN
from tests.store.filling import ANNA, backup_of, export, save

DAY = date(2025, 9, 1)
STEP = {"files": [], "result": {}, "summary": "", "tested_on": None, "simulated": True, "pdf": b""}


def against(store, details, patient_id):
    return [misfit.field for misfit in against_patient(store, Seen(details, DAY), patient_id)]


def test_the_record_and_every_test_are_consulted(store):
    young = save(store, Identity("Young", None, date(1996, 1, 1)), details=Patient()).patient
    assert against(store, Patient(age=85), young.id) == ["age"]
    tall = save(store, Identity("Tall"), 1, details=Patient(height_cm=195), tested_on=date(2024, 1, 1)).patient
    save(store, tall.id, 2, details=Patient())
    assert against(store, Patient(height_cm=170), tall.id) == ["height_cm"]


def test_a_woman_stays_one_without_any_saved_test(store):
    only = save(store, details=replace(MAN, sex="f"))
    store.tests.delete(only)
    researched = store.step_results.add(Identity("Berta"), **STEP, sex="f")
    assert against(store, Patient(sex="m"), only.patient.id) == against(store, Patient(sex="m"), researched) == ["sex"]
    save(store, only.patient.id)  # it was the first entry that was wrong
    assert against(store, Patient(sex="m"), only.patient.id) == []


@pytest.mark.parametrize(
    ("identity", "queries"),
    [
        (Identity("Jörg Müller"), ["Mueller", "muller joerg", "mue"]),
        (Identity("Joerg Mueller"), ["Müller", "muller"]),
        (Identity("Pat O'Brien"), ["obrien", "O’Brien", "brien", "o brien"]),
        (Identity("Pat OBrien"), ["O'Brien"]),
        (Identity("Eva van der Berg-Smit"), ["vanderberg", "berg smit", "Berg-Smit", "smit, eva"]),
        (Identity(record_number="A-0012"), ["A0012", "a-0012", "a 12", "0012", "a12"]),
        (Identity(record_number="A0012"), ["A-0012"]),
    ],
)
def test_search_finds_other_spellings(store, identity, queries):
    save(store, identity), save(store, Identity("Someone Else", "B-7"), 1)
    for query in queries:
        assert [each.identity for each in store.patients.search(query)] == [identity], query


@pytest.mark.parametrize("spelling", ["a-0012", "A0012", "A 12"])
def test_a_record_number_is_taken_in_every_spelling(store, spelling):
    save(store, Identity(record_number="A-0012")), save(store, Identity(record_number="A-0120"), 1)
    with pytest.raises(StoreError, match="has this record number"):
        save(store, Identity(record_number=spelling), 2)


def test_the_patients_of_an_older_store_are_found_by_the_new_spellings(tmp_path):
    shutil.copy(Path(__file__).with_name("format-2.sqlite3"), tmp_path / FILE_NAME)
    patients = Store(tmp_path).patients
    identity = next(each.identity for each in patients.search() if " " in (each.identity.name or ""))
    assert [each.identity for each in patients.search(identity.name.replace(" ", ""))] == [identity]


def test_a_merge_hands_everything_over_and_fills_what_the_kept_record_lacks(store):
    kept, duplicate = save(store, Identity("Anna Mueller")), save(store, ANNA, 1, details=replace(MAN, mass_kg=120))
    store.step_results.add(duplicate.patient.id, **STEP)
    store.worklist.add(Arrival("new.csv", export(2)), duplicate.patient.id)
    assert [each.field for each in between_patients(store, duplicate.patient.id, kept.patient.id)] == ["mass_kg"]
    with pytest.raises(NotAllowed):
        merge(Store(store.folder, Actor("P", frozenset({"physician"}))).database, duplicate.patient, kept.patient)
    merge(store.database, duplicate.patient, kept.patient)
    (patient,) = store.patients.search("4711")
    assert (patient.id, patient.identity, patient.tests) == (kept.patient.id, replace(ANNA, name="Anna Mueller"), 2)
    assert len(store.step_results.of_patient(patient.id)) == 1 and store.worklist.entries()[0].for_patient == patient.id
    assert store.patients.search() == [patient]


def test_a_signed_report_goes_through_a_merge_and_a_backup_unchanged_and_leaves_a_trace(store, tmp_path):
    kept, duplicate = save(store).patient, save(store, Identity("Hanna"), 1)
    store.signing.sign(duplicate, lambda report: b"%PDF signed", "Dr Who")
    merge(store.database, duplicate.patient, kept)
    copy = Store(tmp_path / "copy")
    copy.restore(BytesIO(backup_of(store)))
    test = copy.tests.get(duplicate.id)
    assert (test.patient.id, test.report.patient.name, copy.signing.pdf(test.id, 1)) == (
        kept.id,
        "Hanna",
        b"%PDF signed",
    )
    assert [line.test_id for line in copy.log.search("moved")] == [test.id] and copy.log.search("merged")


def test_a_merge_is_refused_if_a_test_came_since_the_two_were_compared(store):
    kept, duplicate = save(store).patient, save(store, Identity("Anna"), 1).patient
    save(store, duplicate.id, 2)
    with pytest.raises(ChangedElsewhere):
        merge(store.database, duplicate, kept)
