"""The answers on how to read a cart's columns, which are remembered for files with the same headings."""

import streamlit as st

from dashboard.state import store
from dashboard.widgets.messages import guarded_callback, note, prose
from kinetics_core.files.hints import MEANINGS, ReadHints

_DATE_ORDERS = {"dmy": "dates have the day first", "mdy": "dates have the month first"}


def show() -> None:
    note("An answer about a file's columns is used for every file with the same headings. Saved tests keep their own.")
    answers = store().settings.answers()
    if not answers:
        prose("No answer is remembered.")
    for signature, hints in answers.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            prose(_in_words(hints))
            st.button("Forget", key=f"forget-{signature}", on_click=_forget, args=(signature,))


def _in_words(hints: ReadHints) -> str:
    parts = [
        *(f"{MEANINGS[id]} is {f'“{header}”' if header else 'left out'}" for id, header in hints.columns.items()),
        *(f"{MEANINGS[id]} is in {unit}" for id, unit in hints.units.items()),
        *(f"“{header}” is no load" for header in hints.no_loads),
        *([_DATE_ORDERS[hints.date_order]] if hints.date_order else []),
    ]
    return "; ".join(parts) or "All is found automatically"


def _forget(signature: str) -> None:
    with guarded_callback():
        store().settings.forget_answer(signature)
