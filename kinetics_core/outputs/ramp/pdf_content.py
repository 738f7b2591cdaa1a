"""A report as the data that its template sets. Print gets facts, and no advice."""

from typing import Any

from kinetics_core.report.model import Change, Report
from kinetics_core.report.rows import Row, fine_print_lines, printed_notes, rows_of
from kinetics_core.report.wording import labels_listed, say

Data = dict[str, Any]
_SAID_ELSEWHERE = ("simulated", "details_wanted")  # by the page's header and by the notes


def first_page(report: Report) -> Data:
    notes = printed_notes(report)
    tables = {"key": report.key_ids, "kinetics": report.kinetic_ids}
    return {
        "safety": [finding.text for finding in report.safety],
        "cards": [{**vars(card), "verdict": card.signed_reading} for card in report.cards],
        "remarks": report.remarks,
        **{
            name: [_row(row) for row in rows_of(report, ids * report.shows_values, notes)]
            for name, ids in tables.items()
        },
        "notes": [reason.fact for reason in notes.reasons],
    }


def second_page(report: Report) -> Data | None:
    """None for a test that is not judged."""
    if not report.is_judged:
        return None
    notes = printed_notes(report)
    rows_of(report, [*report.key_ids, *report.kinetic_ids], notes)
    on_first_page = len(notes.reasons)
    further = [_row(row) for row in rows_of(report, report.further_ids, notes)]
    myers = report.heart_failure.myers
    nyha = " ".join(report.heart_failure.nyha) if report.patient.nyha else ""
    sources = [
        (source.short, labels_listed([report.values[id].label for id in source.ids])) for source in report.sources
    ]
    return {
        "stages": report.stages.for_print() if report.stages.rows else None,
        "further": further,
        "notes": [reason.fact for reason in notes.reasons[on_first_page:]],
        "first_note": on_first_page + 1,
        "heart_failure": {**myers.for_print(), "nyha": nyha} if myers.rows else None,
        "change": report.change and _change(report.change),
        "quality": [[check.label, check.text] for check in report.quality[1:]],
        "warnings": [warning.fact for warning in report.every_warning() if warning.code not in _SAID_ELSEWHERE],
        "sources": sources,
        "fine_print": fine_print_lines(report),
    }


def _row(row: Row) -> Data:
    wanted = ("label", "result", "interval", "detail", "limit", "percent", "z", "grade", "signed_reading", "tone")
    marks = {"marks": row.marks, "value_marks": row.value_marks, "norm_marks": row.norm_marks}
    return {**marks, **{name: getattr(row.shown, name) for name in wanted}}


def _change(change: Change) -> Data:
    return {
        **change.main.for_print(),
        "title": say("text.change_since", day=change.since) if change.since else say("text.change"),
        "text": " ".join(change.main.notes) if change.main.rows else change.summary,
        "warning": change.warning,
    }
