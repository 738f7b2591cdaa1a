"""The folder into which signed reports go for the hospital's record, and what waits for it."""

from pathlib import Path

import streamlit as st

from dashboard import navigation, watching
from dashboard.state import store
from dashboard.widgets import fields
from dashboard.widgets.messages import guarded_callback, message, note, rerun_saying
from dashboard.widgets.picker import pick
from kinetics_core.outputs.records.formats import FORMATS
from kinetics_core.outputs.records.routing import Routing
from kinetics_core.store.folders import require_usable
from kinetics_core.store.reports.outbox import FOLDER_SETTING, OutboxSettings, Parcel
from kinetics_core.text import local_time

_ROUTING = {
    "sending_application": "Sending application",
    "sending_facility": "Sending facility",
    "receiving_application": "Receiving application",
    "receiving_facility": "Receiving facility",
    "assigning_authority": "Who assigns the record numbers",
    "pdf_spelling": "How HL7 marks the PDF",
}
_MOST_LISTED = 10


def show() -> None:
    note(
        "Each report that is signed from now on is written once into this folder, for the hospital's interface engine. "
        "No report goes without a record number, nor one of a simulated patient. Leave the folder empty for no outbox."
    )
    _waiting(store().outbox.waiting())
    kept = store().outbox.settings()
    with st.form("outbox", border=False):
        typed = st.text_input("The folder's whole path", kept.folder, autocomplete="off")
        titles = {id: format.title for id, format in FORMATS.items()}
        format = pick("Format", titles, key="outbox-format", default=kept.format) or kept.format
        with st.expander("Names in the messages"):
            names = {
                id: fields.text(label, getattr(kept.routing, id), f"outbox-{id}") for id, label in _ROUTING.items()
            }
        if st.form_submit_button("Save the outbox", type="primary"):
            store().actor.require("administer")
            folder = typed.strip().strip('"')  # Windows puts quotes round a path that is copied
            if folder and folder != kept.folder:
                require_usable(store(), FOLDER_SETTING, Path(folder))
            store().outbox.set_up(OutboxSettings(folder, format, Routing.from_settings(names)))
            watching.send_now()
            rerun_saying("Signed reports go to the outbox." if folder else "No report goes to an outbox.")


def _waiting(parcels: list[Parcel]) -> None:
    for parcel in parcels[:_MOST_LISTED]:
        signed = local_time(parcel.queued_at)
        message("warning", f"A report that was signed on {signed} waits. {parcel.problem or ''}")
        with st.container(horizontal=True, vertical_alignment="center"):
            navigation.link("report", "Open it", parcel.test_id)
            if parcel.unsure:
                st.button("It has arrived", key=f"arrived-{parcel.id}", on_click=_settle, args=(parcel, True))
                st.button("Send it again", key=f"again-{parcel.id}", on_click=_settle, args=(parcel, False))
            if parcel.held:
                st.button("Don't send it", key=f"cancel-{parcel.id}", on_click=_cancel, args=(parcel,))
    if len(parcels) > _MOST_LISTED:
        note(f"And {len(parcels) - _MOST_LISTED} more.")


def _cancel(parcel: Parcel) -> None:
    with guarded_callback():
        store().outbox.cancel(parcel)


def _settle(parcel: Parcel, arrived: bool) -> None:
    with guarded_callback():
        store().outbox.settle(parcel, arrived)
        watching.send_now()
