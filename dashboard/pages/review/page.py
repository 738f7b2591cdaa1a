"""The conclusion and the four cards first, then the whole test, the values and each fit."""

import streamlit as st

from dashboard.pages.review.answer import show_answer
from dashboard.pages.review.corrections import whole_test_editor
from dashboard.pages.review.kind import ask_for_kind, lead_on
from dashboard.pages.review.reading import ask_about_load, question_about_load
from dashboard.pages.review.tabs import detail_tabs
from dashboard.views import View
from dashboard.widgets.details import ask_for_missing, confirm_diagnosis
from dashboard.widgets.messages import message
from dashboard.widgets.new_version import offer_new_version
from dashboard.widgets.patient_bar import page_start
from dashboard.widgets.tables import values_table
from kinetics_core.report.model import Report
from kinetics_core.report.rows import Notes


def show() -> None:
    view = page_start("Test review")
    if view is None:
        return
    analysis = view.analysis
    with st.container(gap="xsmall"):
        ask_for_kind(view)
        if analysis.test_kind == "incremental":
            ask_for_missing(view)
        _warnings(view)
        offer_new_version(view)
        ask_about_load(view)
        show_answer(view)
        lead_on(view)
        confirm_diagnosis(view)
    whole_test_editor(view)
    if view.report.shows_values:
        _values(view.report)
    detail_tabs(view)


def _warnings(view: View) -> None:
    # The bar and the forms already say these.
    others = [each for each in view.report.every_warning() if each.code not in ("simulated", "details_wanted")]
    found = [each.sentence for each in others if each.sentence not in question_about_load(view)]
    if found:
        message("warning", "\n".join(found))


def _values(report: Report) -> None:
    notes = Notes()
    st.subheader("Key values", anchor=False)
    values_table(report, report.key_ids, notes=notes)
    st.subheader("V̇O₂ kinetics: recovery and onset", anchor=False)
    values_table(report, report.kinetic_ids, notes=notes)
