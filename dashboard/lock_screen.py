"""What a locked tab shows in place of every page, and the button and the timer that lock it."""

import streamlit as st

from dashboard import gate, lock, provider
from dashboard.widgets.messages import (
    guarded_callback,
    message,
    note,
    rerun_saying,
    run_script,
    show_pending,
)
from dashboard.widgets.passwords import new_secret, secret_field
from kinetics_core.store.access.accounts import RECOVER, Account
from kinetics_core.store.access.passphrase import RESET

_CHECK_EVERY_S = 5
# Activity is what a person does in the page, dialogs included. What the page does on a timer is none.
_REPORT_ACTIVITY = """
const first = !window.visit;
window.visit = {token: given.token, toldAt: 0};
const tell = () => {
    if (Date.now() - visit.toldAt < 2000) return;
    visit.toldAt = Date.now();
    fetch(given.address, {method: "POST", headers: {[given.header]: visit.token}}).catch(() => {});
};
if (first) for (const kind of ["pointerdown", "keydown", "input", "wheel"])
    addEventListener(kind, tell, {capture: true, passive: true});
if (window.toldOf !== given.token) tell();
window.toldOf = given.token;"""


def admit_from_provider() -> None:
    with guarded_callback("lock"):
        if login := provider.just_vouched_for():
            lock.begin_visit(lock.accounts().sign_in_vouched_for(login))


def lock_screen() -> None:
    _, middle, _ = st.columns([1, 1.3, 1])
    with middle:
        if account := lock.this_tab().account():
            _ask_for_own_password(account)
        elif lock.needs_account():
            _ask_to_sign_in()
        else:
            _ask_for_passphrase()
    # It also makes the browser ask for the page anew after a restart of the server.
    _follow_the_lock(True)


def _ask_for_passphrase() -> None:
    def unlock() -> None:
        with guarded_callback("lock"):
            lock.passphrase().check(st.session_state["unlock-passphrase"])
            lock.begin_visit(None)

    st.title("CPET Kinetics is locked", anchor=False)
    with st.form("unlock", clear_on_submit=True, border=False):
        secret_field("Passphrase", key="unlock-passphrase")
        st.form_submit_button("Unlock", type="primary", on_click=unlock)
    show_pending("lock")
    note(f"If it is forgotten, {RESET}. No patient is lost by that.")


def _ask_to_sign_in() -> None:
    def sign_in() -> None:
        with guarded_callback("lock"):
            lock.begin_visit(lock.accounts().sign_in(st.session_state["login"], st.session_state["password"]))

    st.title("Sign in to CPET Kinetics", anchor=False)
    if not lock.accounts().in_use:
        message("problem", "There are no accounts; add one with “cpet-kinetics accounts add” on the server.")
        return
    if provider.claim and st.button("Sign in with your hospital account", type="primary", width="stretch"):
        st.login()
    with st.form("sign-in", clear_on_submit=True, border=False):
        st.text_input("User name", key="login", autocomplete="off")
        secret_field("Password", key="password")
        st.form_submit_button("Sign in", type="secondary" if provider.claim else "primary", on_click=sign_in)
    show_pending("lock")
    note(f"An administrator can give you a new password. If none can sign in, {RECOVER}.")


def _ask_for_own_password(account: Account) -> None:
    st.title("Choose your own password", anchor=False)
    note("Someone else chose the present one. What you do and sign here goes under your name.")
    with guarded_callback("lock"):
        own_password_form(account)
    show_pending("lock")
    st.button("Sign out", on_click=_sign_out, type="tertiary")


def own_password_form(account: Account) -> None:
    with st.form("own-password", clear_on_submit=True, border=False, width=520):
        present, new = secret_field("Present password"), new_secret("password")
        if not st.form_submit_button("Change my password", type="primary"):
            return
    lock.begin_visit(lock.accounts(account.actor).change_own_password(present, new()))
    rerun_saying("Your password is changed.")


def lock_button() -> None:
    tab = lock.this_tab()
    if account := tab.account():
        note(f"{account.name}, {' and '.join(account.roles)}")
        st.button("Sign out", icon=":material/logout:", on_click=_sign_out, width="stretch")
    elif lock.passphrase().is_set:
        st.button("Lock", icon=":material/lock:", on_click=lock.lock_every_tab, width="stretch")


def _sign_out() -> None:
    with guarded_callback("lock"):
        lock.sign_out()


def keep_watch() -> None:
    """For an open tab, also while there is no lock: one may be set from another tab."""
    _follow_the_lock(False)
    if visit := lock.this_tab().visit:
        run_script(_REPORT_ACTIVITY, token=visit.token, address=gate.ACTIVITY_PATH, header=gate.VISIT_HEADER)


@st.fragment(run_every=_CHECK_EVERY_S)
def _follow_the_lock(drawn_locked: bool) -> None:
    """Takes the page off the screen when the tab has been idle, or was locked from elsewhere."""
    if lock.is_locked() != drawn_locked:
        st.rerun()
