"""The worklist: who, when, the main findings, and what is left to do."""

from dataclasses import replace
from html import escape

import streamlit as st

from dashboard import catching_up, navigation
from dashboard.pages.patients.dropping import ANSWERING, read_now
from dashboard.pages.patients.notices import notices
from dashboard.state import forget_deleted, store
from dashboard.widgets.messages import guarded, guarded_callback, note, prose, show_pending
from dashboard.widgets.upload import read_asking
from kinetics_core.breaths.kind import KIND_WORDS
from kinetics_core.patient import SEX_WORDS, Patient
from kinetics_core.store.folders import WATCHED, chosen_folder
from kinetics_core.store.intake import Intake
from kinetics_core.store.worklist import Entry
from kinetics_core.text import counted

_REFRESH_S = 4  # while a folder is watched
_ROWS_AT_ONCE = 40


def worklist() -> None:
    st.fragment(_worklist, run_every=_REFRESH_S if chosen_folder(store(), WATCHED) or Intake(store()).due() else None)()


def _worklist() -> None:
    with guarded():
        with st.container():
            intake = Intake(store())
            catching_up.catch_up(intake, intake.due())
            show_pending("worklist")
            notices()
        entries = store().worklist.entries()
        if not entries:
            return
        _heading(entries)
        in_order = sorted(entries, key=lambda entry: entry.is_finished)
        shown = in_order if st.session_state.get("whole-worklist") else in_order[:_ROWS_AT_ONCE]
        names = {entry.id: entry.file_name for entry in entries}
        with st.container(gap=None):
            for entry in shown:
                _row(entry, names)
        if len(entries) > _ROWS_AT_ONCE:
            st.toggle(f"Show all {len(entries)} rows", key="whole-worklist")


def _heading(entries: list[Entry]) -> None:
    finished = [entry for entry in entries if entry.is_finished]
    unfinished = [entry for entry in entries if not entry.is_finished]
    counts = {
        "to read": sum(entry.state == "ready" and not entry.is_read for entry in unfinished),
        "read and not saved": sum(entry.state == "ready" and entry.is_read for entry in unfinished),
        "waiting for an answer": sum(entry.state == "question" for entry in unfinished),
        "not usable": sum(entry.state == "failed" for entry in unfinished),
        "finished": len(finished),
    }
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Worklist", anchor=False, width="content")
        prose(" · ".join(f"{count} {words}" for words, count in counts.items() if count))
        if finished:
            st.button("Clear the finished rows", on_click=_discard, args=finished, help="Saved tests stay saved.")
        if len(unfinished) > 1:
            with st.popover("Discard all"):
                prose(f"Delete all {counted(len(entries), 'row')}, with the corrections of those that are not saved?")
                st.button("Yes, discard all for good", on_click=_discard, args=entries)
    note("These files and your corrections are kept on this computer's disk until you save or discard them.")


def _row(entry: Entry, file_names: dict[str, str]) -> None:
    answering = st.session_state.get(ANSWERING) == entry.id and entry.has_file
    with st.container(key=f"row-{entry.id}"):
        text, buttons = st.columns([4, 1], vertical_alignment="center")
        text.html(_described(entry, "" if answering else _findings(entry, file_names)))
        with buttons.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
            _buttons(entry, answering)
        if answering:
            with guarded():
                _ask(entry)


def _buttons(entry: Entry, answering: bool) -> None:
    if entry.state in ("ready", "saved") or entry.saved_test:
        if st.button("Review", key=f"review-{entry.id}"):
            navigation.go_to("review", entry.saved_test or entry.id)
    elif entry.has_file and not answering:
        label = "Answer" if entry.state == "question" else "Try again"
        st.button(label, key=f"answer-{entry.id}", on_click=st.session_state.update, args=({ANSWERING: entry.id},))
    if entry.is_finished:
        st.button("Clear", key=f"clear-{entry.id}", on_click=_discard, args=(entry,))
        return
    with st.popover("Discard", key=f"discard-{entry.id}"):
        what = ", ".join(filter(None, [entry.identity.label, *_whereabouts(entry)]))
        prose(f"Delete this from the worklist, with its corrections: {what}?", "The cart's own file is not touched.")
        st.button("Discard for good", key=f"discard-{entry.id}-sure", on_click=_discard, args=(entry,))


def _discard(*entries: Entry) -> None:
    with guarded_callback("worklist"):
        store().worklist.discard(*entries)
        forget_deleted()


def _ask(entry: Entry) -> None:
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


def _described(entry: Entry, findings: str) -> str:
    """HTML. Without a name, the file's name stands for the person."""
    details, summary = entry.details, entry.summary
    facts = [
        *entry.identity.particulars,
        details.age and f"{int(details.age)} years",
        details.sex and SEX_WORDS[details.sex],
        summary and KIND_WORDS[summary.kind],
        *_whereabouts(entry),
    ]
    title = entry.identity.name or " · ".join(filter(None, [entry.file_name, entry.test_name]))
    others = " · ".join(fact for fact in facts if fact and fact != title)
    tags = "".join(f'<span class="tag {style}">{escape(words)}</span>' for words, style in _tags(entry))
    return (
        f'<div class="entry prose"><b>{escape(title)}</b>{tags}<div class="note">{escape(others)}</div>'
        f'<div class="found">{escape(findings)}</div></div>'
    )


def _whereabouts(entry: Entry) -> list[str]:
    file = " · ".join(filter(None, [entry.file_name, entry.test_name]))
    arrived = f"no test date, added {entry.added_at.astimezone():%Y-%m-%d %H:%M}"
    return [f"tested {entry.tested_on}" if entry.tested_on else arrived, file]


def _tags(entry: Entry) -> list[tuple[str, str]]:
    """Each one's words and style."""
    tags = [_state_tag(entry)]
    summary = entry.summary
    if summary and summary.needs:
        tags.append((f"Needs {summary.needs}", "strong"))
    if summary and summary.abnormal:
        tags.append(("Abnormal", "grave"))
    if summary and summary.warned:
        tags.append(("Read with warnings", "strong"))
    if summary and summary.simulated:
        tags.append(("Simulated", "strong"))
    return tags


def _state_tag(entry: Entry) -> tuple[str, str]:
    if entry.state == "ready" and not entry.is_finished:
        return ("Read, not saved", "") if entry.is_read else ("To read", "new")
    return {
        "waiting": ("Being read", ""),
        "question": ("Needs an answer", "strong"),
        "failed": ("Not usable", "strong"),
        "copy": ("Duplicate", ""),
    }.get(entry.state, ("Saved", ""))


def _findings(entry: Entry, file_names: dict[str, str]) -> str:
    if entry.state == "question":
        return "The file leaves something open. It can be read once you have answered."
    if entry.copy_of:
        return f"The same test as {file_names[entry.copy_of]}, which is on this list."
    if entry.state == "copy":
        return "The same test is saved already."
    return entry.summary.conclusion if entry.summary else entry.reason or ""
