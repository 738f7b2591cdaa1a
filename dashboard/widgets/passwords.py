"""The fields that the passphrase and the accounts share."""

from collections.abc import Callable

import streamlit as st

from dashboard.widgets.picker import pick
from kinetics_core.errors import InputError
from kinetics_core.store.access.secrets_file import SHORTEST, USUAL_IDLE_MINUTES

_IDLE_CHOICES: dict[float, str] = {minutes: f"{minutes} minutes" for minutes in (5, USUAL_IDLE_MINUTES, 30, 60)}


def secret_field(label: str, placeholder: str | None = None, key: str | None = None) -> str:
    return st.text_input(label, type="password", placeholder=placeholder, key=key, autocomplete="off")


def new_secret(kind: str, key: str = "own") -> Callable[[], str]:
    """Asks for it twice. The function that is returned gives it, or raises InputError if the two differ."""
    new = secret_field(f"New {kind}", f"At least {SHORTEST} characters", f"{key}-new-{kind}")
    again = secret_field(f"New {kind}, again", key=f"{key}-again-{kind}")

    def typed() -> str:
        if new != again:
            raise InputError(f"The two entries of the new {kind} differ; type both again.")
        return new

    return typed


def idle_choice(now: float) -> float:
    return pick("Lock when idle for", _IDLE_CHOICES, key="idle", default=now, width=250) or now
