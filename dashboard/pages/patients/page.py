"""The drop zone, the worklist, saved patients and the demo patients."""

from html import escape

import streamlit as st

from dashboard import navigation, views
from dashboard.pages.patients.dropping import add_test_dialog, drop_zone
from dashboard.pages.patients.record import record_dialog
from dashboard.pages.patients.worklist import worklist
from dashboard.state import store
from dashboard.widgets.messages import SIMULATED_TAG, guarded, note
from dashboard.widgets.patient_bar import patient_bar
from kinetics_core.simulate.demos import DEMOS
from kinetics_core.store.people.patients import PAGE, SavedPatient


def show() -> None:
    with st.container(), guarded():
        if view := views.current_view():
            patient_bar(view)
    st.title("Patients", anchor=False)
    with st.container(), guarded():
        drop_zone()
    with st.container(), guarded():
        worklist()
    with st.container(), guarded():
        _saved_patients()
    _demos()


def _demos() -> None:
    st.subheader("Demo patients", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        for name, demo in DEMOS.items():
            if st.button(demo.title, key=f"demo-{name}"):
                navigation.go_to("review", views.demo_id(name))
        note("Simulated, to try the program on. They are never saved.")


def _saved_patients() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Saved patients", anchor=False, width="content")
        hint = "Search by name, record number, date of birth or of a test"
        query = st.text_input("Search", placeholder=hint, label_visibility="collapsed", autocomplete="off")
    patients = store().patients.search(query)
    if not patients:
        note(
            "No one matches. Try the first letters of a name."
            if query.strip()
            else "None yet. Open a test, then press Save."
        )
    for patient in sorted(patients, key=lambda patient: patient.simulated):
        _row(patient)
    if len(patients) == PAGE:
        note(f"Only {PAGE} are listed. Search to find the others.")


def _row(patient: SavedPatient) -> None:
    identity = patient.identity
    with st.container(horizontal=True, vertical_alignment="center", key=f"patient-{patient.id}"):
        tag = SIMULATED_TAG if patient.simulated else ""
        facts = " · ".join([*identity.particulars, patient.tests_in_words])
        name = escape(identity.name or "No name")
        st.html(f'<div class="prose"><b>{name}</b> {tag}<div class="note">{escape(facts)}</div></div>')
        opened = st.button("Open", key=f"open-{patient.id}", disabled=not patient.tests)
        if opened and (tests := store().tests.of_patient(patient.id)):
            navigation.go_to("review", tests[-1].id)
        if st.button("Add a test", key=f"add-{patient.id}"):
            add_test_dialog(patient)
        if st.button("Record", key=f"manage-{patient.id}", help="Edit, move a test, or delete"):
            store().log.note("opened", patient_id=patient.id, detail="record")
            record_dialog(patient)
