"""Tables and cards. All text is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape

import streamlit as st

from dashboard.widgets.messages import note
from kinetics_core.report.model import Report, Value
from kinetics_core.report.rows import missing_lines
from kinetics_core.tables import Table


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Without a header, only the rows."""
    _table(header, "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows))


def noted_table(shown: Table) -> None:
    table(shown.header, shown.rows)
    note(*shown.notes)


def titled_table(shown: Table) -> None:
    with st.container(gap="xsmall"):
        st.html(f'<div class="prose"><b>{escape(shown.title)}</b></div>')
        noted_table(shown)


def _table(header: Sequence[str], body: str, footer: str = "", style: str = "plain") -> None:
    head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in header)
    head = head and f"<thead><tr>{head}</tr></thead>"
    st.html(f'<div class="scrolls"><table class="{style}">{head}<tbody>{body}</tbody></table>{footer}</div>')


def values_table(report: Report, ids: Sequence[str], scores: bool = True, second_part: Sequence[str] = ()) -> None:
    """Values with their intervals, limits and verdicts, and below them a line for each cause of a gap.

    A value's notes open with its explanation. A rule sets off the values of `second_part`.
    """
    values = [report.values[id] for id in ids if id in report.values and report.values[id].result]
    scores = scores and any(value.z or value.reading for value in values)
    header = ["Measure", "Value", "95% interval", *(["Against the norm", "Usual limit", "Reading"] if scores else [])]
    gaps = missing_lines(report, ids)
    footer = "".join(f"<p><b>No value</b> for {escape(labels)}: {escape(why.sentence)}</p>" for labels, why in gaps)
    if values and len(gaps) > 1:
        footer = f"<details><summary>Values that are missing, and why</summary>{footer}</details>"
    if any(_notes(value, scores) for value in values):
        footer = f"<p>* has a note: click the measure's name.</p>{footer}"
    first_of_second = next((value for value in values if value.id in second_part), None)
    body = "".join(_row(value, scores, value is first_of_second) for value in values)
    _table(header if values else [], body, f'<div class="note">{footer}</div>', f"plain values{' judged' * scores}")


def explained(label: str, explanation: str, detail: str = "", notes: Sequence[str] = ()) -> str:
    """HTML for a label whose explanation and notes open by mouse or keyboard."""
    aside = detail and f' <span class="note">{escape(detail)}</span>'
    summary = f'<summary title="{escape(explanation)}">{escape(label)}{aside}</summary>'
    paragraphs = [*(f"<p><b>*</b> {escape(each)}</p>" for each in notes), f"<p>{escape(explanation)}</p>"]
    return f'<details>{summary}<div class="note">{"".join(paragraphs)}</div></details>'


def _notes(value: Value, scores: bool) -> list[str]:
    return [reason.sentence for reason in (*value.cautions, *(value.caveats if scores else ()))]


def _row(value: Value, scores: bool, starts_part: bool) -> str:
    norm, notes = _against_norm(value) if scores else "", _notes(value, scores)
    # A method or a class takes the place of a norm where there is none.
    beside_label, in_place = ("", value.detail) if scores and not norm else (value.detail, "")
    mark = f'<span class="mark" title="{escape(" ".join(notes))}">&nbsp;*</span>' if notes else ""
    result = f"<b>{escape(value.result)}</b>{mark}"
    cells = [
        f'<th scope="row">{explained(value.label, value.explanation, beside_label, notes)}</th>',
        f'<td class="tight">{result}</td><td class="tight soft">{value.interval}</td>'
        if value.interval
        else f'<td colspan="2">{result}</td>',
    ]
    if scores:
        compared = norm or f'<span class="note">{escape(in_place)}</span>'
        cells.append(f'<td class="score">{compared}</td>')
        cells.append(f"<td>{escape(value.limit)}</td>")
        cells.append(f'<td class="verdict tight {value.tone}">{escape(value.signed_reading)}</td>')
    style = f"{'muted ' * (value.tone == 'muted')}{'part' * starts_part}"
    return f'<tr class="{style}" data-parameter="{value.id}">{"".join(cells)}</tr>'


def _against_norm(shown: Value) -> str:
    # The z's interval and percentile show under the pointer; the Healthy norms page draws them.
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
