"""A report as the data that its template sets. Print gets facts, and no advice."""

from dataclasses import replace
from typing import Any

from kinetics_core.outputs.ramp.record_text import change_title
from kinetics_core.report.model import Change, Report
from kinetics_core.report.printed_rows import printed_rows
from kinetics_core.report.ramp.sign_off_words import amendment_line, status_line
from kinetics_core.report.rows import Row, fine_print_lines
from kinetics_core.report.wording import say
from kinetics_core.tables import Table

Data = dict[str, Any]
_SAID_ELSEWHERE = ("simulated", "details_wanted")  # by the page's header and by the notes


def first_page(report: Report) -> Data:
    rows, question, change = printed_rows(report), report.question, report.change
    return {
        "is_signed": report.sign_off.is_signed,
        "status": status_line(report.sign_off) if report.sign_off.status != "draft" else "",
        "amendment": amendment_line(report.sign_off),
        "safety": [finding.text for finding in report.safety],
        "cards": [{**vars(card), "reading": card.signed_reading} for card in report.cards],
        "remarks": report.remarks,
        "change": change and _change_words(change),
        "question": question
        and {
            "title": say("pdf.question", title=question.title),
            "items": [vars(item) for item in question.items],
            "notes": question.notes,
        },
        "rows": [_row(row, rows.cited) for row in rows.front],
        "notes": [reason.fact for reason in rows.front_notes],
    }


def second_page(report: Report) -> Data | None:
    """None for a test that is not judged."""
    if not report.is_judged:
        return None
    rows, failure, change = printed_rows(report), report.heart_failure, report.change
    return {
        "rows": [_row(row, rows.cited) for row in rows.back],
        "notes": [reason.fact for reason in rows.back_notes],
        "stages": _table(report.stages),
        "myers": _table(failure.myers),
        "nyha": failure.nyha if report.patient.nyha and failure.myers.rows else (),
        "course": report.question and _table(report.question.course),
        "change": change and _change_table(change),
        "same_load": change and _table(change.same_load),
        "quality": [[check.label, check.text] for check in report.quality[1:]],
        "warnings": [warning.fact for warning in report.every_warning() if warning.code not in _SAID_ELSEWHERE],
        "sources": rows.sources,
        "fine_print": fine_print_lines(report),
    }


def _row(row: Row, cited: dict[str, list[int]]) -> Data:
    value = row.shown
    z = value.z and say("findings.z", z=value.z, grade=value.grade)
    return {
        **{name: getattr(value, name) for name in ("id", "label", "result", "interval", "limit", "tone")},
        "is_number": value.estimate.value is not None,
        "against_norm": [part for part in (value.percent, z, value.detail) if part],
        "reading": value.signed_reading,
        "notes": sorted((*row.on_value, *row.on_norm)),
        "sources": cited[value.id],
    }


def _table(table: Table) -> Data | None:
    return table.for_print() if table.rows else None


def _change_words(change: Change) -> Data:
    wanted = ("summary", "warning", "doubts_person")
    return {"title": change_title(change), **{name: getattr(change, name) for name in wanted}}


def _change_table(change: Change) -> Data | None:
    notes = [*filter(None, [change.warning]), *change.main.notes]
    return _table(replace(change.main, title=change_title(change), notes=notes))
