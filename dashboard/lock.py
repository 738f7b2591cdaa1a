"""Who is at each browser tab, if anyone. With neither accounts nor a passphrase, anyone may be.

A visit lasts from signing in or unlocking until it is ended or has been idle. It lives in this process alone.
"""

import secrets
import time
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from kinetics_core.errors import InputError
from kinetics_core.store.access.accounts import Account, Accounts
from kinetics_core.store.access.passphrase import Passphrase
from kinetics_core.store.access_log import AccessLog
from kinetics_core.store.actor import ANYONE, Actor
from kinetics_core.store.database import FILE_NAME, Database, StoreError, data_folder

TAB = "lock-tab"
serves_other_desks = False  # then nobody gets in without an account, even if the accounts are removed


class Locked(InputError):
    def __init__(self) -> None:
        super().__init__("The dashboard had locked, so your last change was not made; make it again.")


@dataclass
class DeskVisit:
    login: str | None  # None for the passphrase
    stamp: str  # of the account or the passphrase, when the visit began
    active_at: float
    token: str = field(default_factory=secrets.token_urlsafe, repr=False)

    def is_open(self) -> bool:
        """Once it is not, it never is again."""
        if self.token in _visits and not self._holds():
            _visits.pop(self.token, None)
        return self.token in _visits

    def _holds(self) -> bool:
        try:
            if needs_account():
                account = accounts().get(self.login or "")
                stamp, idle_minutes = account and account.stamp, accounts().idle_minutes
            else:
                stamp, idle_minutes = passphrase().stamp, passphrase().idle_minutes
        except StoreError:
            return False
        # By the wall clock, which goes on while the computer sleeps.
        return stamp == self.stamp and abs(time.time() - self.active_at) < 60 * idle_minutes


@dataclass
class Tab:
    visit: DeskVisit | None = None
    test_in_log: str | None = None  # the test in view, once its opening has been logged

    def account(self) -> Account | None:
        """Of who is signed in here."""
        visit = self.visit
        return accounts().get(visit.login) if visit and visit.login and visit.is_open() else None

    def actor(self) -> Actor | None:
        """None while the tab is locked."""
        if needs_account():
            account = self.account()
            return account.actor if account and not account.provisional else None
        return ANYONE if not passphrase().is_set or (self.visit and self.visit.is_open()) else None


_visits: dict[str, DeskVisit] = {}  # by token
_tabs: WeakValueDictionary[str, Tab] = WeakValueDictionary()  # by the id of Streamlit's session


# These do without `Store`, which would load the whole analysis before the server could listen.
def accounts(actor: Actor = ANYONE) -> Accounts:
    return Accounts(_database(actor))


def passphrase() -> Passphrase:
    return Passphrase(data_folder())


def _database(actor: Actor) -> Database:
    return Database(data_folder() / FILE_NAME, actor)


def needs_account() -> bool:
    return serves_other_desks or accounts().in_use


def this_tab() -> Tab:
    """Code that runs for no tab gets one that was never unlocked."""
    context = get_script_run_ctx(suppress_warning=True)
    if context is None:
        return Tab()
    if TAB not in st.session_state:
        st.session_state[TAB] = _tabs[context.session_id] = Tab(_visits.get(st.context.cookies.get(cookie_name(), "")))
    return st.session_state[TAB]


def cookie_name() -> str:
    """The cookie carries an account's visit through a reload. A browser keeps no two ports' cookies apart."""
    return f"cpet-visit-{st.get_option('server.port')}"


def actor() -> Actor:
    present = this_tab().actor()
    if present is None:
        raise Locked
    return present


def is_locked() -> bool:
    return this_tab().actor() is None


def admits_session(session_id: str) -> bool:
    tab = _tabs.get(session_id)
    return tab is not None and tab.actor() is not None


def note_activity(token: str) -> DeskVisit | None:
    """Starts the idle time of that visit anew, if it is still open."""
    visit = _visits.get(token)
    if visit is None or not visit.is_open():
        return None
    visit.active_at = time.time()
    return visit


def begin_visit(account: Account | None) -> None:
    """For an account that has just proved itself, or with None for the passphrase."""
    tab = this_tab()
    login, stamp = (account.login, account.stamp) if account else (None, passphrase().stamp)
    if tab.visit and tab.visit.login not in (None, login):
        _clear_tab()
    for earlier in list(_visits.values()):
        earlier.is_open()  # forgets those whose browser was simply closed
    tab.visit, tab.test_in_log = DeskVisit(login, stamp, time.time()), None
    _visits[tab.visit.token] = tab.visit


def sign_out() -> None:
    """In every tab of this browser. It happens whether or not it can be logged."""
    tab = this_tab()
    account = tab.account()
    if tab.visit:
        _visits.pop(tab.visit.token, None)
    _clear_tab()
    if account:
        AccessLog(_database(account.actor)).note("signed out")


def lock_every_tab() -> None:
    _visits.clear()


def _clear_tab() -> None:
    """Leaves nothing of one person's work for the next."""
    for key in set(st.session_state) - {TAB}:
        del st.session_state[key]
    st.query_params.pop("test", None)
