"""Switching accounts on, one's own password, and an administrator's list of accounts."""

from collections.abc import Collection
from typing import NoReturn

import streamlit as st

from dashboard import lock, provider
from dashboard.lock_screen import own_password_form
from dashboard.state import store
from dashboard.widgets.messages import guarded, note, prose, rerun_saying
from dashboard.widgets.passwords import idle_choice, new_secret
from dashboard.widgets.picker import pick
from dashboard.widgets.tables import table
from kinetics_core.store.access.accounts import Account
from kinetics_core.store.actor import ROLES, Role

_ROLE_WORDS: dict[Role, str] = {
    "technician": "Technician: adds, corrects and prepares tests",
    "physician": "Physician: also signs reports, deletes tests and chooses norms",
    "administrator": "Administrator: manages accounts, the log and backups, and erases patients",
}
_FORM_WIDTH = 560


def show() -> None:
    own = lock.this_tab().account()
    if own is None:
        _first_account()
        return
    if store().actor.may("administer"):
        _administer(store().accounts.all())
    else:
        note("An administrator adds accounts and gives them their roles.")
    if own.password_hash:
        with st.expander("Change my password"), guarded():
            own_password_form(own)


def _first_account() -> None:
    prose("With accounts, everyone signs in, only a physician signs a report, and the log says who did what.")
    note("One person on one computer needs none. The first account is yours, and is an administrator's.")
    with st.form("first-account", border=False, width=_FORM_WIDTH):
        login, name = _names()
        roles: list[Role] = ["administrator", "physician"] if st.checkbox("I am a physician") else ["administrator"]
        password = new_secret("password", "first")
        if st.form_submit_button("Switch accounts on", type="primary"):
            lock.begin_visit(store().accounts.add(login, name, roles, password()))
            _done("Accounts are on, and you are signed in. Add the others here.")


def _administer(accounts: list[Account]) -> None:
    rows = [(each.name, each.login, ", ".join(each.roles), _way_in(each)) for each in accounts]
    table(("Name", "User name", "Roles", "Signs in"), rows)
    # The count of changes is in each key, so that a form is emptied only once it has been accepted.
    turn = st.session_state.setdefault("accounts-changed", 0)
    with st.expander("Add an account"), guarded():
        _add(f"add-{turn}")
    with st.expander("Change an account"), guarded():
        labels = {each.login: f"{each.name} ({each.login})" for each in accounts}
        chosen = pick("Account", labels, key="account", width=_FORM_WIDTH)
        if account := next((each for each in accounts if each.login == chosen), None):
            _change(account, f"change-{turn}-{account.login}")
    with st.expander("Idle time"), guarded(), st.form("idle-time", border=False):
        minutes = idle_choice(store().accounts.idle_minutes)
        if st.form_submit_button("Save the idle time"):
            store().accounts.set_idle_minutes(minutes)
            _done(f"Every desk now locks after {minutes:g} idle minutes.")


def _way_in(account: Account) -> str:
    if account.disabled:
        return "Disabled"
    if account.password_hash is None:
        return "Through the hospital"
    return "With a password that must be changed" if account.provisional else "With a password"


def _add(key: str) -> None:
    vouched = provider.claim is not None and st.toggle("Signs in through the hospital", True)
    with st.form(key, border=False, width=_FORM_WIDTH):
        login, name = _names(key, f"Their “{provider.claim}” at the hospital's provider" if vouched else None)
        roles = _roles((), key)
        password = None if vouched else new_secret("password", key)
        if password:
            note("They choose their own password when they first sign in.")
        if st.form_submit_button("Add the account", type="primary"):
            added = store().accounts.add(login, name, roles, password() if password else None)
            _done(f"{added.name} can now sign in as {added.login}.")


def _change(account: Account, key: str) -> None:
    with st.form(key, border=False, width=_FORM_WIDTH):
        name = st.text_input("Full name", account.name, key=f"{key}-name", autocomplete="off")
        roles = _roles(account.roles, key)
        disabled = st.checkbox("Disabled: signed out at once, and can't sign in", account.disabled, f"{key}-disabled")
        if st.form_submit_button("Save the account", type="primary"):
            _done(f"The account {store().accounts.update(account.login, name, roles, disabled).login} is changed.")
    if account.password_hash and account.login != store().actor.login:
        with st.form(f"{key}-password", border=False, width=_FORM_WIDTH):
            password = new_secret("password", key)
            if st.form_submit_button("Replace a forgotten password"):
                store().accounts.set_password(account.login, password())
                _done(f"{account.name} can sign in with this password, and must then choose another.")


def _names(key: str = "first", login_hint: str | None = None) -> tuple[str, str]:
    return (
        st.text_input("User name", key=f"{key}-login", placeholder=login_hint, autocomplete="off"),
        st.text_input("Full name", key=f"{key}-name", placeholder="As it stands under a report", autocomplete="off"),
    )


def _roles(held: Collection[Role], key: str) -> list[Role]:
    return [role for role in ROLES if st.checkbox(_ROLE_WORDS[role], role in held, f"{key}-{role}")]


def _done(text: str) -> NoReturn:
    st.session_state["accounts-changed"] = st.session_state.get("accounts-changed", 0) + 1
    rerun_saying(text)
