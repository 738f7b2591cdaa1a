from dataclasses import replace
from io import BytesIO

import pytest

from kinetics_core import Corrections
from kinetics_core.cohort.batch_runner import CRASHED, UNEXPECTED
from kinetics_core.store.arrivals.intake import Intake
from kinetics_core.store.arrivals.worklist import Arrival
from kinetics_core.store.case import Case, EditedConclusion
from kinetics_core.store.database import ChangedElsewhere, StoreError
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.store.filling import ANNA, backup_of, constant_load_export, export, save, with_unknown_headings


def read_due(store):
    intake = Intake(store)
    intake.read(intake.due())
    return store.worklist.entries()


def dropped(store, *contents, for_patient=None):
    for number, content in enumerate(contents):
        store.worklist.add(Arrival(f"{number}.csv", content), for_patient)
    return read_due(store)


def on_disk(store):
    return b"".join(path.read_bytes() for path in store.folder.iterdir())


def two_tests():
    header, *rows = export().decode().split()
    return "\n".join([f"id,{header}", *(f"{name},{row}" for name in "AB" for row in rows)]).encode()


def test_every_file_gets_a_row_that_says_what_it_is(store):
    saved = save(store, number=1)
    files = export(Name="Berta"), b"%PDF-1.4", constant_load_export(), export(Name="Berta"), export(1)
    ramp, broken, step, copy, known, asking = dropped(store, *files, with_unknown_headings())
    assert (ramp.state, ramp.identity.name, ramp.summary.kind) == ("ready", "Berta", "incremental")
    assert (
        ramp.summary.conclusion == store.worklist.get(ramp.id)[1].analyse().report.conclusion and not ramp.summary.needs
    )
    assert broken.state == "failed" and "PDF" in broken.reason
    assert (step.state, step.summary.kind) == ("ready", "constant_load")
    assert (copy.state, copy.copy_of) == ("copy", ramp.id)
    assert (known.state, known.saved_test, known.identity) == ("copy", saved.id, ANNA)
    assert asking.state == "question"


def test_each_test_of_a_file_gets_its_row_and_the_file_goes_with_the_last(store):
    first, second = dropped(store, two_tests())
    assert [(each.test_name, each.state) for each in (first, second)] == [("A", "ready"), ("B", "ready")]
    store.worklist.discard(first)
    assert store.worklist.get(second.id)[1].source.read().test == "B"
    assert [(each.test_name, each.state) for each in dropped(store, two_tests())[1:]] == [("A", "ready"), ("B", "copy")]
    store.worklist.discard(*store.worklist.entries())
    assert b"vo2_ml_min" not in on_disk(store)


def test_corrections_outlast_a_restart_and_a_backup(store, tmp_path):
    (entry,) = dropped(store, export())
    corrections = Corrections(recovery_start=950, absent=("warmup",), kind="incremental", oscillatory_ventilation=False)
    case = replace(store.worklist.get(entry.id)[1], corrections=corrections, conclusion=EditedConclusion("A", "B"))
    store.worklist.update(entry, case)
    copy = Store(tmp_path / "copy")
    copy.restore(BytesIO(backup_of(store)))
    assert Store(store.folder).worklist.get(entry.id)[1] == copy.worklist.get(entry.id)[1] == case
    with pytest.raises(ChangedElsewhere):
        store.worklist.update(entry, replace(case, comment="From a stale tab"))


def test_a_summary_follows_corrections_and_the_clinics_equation_before_and_after_saving(store):
    def summary():
        return read_due(store)[0].summary

    (entry,) = dropped(store, export(Height="180 cm"))
    case = store.worklist.get(entry.id)[1]
    store.settings.set(predicted="friend2018")
    assert summary().conclusion == case.analyse(predicted="friend2018").report.conclusion != entry.summary.conclusion
    sexless = replace(case, details=replace(case.details, sex=None))
    store.worklist.update(entry, sexless)
    assert summary().needs == ("sex",)
    id = store.worklist.save(store.worklist.entries()[0], ANNA, sexless, sexless.analyse())
    assert summary().needs == ("sex",)
    store.tests.update(store.tests.get(id), case, case.analyse())
    assert summary().needs == ()


def test_a_saved_row_shows_its_stored_report_and_its_status_and_waits_while_it_is_prepared(store):
    (entry,) = dropped(store, export(Height="180 cm"))
    case = store.worklist.get(entry.id)[1]
    id = store.worklist.save(entry, ANNA, case, case.analyse())
    store.settings.set(predicted="friend2018")
    assert read_due(store)[0].summary.conclusion == entry.summary.conclusion
    rows = read_due(store)
    for step in (store.signing.prepare, lambda test: store.signing.sign(test, lambda report: b"%PDF", "Dr Who")):
        step(store.tests.get(id))
        rows += read_due(store)
    assert [(row.stage, row.is_finished) for row in rows] == [("draft", True), ("prepared", False), ("signed", True)]


def test_saving_moves_the_test_whole_or_not_at_all(store):
    (entry,) = dropped(store, export(Name="Unmistakable"))
    case = store.worklist.get(entry.id)[1]
    with pytest.raises(StoreError, match="needs a name"):
        store.worklist.save(entry, Identity(), case, case.analyse())
    assert store.worklist.entries() == [entry]
    saved = store.tests.get(store.worklist.save(entry, case.identity, case, case.analyse()))
    (row,) = store.worklist.entries()
    assert saved.case == case and (row.state, row.saved_test, row.identity.name) == ("saved", saved.id, "Unmistakable")
    store.patients.delete(saved.patient)
    assert store.worklist.entries() == [] and b"nmistakable" not in on_disk(store)


def test_discarding_leaves_no_trace_and_clearing_keeps_the_saved_test(store):
    saved = save(store, number=1)
    rows = dropped(store, export(Name="Unmistakable"), export(1))
    assert b"Unmistakable" in on_disk(store)
    store.worklist.discard(*rows)
    assert b"Unmistakable" not in on_disk(store) and store.tests.get(saved.id) == saved


def test_a_file_added_to_a_patient_takes_nothing_of_theirs_and_goes_with_them_only_if_it_names_them(store):
    patient = save(store, number=1).patient
    theirs = export(Name="Anna Mueller", Date_of_birth="1970-02-03")
    nameless, _ = dropped(store, export(), theirs, for_patient=patient.id)
    assert (nameless.identity, nameless.for_patient) == (Identity(), patient.id)
    assert store.patients.unsaved_tests(patient) == 1
    store.patients.delete(store.patients.get(patient.id))
    assert [each.id for each in store.worklist.entries()] == [nameless.id]


def test_reading_that_was_broken_off_goes_on_but_not_for_ever(store, monkeypatch):
    for number in range(2):
        store.worklist.add(Arrival("test.csv", export(number)))
    analyse = Case.analyse

    def stopping(case, *arguments):
        if case.source.content == export(0):
            raise KeyboardInterrupt
        return analyse(case, *arguments)

    monkeypatch.setattr(Case, "analyse", stopping)
    for _ in range(3):
        with pytest.raises(KeyboardInterrupt):
            read_due(store)
    read_due(store)
    assert [(each.state, each.reason) for each in store.worklist.entries()] == [("failed", CRASHED), ("ready", None)]


def test_a_fault_of_ours_keeps_the_row_and_logs_no_name(store, monkeypatch, caplog):
    monkeypatch.setattr(Case, "analyse", lambda case, *_: {}[case.details.name])
    (entry,) = dropped(store, export(Name="Anna"))
    assert (entry.reason, entry.has_file) == (UNEXPECTED, True)
    assert "KeyError" in caplog.text and "Anna" not in caplog.text
