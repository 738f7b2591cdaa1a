"""Setting, changing and removing the passphrase."""

import streamlit as st

from dashboard import lock
from dashboard.state import store
from dashboard.widgets.messages import after_rerun, note
from dashboard.widgets.picker import pick
from kinetics_core.errors import InputError
from kinetics_core.store.passphrase import RESET, SHORTEST, USUAL_IDLE_MINUTES

_IDLE_CHOICES: dict[float, str] = {minutes: f"{minutes} minutes" for minutes in (5, USUAL_IDLE_MINUTES, 30, 60)}


def show() -> None:
    passphrase = store().passphrase
    is_set = passphrase.is_set
    note(
        "A passphrase is set." if is_set else "Without one, any account on this computer can open the dashboard.",
        f"It locks the pages, and does not encrypt the data folder or backups. If it is forgotten, {RESET}.",
    )
    with st.form("passphrase", clear_on_submit=True, border=False, width=520):
        present = _secret("Present passphrase") if is_set else ""
        new, again = _secret("New passphrase", f"At least {SHORTEST} characters"), _secret("New passphrase, again")
        usual = passphrase.idle_minutes if is_set else USUAL_IDLE_MINUTES
        idle = pick("Lock when idle for", _IDLE_CHOICES, key="idle", default=usual) or usual
        with st.container(horizontal=True):
            setting = st.form_submit_button("Change the lock" if is_set else "Set the passphrase", type="primary")
            removing = is_set and st.form_submit_button("Remove the passphrase")
    if not setting and not removing:
        return
    if is_set:
        passphrase.check(present)
    if removing:
        passphrase.remove()
    elif new != again:
        raise InputError("The two entries of the new passphrase differ; type both again.")
    else:
        passphrase.set(new or present, idle)
    lock.lock_every_tab()
    lock.open_this_tab()
    after_rerun("done", "The passphrase is removed." if removing else "The passphrase is set.")
    st.rerun()


def _secret(label: str, placeholder: str | None = None) -> str:
    return st.text_input(label, type="password", placeholder=placeholder, autocomplete="off")
