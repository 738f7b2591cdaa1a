"""The review in Adjust mode: undo and reset, the corrections in force, the editors, and what the values have become."""

import streamlit as st

from dashboard.pages.review.adjust import changes, mode, phases, thresholds
from dashboard.pages.review.adjust.in_force import all_taken_back, in_force, may_change
from dashboard.pages.review.answer import show_topics
from dashboard.pages.review.kind import kind_picker
from dashboard.views import View, may_judge
from dashboard.widgets.messages import guarded_callback, note, run_script, show_pending
from dashboard.widgets.tables import values_table
from dashboard.widgets.tabs import show_tabs

_MESSAGES = "adjust"
# The mode may be entered from far down the page. This runs once, as the editor appears.
_TO_THE_TOP = """document.querySelector('[data-testid="stMain"]')?.scrollTo(0, 0);"""


def show_editor(view: View) -> None:
    with st.container(key="beside-title", horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
        note("Adjust mode: each change is kept at once.")
        st.button("Undo", icon=":material/undo:", disabled=not changes.can_undo(view), on_click=_undo, args=(view,))
        st.button("Reset all", on_click=_take_back, args=(view, all_taken_back(view.case.corrections)))
        st.button("Done", type="primary", on_click=mode.stop)
    with st.container(gap="xsmall"):  # always there, so that the charts keep their state when a message comes
        run_script(_TO_THE_TOP)
        mode.say_if_live_differs(view)
        show_pending(_MESSAGES)
        _corrections_in_force(view)
    drawers = {mode.PHASES: phases.show, mode.THRESHOLDS: thresholds.show, "Kind of test and load": _kind_and_load}
    if not may_judge():
        del drawers[mode.THRESHOLDS]
    show_tabs(drawers, mode.PART, view)
    report = view.report
    show_topics(report.cards)
    values_table(report, (*report.kinetic_ids, *report.key_ids), second_part=report.key_ids)


def _corrections_in_force(view: View) -> None:
    corrections = list(in_force(view.case.corrections))
    with st.container(key="in-force", horizontal=True, vertical_alignment="center", gap="xsmall"):
        if not corrections:
            note("This test has no corrections.")
        for place, (words, back) in enumerate(corrections):
            key = view.key(f"back-{place}-{words}")
            st.button(
                words,
                key,
                "Take this back",
                _take_back,
                (view, back),
                icon=":material/close:",
                disabled=not may_change(back),
            )


def _undo(view: View) -> None:
    with guarded_callback(_MESSAGES):
        changes.undo(view)


def _take_back(view: View, back: changes.Changes) -> None:
    with guarded_callback(_MESSAGES):
        changes.correct(view, back)


def _kind_and_load(view: View) -> None:
    kind_picker(view)
    recording = view.analysis.recording
    entered = view.case.corrections.baseline_watts is not None
    if entered or ("work_rate" not in recording.channels and recording.ergometer != "treadmill"):
        note("The file has no work rate. Enter the protocol to get the values that need it.")
        labels = {"baseline_watts": "Warm-up load (W)", "ramp_watts_per_min": "Ramp rate (W/min)"}
        changes.numbers_form(view, "protocol", labels, dict.fromkeys(labels, "Not entered"), "Use this protocol")
