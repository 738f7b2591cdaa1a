"""Reading a file, and asking only what it leaves open."""

from dataclasses import replace

import streamlit as st

from dashboard.state import recording_of, store
from dashboard.widgets import fields
from dashboard.widgets.columns import answers_form, columns_form
from dashboard.widgets.messages import after_rerun, message
from dashboard.widgets.picker import pick
from kinetics_core.errors import InputError
from kinetics_core.files.hints import NeedsAnswer, NeedsMass, ReadHints, TablePreview
from kinetics_core.files.reader import SeveralTests, table_preview
from kinetics_core.patient import Patient
from kinetics_core.recording import Recording
from kinetics_core.store.arrivals import intake
from kinetics_core.store.case import Source
from kinetics_core.store.database import StoreError


def read_asking(source: Source, key: str) -> tuple[Source, Recording] | None:
    """The file as read; or None, with a question or a problem on the page. `key` must be that of this upload alone."""
    if key not in st.session_state:
        st.session_state[key] = (remembered_hints(source.content), source.test, None)
    hints, test, mass = st.session_state[key]
    source = replace(source, hints=hints, test=test)
    try:
        recording = recording_of(source, mass)
    except SeveralTests as several:
        test = _ask_for_test(several, key)
    except NeedsAnswer as question:
        message("info", "The table needs an answer from you before it can be read.")
        hints = (
            _remembered(question.table, answers_form(question.table, question.asks, hints, f"{key}-answers")) or hints
        )
    except NeedsMass as need:
        message("info", str(need))
        mass = Patient(**fields.measurements_from(mass_kg=fields.measurement("mass_kg", None, f"{key}-mass"))).mass_kg
    except InputError as error:
        message("problem", str(error))
        if (preview := preview_of(source.content)) is not None:
            with st.expander("Choose the columns yourself"):
                hints = _remembered(preview, columns_form(preview, hints, f"{key}-columns")) or hints
    else:
        return source, replace(recording, patient=recording.patient.overridden_by(Patient(mass_kg=mass)))
    if (hints, test, mass) != st.session_state[key]:
        st.session_state[key] = (hints, test, mass)
        st.rerun()
    return None


def preview_of(content: bytes) -> TablePreview | None:
    try:
        return table_preview(content)
    except InputError:
        return None


def remembered_hints(content: bytes) -> ReadHints:
    return intake.remembered_hints(store(), content)


def remember(preview: TablePreview, hints: ReadHints) -> None:
    try:
        store().settings.remember_answer(preview.signature, hints)
    except StoreError as error:
        after_rerun("warning", f"Your answer is used, but could not be remembered. {error}")


def _remembered(preview: TablePreview, hints: ReadHints | None) -> ReadHints | None:
    if hints is not None:
        remember(preview, hints)
    return hints


def _ask_for_test(several: SeveralTests, key: str) -> str | None:
    label = f"This file holds {len(several.tests)} tests. Which one do you want to open?"
    return pick(label, {name: name for name in several.tests}, key=f"{key}-test", placeholder="Choose a test")
