"""Tables and cards. All text is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape

import streamlit as st

from kinetics_core.report.model import Report, Value
from kinetics_core.report.rows import Notes, Row, missing_lines, rows_of


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Without a header, only the rows."""
    _table(header, "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows))


def _table(header: Sequence[str], body: str, footer: str = "", style: str = "plain") -> None:
    head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in header)
    head = head and f"<thead><tr>{head}</tr></thead>"
    st.html(f'<div class="scrolls"><table class="{style}">{head}<tbody>{body}</tbody></table>{footer}</div>')


def values_table(report: Report, ids: Sequence[str], scores: bool = True, notes: Notes | None = None) -> None:
    """Values with their intervals, limits and verdicts. Below stand the notes, and a line for each cause of a gap.

    Tables that share their `notes` go on counting, and repeat none.
    """
    notes = notes or Notes()
    already = len(notes.reasons)
    rows = rows_of(report, ids, notes, with_norms=scores)
    scores = scores and any(row.shown.z or row.shown.reading for row in rows)
    header = ["Measure", "Value", "95% interval", *(["Against the norm", "Usual limit", "Reading"] if scores else [])]
    numbered = enumerate(notes.reasons[already:], already + 1)
    lines = [f"<b>{place}</b> {escape(reason.sentence)}" for place, reason in numbered]
    lines += [
        f"<b>No value</b> for {escape(labels)}: {escape(why.sentence)}" for labels, why in missing_lines(report, ids)
    ]
    footer = f'<div class="note">{"".join(f"<p>{line}</p>" for line in lines)}</div>'
    body = "".join(_row(row, scores) for row in rows)
    _table(header if rows else [], body, footer, "plain judged" if scores else "plain")


def explained(label: str, explanation: str, detail: str = "") -> str:
    """HTML for a label whose explanation opens by mouse or keyboard."""
    aside = detail and f' <span class="note">{escape(detail)}</span>'
    summary = f'<summary title="{escape(explanation)}">{escape(label)}{aside}</summary>'
    return f'<details>{summary}<div class="note">{escape(explanation)}</div></details>'


def _row(row: Row, scores: bool) -> str:
    shown = row.shown
    norm = _against_norm(shown) if scores else ""
    marks = row.value_marks if norm else row.marks
    # A method or a class takes the place of a norm where there is none.
    beside_label, in_place = ("", shown.detail) if scores and not norm else (shown.detail, "")
    cells = [
        f'<th scope="row">{explained(shown.label, shown.explanation, beside_label)}</th>',
        f'<td class="tight"><b>{escape(shown.result)}</b> <sup>{marks}</sup></td>',
        f'<td class="tight soft">{shown.interval}</td>',
    ]
    if scores:
        compared = f"{norm} <sup>{row.norm_marks}</sup>" if norm else f'<span class="note">{escape(in_place)}</span>'
        cells.append(f'<td class="score">{compared}</td>')
        cells.append(f"<td>{escape(shown.limit)}</td>")
        cells.append(f'<td class="verdict {shown.tone}">{escape(shown.signed_reading)}</td>')
    muted = ' class="muted"' if shown.tone == "muted" else ""
    return f'<tr{muted} data-parameter="{shown.id}">{"".join(cells)}</tr>'


def _against_norm(shown: Value) -> str:
    """The z's interval and percentile show under the pointer; the Healthy norms page draws them."""
    more = [shown.z_interval and f"95% interval {shown.z_interval}", f"percentile {shown.percentile}"]
    title = escape(", ".join(filter(None, more)))
    z = shown.z and f'<span class="tight" title="{title}">z {shown.z} <span class="note">({shown.grade})</span></span>'
    return "; ".join(filter(None, [escape(shown.percent), z]))


def card(title: str, value: str, *lines: str, tone: str = "plain", verdict: str = "") -> str:
    """HTML for `show_cards`."""
    headline = value and f'<div class="value">{escape(value)}</div>'
    reading = verdict and f'<div class="verdict">{escape(verdict)}</div>'
    small = "".join(f'<div class="note">{escape(line)}</div>' for line in lines if line)
    return f'<div class="card {tone}"><div>{escape(title)}</div>{headline}{reading}{small}</div>'


def show_cards(cards: Iterable[str]) -> None:
    st.html(f'<div class="cards">{"".join(cards)}</div>')
