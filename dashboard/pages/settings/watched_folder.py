"""Choosing the folder that the cart exports to."""

from pathlib import Path

import streamlit as st

from dashboard.state import store
from dashboard.widgets.messages import after_rerun, note, prose
from kinetics_core.store.watched_folder import QUIET_S, start_watching, stop_watching, watched_folder


def show() -> None:
    note(
        f"While the program runs, each new file in the folder joins the worklist once it has not changed for {QUIET_S} "
        "seconds. Files that came while it was stopped join when it starts. The folder itself is never changed."
    )
    if folder := watched_folder(store()):
        prose(f"Watching {folder}")
        if st.button("Stop watching"):
            stop_watching(store())
            st.rerun()
        return
    with st.form("watch", border=False):
        typed = st.text_input("The folder's whole path", autocomplete="off")
        take_present = st.checkbox("Also add the files that are there now")
        if st.form_submit_button("Watch this folder", type="primary"):
            # Windows puts quotes round a path that is copied.
            start_watching(store(), Path(typed.strip().strip('"')), take_present)
            after_rerun("done", "The folder is being watched.")
            st.rerun()
