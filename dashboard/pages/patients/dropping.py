"""Dropped files go on the worklist. A single test then opens at once."""

from collections.abc import Collection, Iterable, Sequence

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from dashboard import navigation, views
from dashboard.catching_up import FEW
from dashboard.state import store
from dashboard.widgets.dialogs import dialog
from dashboard.widgets.messages import after_rerun, message, prose
from dashboard.widgets.progress import progress_bar
from dashboard.widgets.upload import read_asking
from kinetics_core.clinical.same_person import Seen, named_fields
from kinetics_core.cohort.batch_files import files_from
from kinetics_core.errors import InputError
from kinetics_core.store.arrivals.intake import Intake, arrivals
from kinetics_core.store.arrivals.worklist import Arrival, Entry
from kinetics_core.store.case import Case, Source
from kinetics_core.store.database import StoreError, new_token
from kinetics_core.store.people.patients import SavedPatient
from kinetics_core.store.people.same_person import against_patient
from kinetics_core.text import counted

ANSWERING = "worklist-answering"  # the id of the row whose question is unfolded
_ZONE, _TAKEN = "drop-zone", "drop-zone-taken"
_HELP = "Workbooks or text files, just as the cart wrote them, or a zip of them. They stay on this computer."


def drop_zone() -> None:
    with st.container(key="export"):
        uploads = _uploader("Drop in the cart's exports: one test, or a whole morning's", "page")
    if not uploads:
        return
    try:
        _take(uploads)
    except StoreError as error:
        if len(uploads) > 1:
            raise
        _open_without_store(uploads[0], error)


@dialog("Add a test")
def add_test_dialog(key: str, patient: SavedPatient) -> None:
    prose(f"For {patient.identity.label}. You will see the test before it is saved to them.")
    if uploads := _uploader("Drop in the cart's export", key):
        _take(uploads, patient)


def read_now(ids: Collection[str]) -> None:
    """The rows that this user waits for. Many are left to the background."""
    waiting = [entry for entry in store().worklist.entries() if entry.id in ids and entry.state == "waiting"]
    if 0 < len(waiting) <= FEW:
        with progress_bar("Reading the files") as progress:
            Intake(store()).read(waiting, progress)


def _uploader(label: str, place: str) -> list[UploadedFile]:
    key = f"{_ZONE}-{place}-{st.session_state.get(_ZONE)}"
    return st.file_uploader(label, accept_multiple_files=True, key=key, help=_HELP)


def _take(uploads: Sequence[UploadedFile], meant: SavedPatient | None = None) -> None:
    earlier = {entry.id for entry in store().worklist.entries()}
    # A click can break this run off and start it again, so what has been kept is noted.
    taken: set[str] = st.session_state.setdefault(_TAKEN, set())
    for upload in uploads:
        if upload.file_id not in taken:
            for arrival in _arrivals(upload):
                store().worklist.add(arrival, meant.id if meant else None)
            taken.add(upload.file_id)
    st.session_state[_ZONE] = new_token()  # a new key empties the drop zone
    read_now({entry.id for entry in store().worklist.entries()} - earlier)
    added = [entry for entry in store().worklist.entries() if entry.id not in earlier]
    if meant:
        _warn_of_strangers(added, meant)
    if len(added) == 1:
        _open(added[0])
    elif added:
        after_rerun("done", f"{counted(len(added), 'row')} joined the worklist.")
    st.rerun()


def _warn_of_strangers(added: Sequence[Entry], meant: SavedPatient) -> None:
    # Saving asks again. Until then, the test carries nothing of that patient.
    for entry in added:
        if misfits := against_patient(store(), Seen(entry.details, entry.tested_on), meant.id):
            doubt = f"they disagree on {named_fields(misfits)}"
            after_rerun("warning", f"{entry.file_name} may not be a test of {meant.identity.label}: {doubt}.")


def _arrivals(upload: UploadedFile) -> Iterable[Arrival]:
    try:
        return arrivals(files_from([(upload.name, upload.getvalue())]), upload.name)
    except InputError as error:
        return [Arrival(upload.name, problem=str(error))]


def _open(entry: Entry) -> None:
    id = entry.saved_test or entry.copy_of or entry.id
    if entry.state == "copy":
        store().worklist.discard(entry)
        held = "its saved test" if entry.saved_test else "the one on the worklist"
        after_rerun("info", f"This file was uploaded before, so {held} is shown.")
    if views.view_of(id):
        navigation.go_to("review", id)
    st.session_state[ANSWERING] = id


def _open_without_store(upload: UploadedFile, error: StoreError) -> None:
    # The test can still be read and printed.
    warning = f"{error} Until then, this test is lost when the program stops."
    if read := read_asking(Source(upload.getvalue(), upload.name), f"upload-{upload.file_id}"):
        draft = views.new_draft(Case.of(*read))
        after_rerun("warning", warning)
        navigation.go_to("review", draft)
    message("warning", warning)
