"""What kind of test this is: the question where that is unsure, and the way on for a test that is no ramp."""

import streamlit as st

from dashboard.pages.review.adjust.changes import correct, form_key
from dashboard.views import View
from dashboard.widgets.messages import guarded_callback, message
from dashboard.widgets.picker import pick
from kinetics_core.breaths.kind import KIND_WORDS
from kinetics_core.recording import TestKind

_ANSWERS: dict[TestKind, str] = {kind: words for kind, words in KIND_WORDS.items() if kind != "unknown"}


def ask_for_kind(view: View) -> None:
    """Asks once; the answer stays with the test."""
    if view.report.kind != "unknown":
        return
    message("info", "What kind of test was this? Only an incremental test is compared with the norms.")
    with st.container(horizontal=True):
        for kind, words in _ANSWERS.items():
            st.button(words, key=view.key(f"kind-{kind}"), on_click=_take_kind, args=(view, kind))


def lead_on(view: View) -> None:
    """For a test that is no ramp: the page that analyses it, and a way to say that it is one after all."""
    if view.report.kind in ("incremental", "unknown") or view.outdated is None:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        opened = view.report.kind != "rest" and st.button("Open in Constant load", type="primary")
        if view.is_correctable:
            kind_picker(view)
    if opened:
        # Imported here, so that Test review does not wait for the constant-load methods.
        from dashboard.pages.constant_load.opening import open_on_constant_load

        open_on_constant_load(view.case.source, view.analysis.recording)


def kind_picker(view: View) -> None:
    now, key = view.report.kind, form_key(view, "kind")
    pick("Kind of test", _ANSWERS, key=key, default=now, on_change=lambda kind: _take_kind(view, kind), width=220)


def _take_kind(view: View, kind: TestKind) -> None:
    with guarded_callback():
        correct(view, {"kind": kind})
