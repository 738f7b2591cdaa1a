"""The conclusion and the key values as plain text, to paste into a hospital's record."""

from kinetics_core.analysis import SIMULATED, Analysis
from kinetics_core.report.ramp.cards import cards_of, remarks
from kinetics_core.report.ramp.particulars import identity_line, particulars
from kinetics_core.report.ramp.value_tables import Notes, Row, key_ids, kinetic_ids, printed_notes, rows_of

# For records that take only the characters of a keyboard.
_KEYBOARD = str.maketrans(
    {"\u0307": "", "₂": "2", "₁": "1", "τ": "tau", "≥": ">=", "≤": "<=", "−": "-", "–": "-", "·": "|", "\u00a0": " "}
)


def record_text(
    analysis: Analysis, *, conclusion: str = "", comment: str = "", anonymous: bool = False, simple: bool = False
) -> str:
    """`conclusion` is the physician's wording, if any. `simple` writes VO2 for V̇O₂, and so on."""
    if anonymous:
        conclusion = comment = ""
    heading = [
        "Cardiopulmonary exercise test",
        SIMULATED if analysis.recording.simulated else "",
        identity_line(analysis, anonymous),
        *(f"{label}: {text}" for label, text in particulars(analysis, anonymous)),
    ]
    answer = [
        f"Conclusion (edited by the physician): {conclusion}" if conclusion else f"Conclusion: {analysis.conclusion}",
        comment and f"Comment: {comment}",
    ]
    blocks = ["\n".join(filter(None, lines)) for lines in (heading, answer, _key_value_lines(analysis))]
    text = printable("\n\n".join(filter(None, blocks)) + "\n")
    return text.translate(_KEYBOARD) if simple else text


def conclusion_basis(analysis: Analysis) -> str:
    """What the physician saw while editing the conclusion. If it differs later, the values have changed."""
    rows = rows_of(analysis, [*key_ids(analysis), *kinetic_ids(analysis)], Notes())
    return "\n".join([analysis.conclusion, *(f"{row.shown.id} {row.shown.value}" for row in rows)])


def _key_value_lines(analysis: Analysis) -> list[str]:
    if not analysis.topics:
        return []
    effort, notes = cards_of(analysis)[0], printed_notes(analysis)
    lines = [f"Peak RER: {effort.value}; {_unsigned(effort.verdict).lower()}"] if effort.value else []
    for row in rows_of(analysis, [*key_ids(analysis), *kinetic_ids(analysis)], notes):
        lines += _lines(row)
    lines += [f"[{place}] {reason.fact}" for place, reason in enumerate(notes.reasons, 1)]
    return [*lines, *remarks(analysis)]


def printable(text: str) -> str:
    """Without control characters, by which a name could send commands to a terminal."""
    kept = "\n\u00a0\u200c\u200d"  # Persian and Indian scripts need the last two
    return "".join(character for character in text if character.isprintable() or character in kept)


def _lines(row: Row) -> list[str]:
    """A verdict that several values share stands in a line above them."""
    shown = row.shown
    figures = [
        shown.detail,
        shown.percent,
        shown.z and f"z {shown.z}, {shown.grade}",
        shown.limit and f"usual {shown.limit}",
    ]
    bracket = "; ".join(filter(None, figures))
    line = f"{shown.label}: {shown.value}{bracket and f' ({bracket})'}{row.marks and f' [{row.marks}]'}"
    verdict = _unsigned(row.verdict)
    if row.span == 1 or not verdict:
        return [f"{line}; {verdict}" if verdict else line]
    return [f"{row.topic}: {verdict}", f"  {line}"] if row.span else [f"  {line}"]


def _unsigned(verdict: str) -> str:
    return verdict.lstrip("▲◆ ")
