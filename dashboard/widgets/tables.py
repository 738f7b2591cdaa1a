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


def values_table(
    report: Report, ids: Sequence[str], scores: bool = True, folded: bool = False, second_part: Sequence[str] = ()
) -> None:
    """Values with their intervals, limits and verdicts. Below stand the notes, and a line for each cause of a gap.

    With `folded`, those open by a click and leave out the fine print. A rule sets off the values of `second_part`.
    """
    notes = Notes(brief=folded)
    rows = rows_of(report, ids, notes, with_norms=scores)
    scores = scores and any(row.shown.z or row.shown.reading for row in rows)
    header = ["Measure", "Value", "95% interval", *(["Against the norm", "Usual limit", "Reading"] if scores else [])]
    gaps = missing_lines(report, ids)
    lines = [f"<b>{place}</b> {escape(reason.sentence)}" for place, reason in enumerate(notes.reasons, 1)]
    lines += [f"<b>No value</b> for {escape(labels)}: {escape(why.sentence)}" for labels, why in gaps]
    footer = "".join(f"<p>{line}</p>" for line in lines)
    if folded and lines:
        parts = ["Notes" * bool(notes.reasons), "why values are missing" * bool(gaps)]
        footer = f"<details><summary>{', and '.join(filter(None, parts)).capitalize()}</summary>{footer}</details>"
    first_of_second = next((row for row in rows if row.shown.id in second_part), None)
    body = "".join(_row(row, scores, notes, row is first_of_second) for row in rows)
    _table(header if rows else [], body, f'<div class="note">{footer}</div>', f"plain values{' judged' * scores}")


def explained(label: str, explanation: str, detail: str = "") -> str:
    """HTML for a label whose explanation opens by mouse or keyboard."""
    aside = detail and f' <span class="note">{escape(detail)}</span>'
    summary = f'<summary title="{escape(explanation)}">{escape(label)}{aside}</summary>'
    return f'<details>{summary}<div class="note">{escape(explanation)}</div></details>'


def _row(row: Row, scores: bool, notes: Notes, starts_part: bool) -> str:
    shown = row.shown
    norm = _against_norm(shown) if scores else ""
    on_value = row.on_value if norm else (*row.on_value, *row.on_norm)
    # A method or a class takes the place of a norm where there is none.
    beside_label, in_place = ("", shown.detail) if scores and not norm else (shown.detail, "")
    cells = [
        f'<th scope="row">{explained(shown.label, shown.explanation, beside_label)}</th>',
        f"<td><b>{escape(shown.result)}</b>{_marks(on_value, notes)}</td>",
        f'<td class="tight soft">{shown.interval}</td>',
    ]
    if scores:
        compared = norm + _marks(row.on_norm, notes) if norm else f'<span class="note">{escape(in_place)}</span>'
        cells.append(f'<td class="score">{compared}</td>')
        cells.append(f"<td>{escape(shown.limit)}</td>")
        cells.append(f'<td class="verdict tight {shown.tone}">{escape(shown.signed_reading)}</td>')
    style = f"{'muted ' * (shown.tone == 'muted')}{'part' * starts_part}"
    return f'<tr class="{style}" data-parameter="{shown.id}">{"".join(cells)}</tr>'


def _marks(numbers: Sequence[int], notes: Notes) -> str:
    """The notes show under the pointer too."""
    said = escape(" ".join(notes.reasons[number - 1].sentence for number in numbers))
    return f'&nbsp;<sup title="{said}">{",".join(map(str, numbers))}</sup>' if numbers else ""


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
