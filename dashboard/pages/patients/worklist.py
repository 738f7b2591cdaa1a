"""The worklist on the page: finding a row, and acting on it."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import catching_up, navigation
from dashboard.pages.patients.dropping import ANSWERING, read_now
from dashboard.pages.patients.notices import notices
from dashboard.pages.patients.worklist_table import FILTERS, Order, matching, table_html
from dashboard.state import forget_deleted, store
from dashboard.widgets import clicks
from dashboard.widgets.dialogs import dialog
from dashboard.widgets.messages import guarded, guarded_callback, note, prose, show_pending
from dashboard.widgets.upload import read_asking
from kinetics_core.patient import Patient
from kinetics_core.store.arrivals.intake import Intake
from kinetics_core.store.arrivals.worklist import Entry
from kinetics_core.store.folders import WATCHED, chosen_folder
from kinetics_core.text import counted

_REFRESH_S = 3  # while a folder is watched, or rows are read in the background
_ORDER, _FILTER, _WHOLE = "worklist-order", "worklist-filter", "worklist-whole"


def worklist() -> None:
    changing = (
        chosen_folder(store(), WATCHED) or len(Intake(store()).due()) > catching_up.FEW or catching_up.is_reading()
    )
    st.fragment(_worklist, run_every=_REFRESH_S if changing else None)()


def _worklist() -> None:
    with guarded():
        with (messages := st.container()):
            show_pending("worklist")
            notices()
        if click := clicks.clicked():
            _act(click)
        if entries := _entries(messages):
            _heading(entries)
            _table(entries)


def _entries(place: DeltaGenerator) -> list[Entry]:
    """The rows, without any summary that is out of date. `place` is for a message."""
    intake = Intake(store())
    entries = store().worklist.entries()
    if due := list(filter(intake.is_due, entries)):
        with place, guarded():  # a full disk must not hide the rows, which can be discarded to free it
            catching_up.catch_up(intake, due)
        entries = store().worklist.entries()
    return [replace(entry, summary=None, reason="Being read …") if intake.is_due(entry) else entry for entry in entries]


def _act(click: clicks.Click) -> None:
    if click.action == "sort":
        st.session_state[_ORDER] = st.session_state.get(_ORDER, Order()).after_click(click.id)
    elif click.action == "filter":
        st.session_state[_FILTER] = click.id if click.id in FILTERS else "all"
    elif click.action == "whole":
        st.session_state[_WHOLE] = True
    elif found := store().worklist.get(click.id):  # else another tab has removed it
        _act_on(found[0], click.action)


def _act_on(entry: Entry, action: str) -> None:
    if action == "review":
        navigation.go_to("review", entry.saved_test or entry.id)
    elif action == "answer":
        st.session_state[ANSWERING] = entry.id
    elif entry.loses_nothing:
        _discard(entry)
    else:
        _discard_dialog([entry])


def _heading(entries: Sequence[Entry]) -> None:
    finished = [entry for entry in entries if entry.is_finished]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Worklist", anchor=False, width="content")
        note("Its files and your corrections stay on this computer's disk until you save or discard them.")
        if finished:
            st.button("Clear the finished rows", on_click=_discard, args=finished, help="Saved tests stay saved.")
        if len(entries) - len(finished) > 1 and st.button("Discard all"):
            _discard_dialog(entries)


def _table(entries: Sequence[Entry]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        passes = FILTERS[_choose_filter(entries)].passes
        query = st.text_input(
            "Find in the worklist",
            placeholder="Find a name or file",
            label_visibility="collapsed",
            autocomplete="off",
            width=200,
        )
    by_id = {entry.id: entry for entry in entries}
    with st.container(), guarded():
        if (asked := by_id.get(st.session_state.get(ANSWERING, ""))) and asked.has_file:
            _ask(asked)
    shown = matching(list(filter(passes, entries)), query)
    with st.container(key="worklist"):
        st.html(table_html(shown, st.session_state.get(_ORDER, Order()), by_id, st.session_state.get(_WHOLE, False)))
    if not shown:
        note("No row matches.")


def _choose_filter(entries: Sequence[Entry]) -> str:
    # Each filter that has any row is a button with their number.
    counts = {id: sum(map(each.passes, entries)) for id, each in FILTERS.items()}
    chosen = st.session_state.get(_FILTER, "all")
    chosen = chosen if counts[chosen] else "all"
    buttons = [
        clicks.html_button(f"{FILTERS[id].label} {count}", clicks.Click("filter", id), "chosen" * (id == chosen))
        for id, count in counts.items()
        if count
    ]
    st.html(f'<div class="filters">{" ".join(buttons)}</div>')
    return chosen


@dialog("Discard from the worklist")
def _discard_dialog(key: str, entries: Sequence[Entry]) -> None:
    first = entries[0]
    named = ", ".join(filter(None, [first.identity.label, first.source_label]))
    what = named if len(entries) == 1 else f"all {counted(len(entries), 'row')}"
    prose(f"This deletes {what}, with all corrections that are not saved.", "The cart's own files are not touched.")
    if st.button("Discard for good", key=key, type="primary"):
        _discard(*entries)
        st.rerun()


def _discard(*entries: Entry) -> None:
    with guarded_callback("worklist"):
        store().worklist.discard(*entries)
        forget_deleted()


def _ask(entry: Entry) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        prose(f"About {entry.source_label}")
        st.button("Not now", on_click=st.session_state.pop, args=(ANSWERING, None))
    _, case = store().worklist.get(entry.id) or (None, None)
    read = case and read_asking(case.source, f"asking-{entry.id}")
    if not case or not read:
        return
    source, recording = read
    if source.test == case.source.test:
        answered = replace(case, source=source, details=Patient(mass_kg=recording.patient.mass_kg))
    else:
        # The answer showed that the file holds several tests. Each gets its row, and none another's body mass.
        answered = replace(case, source=replace(source, test=None))
    store().worklist.read_again(entry, answered)
    del st.session_state[ANSWERING]
    read_now({entry.id})
    for other in store().worklist.entries():
        if other.id == entry.id and other.state == "ready" and other.test_name == source.test:
            navigation.go_to("review", other.id)
    st.rerun()
