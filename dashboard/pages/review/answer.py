"""The answer in words: safety findings, the conclusion, the four cards, and the evidence on the referrer's question."""

from collections.abc import Sequence
from html import escape

import streamlit as st

from dashboard.widgets.messages import message, note
from dashboard.widgets.tables import show_cards, table
from kinetics_core.report.model import Card, Question, QuestionItem, Report

_OUTDATED = "The values have changed since the conclusion was edited; check it on the Report page."


def show_conclusion(report: Report) -> None:
    """The safety findings stand by themselves, since an edited conclusion may leave them out."""
    if report.safety:
        findings = escape("; ".join(finding.text for finding in report.safety))
        st.html(f'<section class="safety" role="alert"><b>▲ Safety</b> {findings}</section>')
    title = "Conclusion, edited by the physician" if report.physician.conclusion else "Conclusion"
    words = escape(report.shown_conclusion)
    st.html(f'<section class="conclusion"><div class="title">{title}</div><p dir="auto">{words}</p></section>')
    if report.is_overtaken:
        message("warning", _OUTDATED)


def show_topics(cards: Sequence[Card]) -> None:
    if cards:
        show_cards(map(_card, cards))


def _card(card: Card) -> str:
    caption = f' <span class="note">{escape(card.caption)}</span>'
    value = card.value and f'<div><span class="value">{escape(card.value)}</span>{caption}</div>'
    return (
        f'<div class="card topic {card.tone}" data-topic="{card.id}"><div class="title">{escape(card.title)}</div>'
        f'<div class="verdict">{escape(card.signed_reading)}</div>{value}'
        f'<div class="note">{escape(card.yardstick)}</div></div>'
    )


def show_question(question: Question | None) -> None:
    if question is None:
        return
    with st.container(border=True, gap="xsmall"):
        items = "".join(map(_item, question.items))
        st.html(f'<section class="question"><b>{escape(question.title)}</b><ul>{items}</ul></section>')
        if question.course.rows:
            table(question.course.header, question.course.rows)
        note(*question.course.notes, " ".join(question.notes))


def _item(item: QuestionItem) -> str:
    return f'<li class="met">▲ {escape(item.text)}</li>' if item.met else f"<li>{escape(item.text)}</li>"
