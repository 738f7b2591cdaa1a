"""The conclusion, the four cards and the recovery chart on one screen; then the whole test, and the detail in tabs."""

import streamlit as st

from dashboard.pages.review.adjust import mode
from dashboard.pages.review.adjust.editor import show_editor
from dashboard.pages.review.answer import show_conclusion, show_question, show_topics
from dashboard.pages.review.kind import ask_for_kind, lead_on
from dashboard.pages.review.kinetics import show_onset_and_ramp, show_recovery, show_whole_test
from dashboard.pages.review.notices import show_warnings
from dashboard.pages.review.tabs import detail_tabs
from dashboard.views import View
from dashboard.widgets.details import ask_for_missing, confirm_diagnosis
from dashboard.widgets.messages import note
from dashboard.widgets.new_version import offer_new_version
from dashboard.widgets.patient_bar import page_start


def show() -> None:
    view = page_start("Test review")
    if view is None:
        return
    if mode.is_on(view):
        show_editor(view)
        return
    report = view.report
    # Without age, sex or mass there is little to read, so that question stands above the answer.
    lacks_details = any(warning.code == "details_wanted" for warning in report.warnings)
    with st.container(key="beside-title", horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
        if report.needs and view.is_correctable:
            note(f"Still needed: {'; '.join(need.text for need in report.needs)}.")
            if not lacks_details and any(need.code == "ergometer" for need in report.needs):
                with st.popover("Enter the ergometer"):
                    ask_for_missing(view)
        mode.start_button(view, "Adjust")
    with st.container(gap="xsmall"):
        offer_new_version(view)
        if view.is_correctable:
            ask_for_kind(view)
            if lacks_details:
                ask_for_missing(view)
        show_warnings(view)
        show_conclusion(report)
        lead_on(view)
        _first_sight(view)
        note(" ".join(report.remarks))
        show_question(report.question)
        if view.is_correctable:
            confirm_diagnosis(view)
        show_whole_test(report)
        detail_tabs(view)


def _first_sight(view: View) -> None:
    report = view.report
    if not report.charts:
        show_topics(report.cards)
        return
    if report.cards:
        cards, recovery, small = st.columns([25, 52, 23])
        with cards:
            show_topics(report.cards)
    else:
        recovery, small = st.columns([2, 1])
    with recovery.container(gap=None):
        show_recovery(report)
    with small.container(gap=None):
        show_onset_and_ramp(report)
