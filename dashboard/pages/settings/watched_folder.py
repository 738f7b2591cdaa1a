"""Choosing the folder that the cart exports to."""

import streamlit as st

from dashboard.state import store
from dashboard.widgets import fields
from dashboard.widgets.messages import note, prose, rerun_saying
from kinetics_core.store.arrivals.watched_folder import ASK_ABOVE, QUIET_S, start_watching, stop_watching
from kinetics_core.store.folders import WATCHED, chosen_folder


def show() -> None:
    note(
        f"While the program runs, each new file in the folder joins the worklist once it has not changed for {QUIET_S} "
        f"seconds. If over {ASK_ABOVE} come at once, the Patients page asks first. The folder itself is never changed."
    )
    if folder := chosen_folder(store(), WATCHED):
        prose(f"Watching {folder}")
        if st.button("Stop watching"):
            stop_watching(store())
            st.rerun()
        return
    with st.form("watch", border=False):
        folder = fields.folder("The folder's whole path")
        take_present = st.checkbox("Also add the files that are there now")
        if st.form_submit_button("Watch this folder", type="primary"):
            start_watching(store(), folder, take_present)
            rerun_saying("The folder is being watched.")
