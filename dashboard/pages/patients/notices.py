"""What the work in the background has to tell or to ask."""

import streamlit as st

from dashboard import watching
from dashboard.state import store
from dashboard.widgets.messages import guarded_callback, message
from kinetics_core.store.arrivals.intake import MOST_AT_ONCE
from kinetics_core.store.arrivals.watched_folder import answer_flood, held_back
from kinetics_core.text import counted


def notices() -> None:
    for chore in (watching.FOLDER, watching.BACKUP, watching.OUTBOX):
        if chore.problem:
            message("warning", chore.problem)
    if waiting := store().outbox.waiting() if store().exists else []:
        reports = counted(len(waiting), "signed report")
        message("warning", f"The outbox has yet to send {reports}. {waiting[0].problem or 'See Settings, Outbox.'}")
    if count := held_back(store()):
        _ask_about_flood(count)


def _ask_about_flood(count: int) -> None:
    came = f"The watched folder got many files at once, and {count:,} are held back."
    too_many = count > MOST_AT_ONCE
    advice = f"The worklist takes up to {MOST_AT_ONCE}; open a study on the Cohort page." if too_many else ""
    with st.container(horizontal=True, vertical_alignment="center"):
        message("info", f"{came} {advice}")
        st.button("Add them all", on_click=_answer, args=(True,), disabled=too_many)
        st.button("Leave them out", on_click=_answer, args=(False,))


def _answer(add: bool) -> None:
    with guarded_callback("worklist"):
        answer_flood(store(), add)
