"""Asking what a table's columns are, with a preview of it."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from dashboard.widgets import fields
from dashboard.widgets.messages import note, prose
from dashboard.widgets.picker import pick
from dashboard.widgets.tables import table
from kinetics_core.files.hints import MEANINGS, UNIT_CHOICES, Ask, DateOrder, ReadHints, TablePreview
from kinetics_core.recording import LOADS

_AUTOMATIC, _LEFT_OUT = "Found automatically", "Leave out"
_DATE_ORDERS: dict[DateOrder, str] = {"dmy": "Day first", "mdy": "Month first"}
_REMEMBERED = "Your answer is remembered for files with these headings."
_NO_LOAD = ("", "")
_LOAD_CHOICES = {(load, unit): f"{MEANINGS[load]} in {unit}" for load in LOADS for unit in UNIT_CHOICES[load]}
# A column's id is its place in the preview, so these two can be no column's.
_AUTOMATIC_ID, _LEFT_OUT_ID = -1, -2


def answers_form(preview: TablePreview, asks: Sequence[Ask], hints: ReadHints, key: str) -> ReadHints | None:
    """The hints with the answers added, once all are given."""
    columns, units = dict(hints.columns), dict(hints.units)
    answers = []
    with st.form(key):
        table(preview.headers, preview.preview)
        for place, ask in enumerate(asks):
            # A label is Markdown, and the question may quote the file.
            prose(ask.question)
            label, choices = f"{MEANINGS[ask.meaning]}: {ask.kind}", {choice: choice for choice in ask.choices}
            answers.append(pick(label, choices, key=f"{key}-{place}", placeholder="Choose"))
        note(_REMEMBERED)
        if not st.form_submit_button("Read the file", type="primary"):
            return None
    for ask, answer in zip(asks, answers, strict=True):
        if answer is None:
            return None
        if ask.kind == "column":
            columns[ask.meaning] = answer
        else:
            units[ask.meaning] = answer
    return replace(hints, columns=columns, units=units)


def load_form(header: str, hints: ReadHints, key: str) -> ReadHints | None:
    """The hints with the user's word on a column that looks like a load, once it is given."""
    with st.form(key):
        prose(f"The column “{header}” looks like a load, but was not understood. What does it hold?")
        with st.container(horizontal=True, vertical_alignment="center"):
            options = {**_LOAD_CHOICES, _NO_LOAD: "None of these"}
            answer = pick(
                "What it holds", options, key=f"{key}-kind", placeholder="Choose", label_visibility="collapsed"
            )
            submitted = st.form_submit_button("Use this answer")
            note(_REMEMBERED)
    if not submitted or answer is None:
        return None
    if answer == _NO_LOAD:
        return replace(hints, no_loads=(*hints.no_loads, header))
    load, unit = answer
    return replace(hints, columns={**hints.columns, load: header}, units={**hints.units, load: unit})


def columns_form(preview: TablePreview, hints: ReadHints, key: str) -> ReadHints | None:
    """Lets the user set any column and unit. Gives the new hints once they are submitted."""
    table(preview.headers, preview.preview)
    usual = list(dict.fromkeys([*hints.columns, *hints.units])) or ["time", "vo2"]
    meanings = st.multiselect("What to set", list(MEANINGS), usual, MEANINGS.__getitem__, f"{key}-meanings")
    columns: dict[str, str | None] = {}
    units = {}
    with st.form(key, border=False):
        for meaning in meanings:
            left, right = st.columns(2)
            with left:
                columns |= _column_choice(meaning, preview.headers, hints, f"{key}-column-{meaning}")
            with right:
                choices = {unit: unit for unit in UNIT_CHOICES[meaning]}
                held, label = choices.get(hints.units.get(meaning, "")), f"{MEANINGS[meaning]}: unit"
                if unit := fields.choice(label, choices, held, f"{key}-unit-{meaning}", _AUTOMATIC):
                    units[meaning] = unit
        order = fields.choice(
            "Dates such as 03/04/2025", _DATE_ORDERS, hints.date_order, f"{key}-dates", "Never guessed"
        )
        note(_REMEMBERED)
        submitted = st.form_submit_button("Read the file again")
    return replace(hints, columns=columns, units=units, date_order=order) if submitted else None


def _column_choice(meaning: str, headers: Sequence[str], hints: ReadHints, key: str) -> dict[str, str | None]:
    """This meaning's entry for `ReadHints.columns`, or none where the reader is to find the column."""
    answers: dict[int, str | None] = {**dict(enumerate(headers)), _LEFT_OUT_ID: None}
    held = (id for id, header in answers.items() if meaning in hints.columns and hints.columns[meaning] == header)
    options = {_AUTOMATIC_ID: _AUTOMATIC, **dict(enumerate(headers)), _LEFT_OUT_ID: _LEFT_OUT}
    chosen = pick(f"{MEANINGS[meaning]}: column", options, key=key, default=next(held, _AUTOMATIC_ID))
    return {meaning: answers[chosen]} if chosen in answers else {}
