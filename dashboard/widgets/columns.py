"""Asking what a table's columns are, with a preview of it."""

from collections.abc import Sequence

import streamlit as st

from dashboard.widgets import fields
from dashboard.widgets.messages import note, prose
from dashboard.widgets.tables import table
from kinetics_core.files.hints import MEANINGS, UNIT_CHOICES, Ask, DateOrder, ReadHints, TablePreview

_AUTOMATIC, _LEFT_OUT = "Found automatically", "Leave out"
_DATE_ORDERS: dict[DateOrder, str] = {"dmy": "Day first", "mdy": "Month first"}
_REMEMBERED = "Your answer is remembered for files with these headings."


def answers_form(preview: TablePreview, asks: Sequence[Ask], hints: ReadHints, key: str) -> ReadHints | None:
    """The hints with the answers added, once all are given."""
    with st.form(key):
        table(preview.headers, preview.preview)
        answers = []
        for place, ask in enumerate(asks):
            # A label is Markdown, and the question may quote the file.
            prose(ask.question)
            label = f"{MEANINGS[ask.meaning]}: {ask.kind}"
            answers.append(st.selectbox(label, ask.choices, None, key=f"{key}-{place}", placeholder="Choose"))
        note(_REMEMBERED)
        if not st.form_submit_button("Read the file", type="primary") or None in answers:
            return None
    given = {
        kind: {ask.meaning: answer or "" for ask, answer in zip(asks, answers, strict=True) if ask.kind == kind}
        for kind in ("column", "unit")
    }
    return ReadHints({**hints.columns, **given["column"]}, {**hints.units, **given["unit"]}, hints.date_order)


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
            headers = [_AUTOMATIC, *preview.headers, _LEFT_OUT]
            held = hints.columns.get(meaning, _AUTOMATIC) or _LEFT_OUT
            place = headers.index(held) if held in headers else 0
            header = left.selectbox(f"{MEANINGS[meaning]}: column", headers, place, key=f"{key}-column-{meaning}")
            if header != _AUTOMATIC:
                columns[meaning] = None if header == _LEFT_OUT else header
            with right:
                choices = {unit: unit for unit in UNIT_CHOICES[meaning]}
                known = choices.get(hints.units.get(meaning, ""))
                if unit := fields.choice(
                    f"{MEANINGS[meaning]}: unit", choices, known, f"{key}-unit-{meaning}", _AUTOMATIC
                ):
                    units[meaning] = unit
        order = fields.choice(
            "Dates such as 03/04/2025", _DATE_ORDERS, hints.date_order, f"{key}-dates", "Never guessed"
        )
        note(_REMEMBERED)
        return ReadHints(columns, units, order) if st.form_submit_button("Read the file again") else None
