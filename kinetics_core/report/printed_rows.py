"""Which values stand on the first page of a printed report, and how their notes and sources are numbered."""

from dataclasses import dataclass

from kinetics_core.reasons import Reason
from kinetics_core.report.model import Report
from kinetics_core.report.rows import Row, printed_notes, rows_of

# What every reader looks for. The values of the cards, and each abnormal one, join them.
_ALWAYS_IN_FRONT = (
    "vo2_peak_per_kg",
    "vo2_peak",
    "vt1",
    "work_rate_peak",
    "o2_pulse_peak",
    "hr_peak",
    "breathing_reserve",
    "spo2_lowest",
    "off_reduction_60",
    "off_reduction_120",
)
_IN_FRONT_IF_JUDGED = ("off_time_12_5",)


@dataclass(frozen=True)
class PrintedRows:
    """The rows of both pages. Their notes are numbered through, and so are the sources, in the order of the rows."""

    front: list[Row]
    back: list[Row]
    front_notes: list[Reason]
    back_notes: list[Reason]
    sources: list[str]
    cited: dict[str, list[int]]  # the numbers of each value's sources


def printed_rows(report: Report) -> PrintedRows:
    """A test that is not judged has one page. Every value that has a verdict gets a row."""
    judged = [id for id, value in report.values.items() if value.verdict]
    listed = [*report.key_ids, *report.kinetic_ids, *report.further_ids, *judged]
    ids = list(dict.fromkeys(listed)) if report.shows_values else []
    leading = {*_ALWAYS_IN_FRONT, *(card.parameter for card in report.cards)}
    leading |= {id for id in judged if id in _IN_FRONT_IF_JUDGED or report.values[id].verdict == "abnormal"}
    in_front = [id for id in ids if id in leading or not report.is_judged]

    notes = printed_notes(report)
    front = rows_of(report, in_front, notes)
    front_notes = list(notes.reasons)
    back = rows_of(report, [id for id in ids if id not in in_front], notes)

    used = {row.shown.id: [each.short for each in report.sources if row.shown.id in each.ids] for row in front + back}
    sources = list(dict.fromkeys(short for shorts in used.values() for short in shorts))
    cited = {id: sorted({sources.index(short) + 1 for short in shorts}) for id, shorts in used.items()}
    return PrintedRows(front, back, front_notes, notes.reasons[len(front_notes) :], sources, cited)
