"""How another page hands a test over to Constant load."""

from typing import NoReturn

import streamlit as st

from dashboard import navigation
from dashboard.pages.constant_load.work import HeldFile, StepWork
from dashboard.state import STEP_WORK
from dashboard.widgets.messages import after_rerun
from kinetics_core.recording import Recording
from kinetics_core.store.case import Source


def open_on_constant_load(source: Source, recording: Recording | None = None) -> NoReturn:
    """Goes to the Constant load page with this file in hand.

    `recording` is the file as the calling page has it, with any corrected details and date; without it the file is
    read again. Settings already made for this same file are kept.
    """
    held: StepWork | None = st.session_state.get(STEP_WORK)
    work = StepWork([HeldFile(source, recording)])
    if held is not None and held.sources == work.sources:
        work.options, work.patient_id = held.options, held.patient_id
        work.files[0].onsets = held.files[0].onsets
    elif held is not None:
        after_rerun("info", "This test takes the place of the files that were open on this page.")
    st.session_state[STEP_WORK] = work
    navigation.go_to("constant-load")
