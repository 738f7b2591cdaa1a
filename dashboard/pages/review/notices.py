"""The warnings on a test, with a button where the physician can lift a doubt."""

import streamlit as st

from dashboard.pages.review.adjust.changes import correct
from dashboard.pages.review.reading import ask_about_load, question_about_load
from dashboard.views import View, may_judge
from dashboard.widgets.messages import guarded_callback, message

_TOLD_ELSEWHERE = ("simulated", "details_wanted", "doubt_confirmed")  # by the bar, the form and the remarks
_CONFIRM_LABELS = {"mass_disagrees": "Confirm the body mass", "peak_beyond_reach": "Confirm the peak V̇O₂"}


def show_warnings(view: View) -> None:
    asked = question_about_load(view) if view.is_correctable else []
    warnings = [each for each in view.report.every_warning() if each.code not in _TOLD_ELSEWHERE]
    if sentences := [each.sentence for each in warnings if each.sentence not in asked]:
        message("warning", "\n".join(sentences))
    if not view.is_correctable:
        return
    for code in (each.code for each in warnings if each.code in _CONFIRM_LABELS):
        st.button(_CONFIRM_LABELS[code], on_click=_confirm, args=(view, code), disabled=not may_judge())
    ask_about_load(view)


def _confirm(view: View, code: str) -> None:
    with guarded_callback():
        correct(view, {"confirmed": (*view.case.corrections.confirmed, code)})
