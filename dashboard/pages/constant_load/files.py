"""Taking in the files of the Constant load page, and reading them."""

import streamlit as st

from dashboard.pages.constant_load.work import HeldFile, StepWork
from dashboard.state import STEP_WORK
from dashboard.widgets.messages import note, prose
from dashboard.widgets.upload import read_asking
from kinetics_core.files.size_limits import MAX_BYTES
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.recording import Recording
from kinetics_core.simulate.step import StepNoise
from kinetics_core.simulate.step_examples import example_test
from kinetics_core.store.case import Source

_EXAMPLES = {"moderate": "Three moderate bouts", "heavy": "Three heavy bouts", "pseudo_random": "A pseudo-random load"}
_EXAMPLE_NOISE = StepNoise(68.0)  # mL/min, the mean of the subjects of Benson et al. 2017


def files_in_hand() -> StepWork | None:
    work: StepWork | None = st.session_state.get(STEP_WORK)
    if work is not None:
        with st.container(horizontal=True, vertical_alignment="center"):
            prose(", ".join(source.file_name for source in work.sources))
            with st.popover("Add files"):
                _drop_zone("Further bouts of the same person", work)
            if len(work.files) > 1:
                with st.popover("Remove a file"):
                    _removal(work)
            if st.button("Start again"):
                _hold(None)
        return work
    prose("Drop in one person's step transitions, in one file or several. Repeats of the same step are averaged.")
    _drop_zone("The cart's exports of constant-load tests", None)
    note("No file at hand? Try a simulated test:")
    with st.container(horizontal=True):
        for kind, label in _EXAMPLES.items():
            if st.button(label):
                recording, _ = example_test(kind, 3, _EXAMPLE_NOISE, seed=0)
                _hold(StepWork([HeldFile(Source(tidy_csv(recording).encode(), f"simulated_{kind}.csv"))]))
    return None


def read_files(work: StepWork) -> list[Recording] | None:
    """None while a file has a question or a problem on the page."""
    recordings = []
    for index, file in enumerate(work.files):
        if file.recording is None:
            name = st.empty()
            read = read_asking(file.source, f"step-{work.token}-{index}")
            if read is None:
                with name:
                    prose(file.source.file_name)
                return None
            file.source, file.recording = read
        recordings.append(file.recording)
    return recordings


def _drop_zone(label: str, work: StepWork | None) -> None:
    uploads = st.file_uploader(
        label,
        accept_multiple_files=True,
        key=f"step-files-{work.token if work else 'first'}",
        max_upload_size=MAX_BYTES // 10**6,
        help="Workbooks or text files, just as the cart wrote them. They stay on this computer.",
    )
    if uploads:
        _hold((work or StepWork([])).with_added([Source(upload.getvalue(), upload.name) for upload in uploads]))


def _removal(work: StepWork) -> None:
    for place, source in enumerate(work.sources):
        with st.container(horizontal=True, vertical_alignment="center"):
            prose(source.file_name)
            if st.button("Remove", key=f"step-remove-{work.token}-{place}"):
                _hold(work.without(place))


def _hold(work: StepWork | None) -> None:
    st.session_state[STEP_WORK] = work
    st.rerun()
