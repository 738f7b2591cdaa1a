"""The patient and test in view, at the top of every clinic page."""

from contextlib import suppress
from html import escape

import streamlit as st

from dashboard import navigation, views
from dashboard.state import store
from dashboard.views import View
from dashboard.widgets.details_dialog import details_dialog
from dashboard.widgets.messages import SIMULATED_TAG, message
from dashboard.widgets.picker import pick
from dashboard.widgets.saving import save_dialog
from kinetics_core.report.model import SignOffStatus
from kinetics_core.report.ramp.particulars import patient_facts
from kinetics_core.store.database import StoreError

STATUS_WORDS: dict[SignOffStatus, str] = {
    "draft": "Saved draft",
    "prepared": "Prepared",
    "signed": "Signed",
    "amended": "Amended",
}
_SIGNED = "The report has been signed. A physician can amend it on the Report page."


def page_start(title: str) -> View | None:
    """The bar and the title; or, with no test in view, what to do next."""
    view = views.current_view()
    if view is not None:
        patient_bar(view)
        if view.entry and not view.entry.is_read:
            with suppress(StoreError):  # a full disk must not keep a test from being read
                store().worklist.mark_read(view.id)
    st.title(title, anchor=False)
    if view is None:
        start = "That test is no longer here." if navigation.test_in_view() else "No test is open."
        message("info", f"{start} Drop in an export, or open a saved patient or a demo.")
        navigation.link("patients", "Go to Patients")
    return view


def patient_bar(view: View) -> None:
    with st.container(key="patient-bar", horizontal=True, vertical_alignment="center"):
        st.html(_who(view))
        tests = views.history(view)
        if len(tests) > 1 and view.id in tests:
            pick("Test", tests, key="test", default=view.id, on_change=_open, label_visibility="collapsed", width=270)
        if st.button(
            "Edit details", icon=":material/edit:", disabled=view.is_closed, help=_SIGNED if view.is_closed else None
        ):
            details_dialog(view)
        if view.saved is None and view.demo is None and st.button("Save", type="primary", icon=":material/save:"):
            save_dialog(view)
        following = views.next_to_read(view) if view.saved or view.entry else None
        if following and st.button("Next test", icon=":material/arrow_forward:"):
            navigation.go_to("review", following)


def _open(id: str) -> None:
    st.query_params["test"] = id


def _who(view: View) -> str:
    report, identity, day = view.report, view.case.identity, view.case.tested_on
    tags = SIMULATED_TAG if report.simulated else ""
    if view.saved:
        tags += f'<span class="tag">{STATUS_WORDS[report.sign_off.status]}</span>'
    elif view.demo is None:
        tags += '<span class="tag strong">Not saved</span>'
    facts = [*identity.particulars, *patient_facts(report.patient)]
    source = view.case.source
    test = [f"Tested {day}" if day else "Test date not known", report.protocol_words, source.file_name, source.test]
    return (
        f'<div class="who"><b>{escape(identity.name or "Name not entered")}</b> {tags} {escape(" · ".join(facts))}'
        f'<div class="note">{escape(" · ".join(filter(None, test)))}</div></div>'
    )
