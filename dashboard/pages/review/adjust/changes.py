"""Making a correction, and taking it back. The steps to undo are this tab's; what is in force is the test's."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard import views
from dashboard.views import View
from dashboard.widgets import fields
from dashboard.widgets.messages import guarded_callback, show_pending
from kinetics_core.errors import InputError

Changes = Mapping[str, Any]  # by the fields of `Corrections`


def correct(view: View, changes: Changes) -> None:
    """Raises InputError for a correction that can't be right, and then changes nothing."""
    before = _now(view, changes)
    if before != changes:
        _apply(view, changes)
        _steps(view).append((before, changes))
    _clear_fields(view)


def can_undo(view: View) -> bool:
    return bool(_steps(view))


def undo(view: View) -> None:
    if not can_undo(view):  # a second click, which came before the button was greyed out
        return
    before, after = _steps(view)[-1]
    if _now(view, after) != after:
        _steps(view).clear()
        raise InputError("That correction has since been changed elsewhere; take it back in the list of corrections.")
    _apply(view, before)
    _steps(view).pop()
    _clear_fields(view)


def _now(view: View, changes: Changes) -> Changes:
    return {name: getattr(view.case.corrections, name) for name in changes}


def _apply(view: View, changes: Changes) -> None:
    views.change(view, replace(view.case, corrections=replace(view.case.corrections, **changes)))


def _steps(view: View) -> list[tuple[Changes, Changes]]:
    return st.session_state.setdefault(view.key("undo"), [])


def form_key(view: View, name: str) -> str:
    """It changes with each correction, so that no field keeps a number that was refused or taken back."""
    return f"{view.key(name)}-{st.session_state.get(view.key('corrected'), 0)}"


def _clear_fields(view: View) -> None:
    st.session_state[view.key("corrected")] = st.session_state.get(view.key("corrected"), 0) + 1


def numbers_form(view: View, name: str, labels: dict[str, str], empty: dict[str, str], button: str) -> None:
    """A field for each of the corrections in `labels`. `empty` is what each field says while nothing is entered."""
    key = form_key(view, name)

    def apply() -> None:
        with guarded_callback(name):
            typed = {field: st.session_state[f"{key}-{field}"] for field in labels}
            correct(view, {field: fields.typed_number(typed[field], label) for field, label in labels.items()})

    with st.form(key, border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for field, label in labels.items():
                fields.number_field(label, getattr(view.case.corrections, field), f"{key}-{field}", empty[field])
            st.form_submit_button(button, on_click=apply)
        show_pending(name)
