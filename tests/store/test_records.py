import os
from dataclasses import replace
from datetime import date

import pytest

from kinetics_core import Corrections, Patient, to_json
from kinetics_core.files.hints import ReadHints
from kinetics_core.outputs.ramp.json_and_csv import report_json
from kinetics_core.store.database import FILE_NAME, ChangedElsewhere, StoreError
from kinetics_core.store.people import search_index
from kinetics_core.store.people.duplicates import merge
from kinetics_core.store.people.patients import Identity
from kinetics_core.version import VERSION
from tests.made import AWKWARD, MAN
from tests.store.filling import ANNA, another_case, save


def test_a_saved_test_comes_back_whole(store):
    details = replace(MAN, nyha=2, ejection_fraction=35, beta_blocker=True, stop_reason=AWKWARD)
    case, _ = another_case(
        details=details, corrections=Corrections(recovery_start=955, absent=("warmup",)), comment=AWKWARD
    )
    analysis = case.analyse()
    saved = store.tests.get(store.tests.add(Identity(AWKWARD), case, analysis))
    assert saved.case == case.belonging_to(Identity(AWKWARD))
    stored = report_json(saved.report)
    assert stored["parameters"] == to_json(analysis)["parameters"] and stored["physician"]["comment"] == AWKWARD
    assert stored["patient"] == saved.case.details.as_json() and saved.report.basis.version == VERSION
    assert saved.report.basis.references["off_slope"].startswith("Derived from Wagner")


@pytest.mark.skipif(os.name == "nt", reason="Windows protects the user's folder by its own rules")
def test_only_its_user_can_read_the_store(store):
    save(store)
    assert [path.stat().st_mode & 0o777 for path in (store.folder, store.folder / FILE_NAME)] == [0o700, 0o600]


@pytest.mark.parametrize("query", ["mul", "MÜLLER an", "anna", "4711", "1970-02-03", ""])
def test_search_ignores_case_accents_and_order(store, query):
    save(store)
    assert [each.identity for each in store.patients.search(query)] == [ANNA]
    assert store.patients.search("anna schmidt") == store.patients.search("%' OR 1") == []


def test_a_record_number_is_found_without_its_leading_zeros(store):
    saved = save(store, Identity(record_number="000000331"))
    assert store.patients.search("331") == store.patients.search("000000331") == [saved.patient]


def test_a_file_is_recognised_under_another_name(store):
    case, analysis = save(store).case, another_case()[1]
    with pytest.raises(StoreError, match="already saved"):
        store.tests.add(Identity("Someone else"), replace(case, source=replace(case.source, file_name="b")), analysis)
    assert len(store.patients.search()) == 1


def test_a_name_alone_never_merges_two_patients(store):
    first, second = save(store, Identity("Anna Müller")), save(store, Identity("Anna Müller"), 1)
    assert first.patient.id != second.patient.id and len(store.patients.resembling(ANNA)) == 2
    assert not ANNA.is_surely(Identity("Anna Müller")) and not ANNA.is_surely(replace(ANNA, record_number="1"))
    assert ANNA.is_surely(Identity("MULLER, Anna", None, ANNA.birth_date))


def test_a_record_number_belongs_to_one_patient(store):
    save(store)
    with pytest.raises(StoreError, match="record number"):
        save(store, Identity("Berta", "4711"), 1)


def test_simulated_and_real_tests_stay_apart(store):
    simulated = save(store, details=replace(MAN, nyha=2))
    case, analysis = another_case(1, details=replace(MAN, nyha=3))
    real = replace(analysis, recording=replace(analysis.recording, simulated=False))
    with pytest.raises(StoreError, match="Simulated and real"):
        store.tests.add(simulated.patient.id, case, real)
    store.tests.add(Identity("Berta"), case, real)
    assert [each.nyha for each in store.tests.latest_with_a_class()] == [3]


def test_editing_moving_and_the_order_of_tests(store):
    late = save(store, tested_on=date(2026, 1, 1))
    early = save(store, late.patient.id, 1)
    assert [each.id for each in store.tests.of_patient(late.patient.id)] == [early.id, late.id]
    store.patients.update(early.patient, replace(ANNA, name="Anna Schmidt"))
    assert store.tests.get(late.id).case.details.name == "Anna Schmidt" and store.patients.search("muller") == []
    store.tests.move(early, Identity("Berta"))
    assert store.tests.get(early.id).case.details.name == "Berta" and store.patients.get(late.patient.id).tests == 1


def test_a_stale_tab_can_neither_overwrite_nor_delete(store):
    stale, analysis = save(store), another_case()[1]
    store.tests.update(stale, replace(stale.case, comment="first"), analysis)
    save(store, stale.patient.id, 1)
    for act in (
        lambda: store.tests.update(stale, replace(stale.case, comment="second"), analysis),
        lambda: store.tests.move(stale, Identity("Berta")),
        lambda: store.tests.delete(stale),
        lambda: store.patients.delete(stale.patient),
    ):
        with pytest.raises(ChangedElsewhere):
            act()
    assert store.tests.get(stale.id).case.comment == "first" and len(store.patients.search()) == 1


def test_deleting_leaves_no_trace_in_the_file(store):
    saved = save(store, Identity("Unmistakable"), comment="Telltale remark")
    step = {"files": [("a.csv", b"step bytes")], "result": {}, "summary": "Step summary", "tested_on": None}
    store.step_results.add(saved.patient.id, **step, simulated=True, pdf=b"%PDF printout")
    traces = (b"nmistakable", b"Telltale", saved.case.source.content[:200], b"step bytes", b"printout")
    assert all(trace in (store.folder / FILE_NAME).read_bytes() for trace in traces)
    store.patients.delete(store.patients.get(saved.patient.id))
    assert not any(trace in path.read_bytes() for path in store.folder.iterdir() for trace in traces)


def test_answers_about_a_header_are_remembered(store):
    hints = ReadHints({"vo2": "Oxygen", "work_rate": None}, {"vo2": "L/min"})
    store.settings.remember_answer("signature", hints)
    assert store.settings.answers() == {"signature": hints}


def test_age_follows_from_the_dates_and_a_misfit_is_named():
    born = date(1970, 6, 2)
    assert another_case(details=Patient(birth_date=born))[0].analyse().patient.age == 54
    assert "does not fit" in " ".join(another_case(details=Patient(birth_date=born, age=45))[0].analyse().warnings)


def test_three_records_of_one_number_from_an_old_store_are_merged(store):
    ids = [save(store, Identity("Anna"), number).patient.id for number in range(3)]
    with store.database.writing() as connection:
        connection.executemany(
            "UPDATE patients SET record_number = ? WHERE id = ?", zip(("A-1", "a-1", "A1"), ids, strict=True)
        )
        search_index.index_everyone(connection)
    for id in ids[1:]:
        merge(store.database, store.patients.get(id), store.patients.get(ids[0]))
    assert [(each.identity.record_number, each.tests) for each in store.patients.search()] == [("A-1", 3)]
