"""The top of the test review: the conclusion, the four cards, and what limits the reading."""

from html import escape

import streamlit as st

from dashboard.views import View
from dashboard.widgets.messages import message, note
from dashboard.widgets.tables import show_cards
from kinetics_core.report.model import Card

_OUTDATED = "The values have changed since the conclusion was edited; check it on the Report page."


def show_answer(view: View) -> None:
    report = view.report
    title = "Conclusion, edited by the physician" if report.physician.conclusion else "Conclusion"
    words = escape(report.shown_conclusion)
    st.html(f'<section class="conclusion"><div class="title">{title}</div><p dir="auto">{words}</p></section>')
    if report.is_overtaken:
        message("warning", _OUTDATED)
    if report.cards:
        show_cards(map(_card, report.cards))
    note(" ".join(report.remarks))


def _card(card: Card) -> str:
    caption = f' <span class="note">{escape(card.caption)}</span>'
    value = card.value and f'<div><span class="value">{escape(card.value)}</span>{caption}</div>'
    return (
        f'<div class="card topic {card.tone}" data-topic="{card.id}"><div class="title">{escape(card.title)}</div>'
        f'<div class="verdict">{escape(card.signed_reading)}</div>{value}'
        f'<div class="note">{escape(card.yardstick)}</div></div>'
    )
