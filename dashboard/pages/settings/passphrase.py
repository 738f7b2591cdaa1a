"""Setting, changing and removing the passphrase."""

import streamlit as st

from dashboard import lock
from dashboard.state import store
from dashboard.widgets.messages import note, rerun_saying
from dashboard.widgets.passwords import idle_choice, new_secret, secret_field
from kinetics_core.store.access.passphrase import RESET
from kinetics_core.store.access.secrets_file import USUAL_IDLE_MINUTES


def show() -> None:
    if lock.needs_account():
        note("Everyone signs in to an account, so no passphrase is asked for.")
        return
    passphrase = store().passphrase
    is_set = passphrase.is_set
    note(
        "A passphrase is set." if is_set else "Without one, anyone who uses this computer can open the dashboard.",
        f"It locks the pages, and does not encrypt the data folder or backups. If it is forgotten, {RESET}.",
    )
    with st.form("passphrase", clear_on_submit=True, border=False, width=520):
        present = secret_field("Present passphrase") if is_set else ""
        new = new_secret("passphrase")
        idle = idle_choice(passphrase.idle_minutes if is_set else USUAL_IDLE_MINUTES)
        with st.container(horizontal=True):
            setting = st.form_submit_button("Change the lock" if is_set else "Set the passphrase", type="primary")
            removing = is_set and st.form_submit_button("Remove the passphrase")
    if not setting and not removing:
        return
    if is_set:
        passphrase.check(present)
    if removing:
        passphrase.remove()
    else:
        passphrase.set(new() or present, idle)
        lock.begin_visit(None)
    done = "removed" if removing else "set"
    store().log.note("configured", detail=f"passphrase {done}")
    rerun_saying(f"The passphrase is {done}.")
