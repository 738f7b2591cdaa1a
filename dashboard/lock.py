"""Who is at this browser tab, if anyone. Without a passphrase, anyone may be.

The permission is kept on the server, with the tab's session. A cookie would be sent to every other program that
serves pages on this computer.
"""

import time
from dataclasses import dataclass

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from kinetics_core.errors import InputError
from kinetics_core.store.actor import ANYONE, Actor
from kinetics_core.store.database import StoreError, new_token
from kinetics_core.store.store import Store

TAB = "lock-tab"
# A tab is open only within the period in which it was unlocked. Starting a new one locks them all.
_period = new_token()


class Locked(InputError):
    def __init__(self) -> None:
        super().__init__("The dashboard was locked, so nothing was changed; do it again.")


@dataclass
class Tab:
    opened_in: str | None = None
    active_at: float = 0.0

    def actor(self) -> Actor | None:
        """None while it is locked."""
        passphrase = Store().passphrase
        if not passphrase.is_set:
            return ANYONE
        try:
            # By the wall clock, which goes on while the computer sleeps.
            idle = abs(time.time() - self.active_at) >= 60 * passphrase.idle_minutes
        except StoreError:
            return None
        return None if idle or self.opened_in != _period else ANYONE


def this_tab() -> Tab:
    """Code that runs for no tab gets one that was never unlocked."""
    if get_script_run_ctx(suppress_warning=True) is None:
        return Tab()
    return st.session_state.setdefault(TAB, Tab())


def actor() -> Actor:
    present = this_tab().actor()
    if present is None:
        raise Locked
    return present


def is_locked() -> bool:
    return this_tab().actor() is None


def note_activity() -> None:
    this_tab().active_at = time.time()


def unlock(typed: str) -> None:
    """Raises InputError unless it is the passphrase."""
    Store().passphrase.check(typed)
    open_this_tab()


def open_this_tab() -> None:
    this_tab().opened_in = _period
    note_activity()


def lock_every_tab() -> None:
    global _period
    _period = new_token()
