"""Backing the store up, and restoring it."""

import tempfile
from datetime import date
from pathlib import Path

import streamlit as st

from dashboard.state import forget_deleted, store
from dashboard.widgets.messages import after_rerun, guarded, message, note

_LARGEST_DOWNLOAD_BYTES = 300_000_000  # a download is held in memory, several times over


def show() -> None:
    note(f"Everything that is saved stays on this computer, in {store().folder}.")
    left, right = st.columns(2, gap="large")
    with left, guarded():
        note("A backup is one file with all patients, the worklist, references and settings. It is not encrypted.")
        _offer_backup()
    with right, guarded():
        count = st.session_state.setdefault("restores", 0)
        upload = st.file_uploader("Restore a backup", key=f"backup-{count}")
        if upload is not None:
            note("This replaces everything that is saved here. What is here now is kept in a file beside it.")
            if st.button("Replace the store by this backup", type="primary"):
                kept = store().restore(upload)
                forget_deleted()
                st.session_state["restores"] += 1
                after_rerun(
                    "done", "The backup is restored." + (f" The earlier store is kept as {kept}." if kept else "")
                )
                st.rerun()


def _offer_backup() -> None:
    name = f"cpet-kinetics-backup-{date.today()}.sqlite3"
    if store().size > _LARGEST_DOWNLOAD_BYTES:
        command = f'cpet-kinetics store backup {name} --data-dir "{store().folder}"'
        message("info", f"The store is too large for a download. Back it up with this command:\n{command}")
    elif st.button("Make a backup", icon=":material/archive:"):
        st.download_button("Download the backup", _backup(name), name, on_click="ignore", type="primary")


def _backup(name: str) -> bytes:
    """It passes through the data folder, since the system's temporary folder may not be on an encrypted disk."""
    store().folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=store().folder) as folder:
        store().back_up(Path(folder, name))
        return Path(folder, name).read_bytes()
