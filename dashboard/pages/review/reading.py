"""What the reader made of the file, and the user's corrections of that."""

from dataclasses import replace

import streamlit as st

from dashboard import views
from dashboard.pages.review.adjust.mode import say_if_live_differs
from dashboard.state import recording_of
from dashboard.views import View
from dashboard.widgets.columns import columns_form, load_form
from dashboard.widgets.messages import message, note
from dashboard.widgets.tables import table
from dashboard.widgets.upload import preview_of, remember
from kinetics_core.errors import InputError
from kinetics_core.files.hints import ReadHints, unread_load_warning
from kinetics_core.report.understood import columns_read, reading_notes


def ask_about_load(view: View) -> None:
    """Lets the user assign a column that looks like a load and was not understood, one column at a time."""
    unread = view.analysis.recording.reading.unread_loads
    if unread and (hints := load_form(unread[0], view.case.source.hints, view.key(f"load-{unread[0]}"))):
        _read_again(view, hints)


def question_about_load(view: View) -> list[str]:
    """The reader's warning, if any, that `ask_about_load` puts as a question."""
    unread = view.analysis.recording.reading.unread_loads
    return [unread_load_warning(unread).sentence] if unread else []


def show_reading(view: View) -> None:
    if view.outdated is None:
        message("info", "The file can no longer be analysed, so its columns can't be shown.")
        return
    say_if_live_differs(view)
    recording = view.analysis.recording
    note(*reading_notes(recording))
    table(["Column in the file", "Read as", "Unit", "Note"], columns_read(recording))
    if view.is_closed or not st.toggle("Correct the columns or units", key=f"correct-columns-{view.id}"):
        return
    preview = preview_of(view.case.source.content)
    if preview is None:
        message("info", "This file's table can't be shown for correction.")
    elif hints := columns_form(preview, view.case.source.hints, view.key("columns")):
        _read_again(view, hints)


def _read_again(view: View, hints: ReadHints) -> None:
    # An answer with which the file can't be read is neither kept nor remembered.
    case = view.case
    source = replace(case.source, hints=hints)
    try:
        again = recording_of(source, case.details.mass_kg)
    except InputError as error:
        message("problem", str(error))
        return
    details = again.patient.overridden_by(case.details)
    views.change(view, replace(case, source=source, details=details, tested_on=case.tested_on or again.tested_on))
    if preview := preview_of(source.content):
        remember(preview, hints)
    st.rerun()
