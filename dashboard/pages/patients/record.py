"""One saved patient: correct who it is, move or delete a test, merge a duplicate, or delete everything."""

from dataclasses import replace

import streamlit as st

from dashboard import navigation, views
from dashboard.pages.patients.withdrawn import reason_to_withdraw, withdrawn_reports
from dashboard.state import STEP_WORK, analysis_of, forget_deleted, recording_of, store
from dashboard.widgets import fields
from dashboard.widgets.dialogs import dialog
from dashboard.widgets.downloads import download
from dashboard.widgets.messages import guarded, note, prose, rerun_saying
from dashboard.widgets.picker import pick
from dashboard.widgets.saving import choose_owner, choose_patient, confirmed_same, is_ticked, offer_details
from dashboard.widgets.step_results import step_results
from kinetics_core.clinical.same_person import Seen
from kinetics_core.errors import InputError
from kinetics_core.patient import Patient
from kinetics_core.store.case import Case
from kinetics_core.store.people.duplicates import joined, merge
from kinetics_core.store.people.patients import Identity, SavedPatient
from kinetics_core.store.people.same_person import PERSONAL, between_patients
from kinetics_core.store.reports.saved_tests import SavedTest
from kinetics_core.store.step_results import SavedStepResult
from kinetics_core.text import counted, file_name, listed


@dialog("Patient record")
def record_dialog(key: str, patient: SavedPatient) -> None:
    prose(patient.label)
    identity, tests, steps, merging, deletion = st.tabs(
        ["Who it is", "Tests", "Constant-load results", "Merge", "Delete"]
    )
    with identity, guarded(), st.form(key, border=False):
        typed = fields.identity_fields(patient.identity, key)
        if st.form_submit_button("Save changes", type="primary"):
            _rename(patient, fields.identity_from(typed))
    with tests, guarded():
        _tests(patient, key)
        withdrawn_reports(patient, key)
    with steps, guarded():
        if not step_results(patient, lambda result: _delete_result(patient, result, key)):
            note("None saved. They are made on the Constant load page.")
    with merging, guarded():
        _merge(patient, f"{key}-merge")
    with deletion, guarded():
        _delete_patient(patient, key)


def _rename(patient: SavedPatient, identity: Identity) -> None:
    store().patients.update(patient, identity)
    _follow_in_step_work(patient.identity, identity)
    rerun_saying("The patient's details are changed.")


def _follow_in_step_work(old: Identity, new: Identity) -> None:
    work = st.session_state.get(STEP_WORK)
    if work is not None and work.owner == old:
        work.owner = new


def _tests(patient: SavedPatient, key: str) -> None:
    labels = dict(reversed(views.labels_of(store().tests.of_patient(patient.id)).items()))
    id = pick("Test", labels, key=f"{key}-test", default=next(iter(labels))) if labels else None
    test = store().tests.get(id) if id else None
    if test is None:
        note("None saved.")
        return
    with st.container(horizontal=True):
        if st.button("Open this test"):
            navigation.go_to("review", test.id)
        stem, dot, extension = test.case.source.file_name.rpartition(".")
        name = file_name(stem or extension, extension=extension if dot and extension.isalnum() else "txt")
        download("Original file", test.case.source.content, name, what="original file", test_id=test.id)
    # The keys below hold the test's id, so that a tick or a click never carries over to another test.
    with st.expander("Move to another patient"), guarded():
        _move(test, labels[test.id], f"{key}-move-{test.id}")
    with st.expander("Delete this test"), guarded():
        prose(f"This deletes the test of {labels[test.id]}.")
        reason = reason_to_withdraw(test, f"{key}-{test.id}")
        if _confirmed("Delete the test", "Yes, delete this test and its file, for good", f"{key}-{test.id}"):
            store().tests.delete(test, reason)
            _deleted(f"The test is deleted: {labels[test.id]}.")


def _move(test: SavedTest, label: str, key: str) -> None:
    has_earlier = len(store().tests.versions(test.id)) > 1
    prose(f"This moves the test of {label}{', and deletes its earlier versions' if has_earlier else ''}.")
    if has_earlier:
        store().actor.require("delete")
    # Its present patient is the wrong one, so only the file says whose it is, and what else it knows is in doubt.
    in_file = _details_in_file(test)
    question = "These are not in its file, and may be this patient's. Tick those that hold for the test."
    kept = offer_details(test.case.details, in_file, question, f"{key}-keep", PERSONAL)
    case = replace(test.case, details=replace(test.case.details, **kept)).belonging_to(Identity.of(in_file))
    case = _with_ticked_words(case, f"{key}-keep")
    owner_of = choose_owner(Seen(case.details, case.tested_on), test.patient.simulated, key, besides=test.patient.id)
    reason = reason_to_withdraw(test, key)
    if st.button("Move the test", type="primary", key=f"{key}-button"):
        case = case.belonging_to(owner_of.identity)  # their date of birth may give the age
        other_methods = views.saved_view(test).is_by_other_methods
        store().tests.move(test, owner_of(), case, analysis_of(case), reason, other_methods)
        also = " It now has today's methods and settings, so values may have changed." if other_methods else ""
        rerun_saying(f"The test is moved.{also}")


def _with_ticked_words(case: Case, key: str) -> Case:
    if case.conclusion or case.comment:
        prose("The physician wrote this for the present patient. Tick what holds for the test.")
    if case.conclusion and not is_ticked("Edited conclusion", case.conclusion.text, f"{key}-conclusion"):
        case = replace(case, conclusion=None)
    if case.comment and not is_ticked("Comment", case.comment, f"{key}-comment"):
        case = replace(case, comment="")
    return case


def _details_in_file(test: SavedTest) -> Patient:
    try:
        return recording_of(test.case.source, test.case.details.mass_kg).patient
    except InputError:
        return Patient()


def _merge(duplicate: SavedPatient, key: str) -> None:
    prose("If this person was saved twice, choose their other record. It gets all that is here, and this one goes.")
    alike = store().patients.resembling(duplicate.identity)
    kept = choose_patient(alike, duplicate.simulated, key, besides=duplicate.id)
    if not isinstance(kept, SavedPatient):
        return
    same = confirmed_same(between_patients(store(), duplicate.id, kept.id), f"{key}-{kept.id}", "This record")
    prose(f"The merged patient will be {joined(kept.identity, duplicate.identity).label}.")
    if st.button("Merge the two records", type="primary", key=f"{key}-{kept.id}", disabled=not same) and same:
        merge(store().database, duplicate, kept)
        _follow_in_step_work(duplicate.identity, joined(kept.identity, duplicate.identity))
        rerun_saying("The two records are merged.")


def _delete_result(patient: SavedPatient, result: SavedStepResult, key: str) -> None:
    question = f"Yes, delete the result above ({result.tested_on or 'no date'}) and its files, for good"
    if _confirmed("Delete the result", question, f"{key}-step-{result.id}"):
        store().step_results.delete(result.id)
        work = st.session_state.get(STEP_WORK)
        if work is not None and work.result and work.owner == patient.identity:
            work.result.saved = False  # so that it can be saved again
        _deleted("The result is deleted.")


def _delete_patient(patient: SavedPatient, key: str) -> None:
    parts = [counted(patient.tests, "test")]
    if signed := sum(test.status in ("signed", "amended") for test in store().tests.of_patient(patient.id)):
        parts.append(counted(signed, "signed report"))
    if results := store().step_results.of_patient(patient.id):
        parts.append(counted(len(results), "constant-load result"))
    if unsaved := store().patients.unsaved_tests(patient):
        parts.append(f"{counted(unsaved, 'file')} on the worklist")
    prose(f"This deletes {patient.identity.label}, with {listed(parts)}.")
    if _confirmed(
        "Delete this patient", "Yes, delete the patient with all tests and files, for good", f"{key}-patient"
    ):
        store().patients.delete(patient)
        _deleted("The patient is deleted.", patient.identity)


def _confirmed(button: str, question: str, key: str) -> bool:
    sure = st.checkbox(question, key=f"{key}-sure")
    return st.button(button, key=f"{key}-delete", disabled=not sure, icon=":material/delete:") and sure


def _deleted(text: str, patient: Identity | None = None) -> None:
    forget_deleted(patient)
    rerun_saying(f"{text} Backups made earlier still hold it.")
