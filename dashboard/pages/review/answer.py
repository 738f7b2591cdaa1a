"""The top of the test review: the conclusion, the four cards, and what limits the reading."""

from html import escape

import streamlit as st

from dashboard.state import made_from
from dashboard.views import View
from dashboard.widgets.messages import message, note
from dashboard.widgets.tables import show_cards
from kinetics_core.outputs.ramp.record_text import conclusion_basis
from kinetics_core.report.ramp.cards import Card, cards_of, remarks

_OUTDATED = "The values have changed since the conclusion was edited; check it on the Report page."


def show_answer(view: View) -> None:
    analysis, edited = view.analysis, view.case.conclusion
    title = "Conclusion, edited by the physician" if edited else "Conclusion"
    words = escape(edited.text if edited else analysis.conclusion)
    st.html(f'<section class="conclusion"><div class="title">{title}</div><p dir="auto">{words}</p></section>')
    if edited and edited.basis != made_from(analysis, conclusion_basis):
        message("warning", _OUTDATED)
    if not analysis.topics:
        return
    show_cards(map(_card, cards_of(analysis)))
    note(" ".join(remarks(analysis)))


def _card(card: Card) -> str:
    caption = f' <span class="note">{escape(card.caption)}</span>'
    value = card.value and f'<div><span class="value">{escape(card.value)}</span>{caption}</div>'
    return (
        f'<div class="card topic {card.tone}" data-topic="{card.id}"><div class="title">{escape(card.title)}</div>'
        f'<div class="verdict">{escape(card.verdict)}</div>{value}'
        f'<div class="note">{escape(card.yardstick)}</div></div>'
    )
