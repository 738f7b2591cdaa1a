"""The conclusion and the key values as plain text, to paste into a hospital's record."""

import re

from kinetics_core.report.model import Change, Report
from kinetics_core.report.ramp.particulars import identity_line, particulars
from kinetics_core.report.ramp.sign_off_words import amendment_line, status_line
from kinetics_core.report.rows import Row, printed_notes, rows_of, safety_line
from kinetics_core.report.wording import say

# For records that take only the characters of a keyboard.
KEYBOARD = str.maketrans(
    {"\u0307": "", "₂": "2", "₁": "1", "τ": "tau", "≥": ">=", "≤": "<=", "−": "-", "–": "-", "·": "|", "\u00a0": " "}
)


def record_text(report: Report, simple: bool = False) -> str:
    """`simple` writes VO2 for V̇O₂, and so on. Raises InputError while an edited conclusion is overtaken."""
    report.require_printable()
    heading = [
        say("text.title"),
        say("text.simulated") if report.simulated else "",
        status_line(report.sign_off),
        amendment_line(report.sign_off),
        identity_line(report),
        *(f"{label}: {text}" for label, text in particulars(report)),
    ]
    parts = (heading, answer_lines(report), question_block(report), _change_lines(report), _key_value_lines(report))
    blocks = ["\n".join(filter(None, lines)) for lines in parts]
    text = printable("\n\n".join(filter(None, blocks)) + "\n")
    return text.translate(KEYBOARD) if simple else text


def answer_lines(report: Report) -> list[str]:
    """The conclusion and the comment. An edited conclusion may leave out a safety finding, so those then stand too."""
    words = report.physician
    lines = [say("text.edited" if words.conclusion else "text.conclusion", text=report.shown_conclusion)]
    if words.conclusion and report.safety:
        lines.insert(0, safety_line(report))
    return [*lines, say("text.comment", text=words.comment)] if words.comment else lines


def printable(text: str) -> str:
    """With one kind of line end, and without control characters, by which a name could send commands to a terminal."""
    kept = "\n\t\u00a0\u200c\u200d"  # Persian and Indian scripts need the last two
    text = re.sub("\r\n|[\r\v\f\x85\u2028\u2029]", "\n", text)
    return "".join(each if each.isprintable() or each in kept else " " * each.isspace() for each in text)


def question_lines(report: Report) -> list[str]:
    """The evidence on the referrer's question, without its title."""
    return [*(item.text for item in report.question.items), *report.question.notes] if report.question else []


def question_block(report: Report) -> list[str]:
    return [say("pdf.question", title=report.question.title), *question_lines(report)] if report.question else []


def _change_lines(report: Report) -> list[str]:
    change = report.change
    return [change_title(change), change.summary, change.warning] if change else []


def change_title(change: Change) -> str:
    return say("text.change_since", day=change.since) if change.since else say("text.change")


def _key_value_lines(report: Report) -> list[str]:
    if not report.shows_values:
        return list(report.remarks)
    notes = printed_notes(report)
    lines = [f"{card.title}: {card.reading.lower()}" for card in report.cards]
    lines += ["\n" + "\n".join(map(_line, rows_of(report, ["rer_peak", *report.key_ids, *report.kinetic_ids], notes)))]
    lines += [f"[{place}] {reason.fact}" for place, reason in enumerate(notes.reasons, 1)]
    return [*lines, *report.remarks]


def _line(row: Row) -> str:
    shown = row.shown
    figures = [
        shown.detail,
        shown.percent,
        shown.z and f"z {shown.z}, {shown.grade}",
        shown.limit and say("text.usual", limit=shown.limit),
    ]
    bracket = "; ".join(filter(None, figures))
    line = f"{shown.label}: {shown.result}{bracket and f' ({bracket})'}{row.marks and f' [{row.marks}]'}"
    return f"{line}; {shown.reading}" if shown.reading else line
