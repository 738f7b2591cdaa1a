"""Backing the store up, by hand or daily, and restoring it."""

import tempfile
from contextlib import suppress
from datetime import date
from pathlib import Path

import streamlit as st

from dashboard import watching
from dashboard.state import forget_deleted, store
from dashboard.widgets import fields
from dashboard.widgets.downloads import download
from dashboard.widgets.messages import guarded, message, note, prose, rerun_saying
from kinetics_core.errors import InputError
from kinetics_core.store.backups.backup import last_good_backup
from kinetics_core.store.backups.daily_backup import KEPT, start_daily_backups
from kinetics_core.store.folders import BACKUP, after_restore, choose_folder, chosen_folder
from kinetics_core.text import local_time

_LARGEST_DOWNLOAD_BYTES = 300_000_000  # a download is held in memory, several times over


def show() -> None:
    store().actor.require("administer")
    note(f"A backup is one file with all that is kept in {store().folder}. It is checked, and is not encrypted.")
    status = st.container()
    # Each has its own guard, so that a damaged store can still be restored.
    for part in (_download, _daily, _restore):
        with st.container(), guarded():
            part()
    with status:
        last = last_good_backup(store().database)
        prose(f"The last good backup is of {local_time(last)}." if last else "No backup is on record.")
        if watching.BACKUP.problem:
            message("warning", watching.BACKUP.problem)


def _download() -> None:
    name = f"cpet-kinetics-backup-{date.today()}.sqlite3"
    if store().size > _LARGEST_DOWNLOAD_BYTES:
        command = f'cpet-kinetics store backup {name} --data-dir "{store().folder}"'
        message("info", f"The store is too large for a download. Back it up daily, or with this command:\n{command}")
    else:
        download("Download a backup", lambda: _backup(name), name, what="backup", icon=":material/download:")


def _backup(name: str) -> bytes:
    """A new backup's bytes. It is made in the data folder, since the temporary one may not be on an encrypted disk."""
    store().folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=store().folder) as folder:
        store().back_up(Path(folder, name))
        return Path(folder, name).read_bytes()


def _daily() -> None:
    if folder := chosen_folder(store(), BACKUP):
        prose(f"On each day that the program runs, a backup goes to {folder}. The last {KEPT} are kept.")
        if st.button("Stop the daily backups"):
            choose_folder(store(), BACKUP, None)
            _changed("The daily backups are stopped. Those that were made stay.")
        return
    with st.form("daily-backup", border=False):
        folder = fields.folder("A folder for daily backups, best on another disk")
        if st.form_submit_button("Back up daily", type="primary"):
            start_daily_backups(store(), folder)
            _changed("Today's backup is in that folder.")


def _restore() -> None:
    count = st.session_state.setdefault("restores", 0)
    upload = st.file_uploader("Restore a backup", key=f"backup-{count}")
    if upload is None:
        return
    note("This replaces everything that is saved here. What is here now is kept in a file beside it.")
    if st.button("Replace the store by this backup", type="primary"):
        restored = store()  # the backup may bring accounts, and nobody is signed in then
        outcome = restored.restore(upload)
        st.session_state["restores"] += 1
        with suppress(InputError):
            forget_deleted()
        _changed(after_restore(restored, outcome))


def _changed(text: str) -> None:
    watching.BACKUP.problem = None
    rerun_saying(text)
