"""Constant load: the leading result of step transitions, then every method side by side."""

import streamlit as st

from dashboard.pages.constant_load import results
from dashboard.pages.constant_load.files import files_in_hand, read_files
from dashboard.pages.constant_load.keeping import keeping_buttons
from dashboard.pages.constant_load.settings import settings_form
from dashboard.pages.constant_load.work import Result, StepWork
from dashboard.widgets.charts import show_chart
from dashboard.widgets.messages import guarded, message, prose
from kinetics_core.errors import InputError
from kinetics_core.recording import Recording
from kinetics_core.report.step.charts import recording_chart
from kinetics_core.step.step_analysis import analyse_steps


def show() -> None:
    st.title("Constant load", anchor=False)
    work = files_in_hand()
    if work is None:
        return
    recordings = read_files(work)
    if recordings is None:
        return
    headline, settings = st.container(), st.container()
    problem = _fit(work, recordings)
    with settings, st.expander("Onsets, bouts and fitting", expanded=problem is not None), guarded():
        settings_form(work, recordings)
    if work.result is None:
        with headline:
            message("problem", problem or "")
        prose("The times on these charts are those to enter as onsets.")
        for index, recording in enumerate(recordings):
            show_chart(recording_chart(recording, (), recording.file), f"raw-{index}", 260)
        return
    with headline:
        results.headline(work.result.report)
    results.leading_fit(work.result.report)
    keeping_buttons(work, work.result)
    results.side_by_side(work.result.report)
    results.details(work.result)


def _fit(work: StepWork, recordings: list[Recording]) -> str | None:
    """Fills in the result unless it is there already. Gives the problem, if there is one."""
    if work.result is None:
        try:
            with st.spinner("Fitting every method"):
                onsets = [file.onsets for file in work.files]
                analysis = analyse_steps(recordings, onsets=onsets, method="all", options=work.options)
        except InputError as error:
            return str(error)
        work.result = Result(analysis)
    return None
