"""The results of a test as the data that the report's template sets. Print gets facts, and no advice."""

from typing import Any

from kinetics_core.analysis import SIMULATED, Analysis, missing_details
from kinetics_core.clinical.follow_up import compare
from kinetics_core.clinical.myers import SOURCE as MYERS_SOURCE
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.ramp.cards import cards_of, remarks
from kinetics_core.report.ramp.since_last_test import change_table
from kinetics_core.report.ramp.standard_tables import MYERS_NOTE, STAGES_NOTE, myers_table, stage_table
from kinetics_core.report.ramp.threshold_words import SHORT_NAMES
from kinetics_core.report.ramp.value_tables import (
    Row,
    fine_print_lines,
    further_ids,
    key_ids,
    kinetic_ids,
    printed_notes,
    rows_of,
)
from kinetics_core.report.ramp.wording import described, labels_listed, limits_used, references_used

Data = dict[str, Any]


def first_page(analysis: Analysis) -> Data:
    notes = printed_notes(analysis)
    tables = {"key": key_ids(analysis), "kinetics": kinetic_ids(analysis)} if analysis.topics else {}
    return {
        "cards": [vars(card) for card in cards_of(analysis)],
        "remarks": remarks(analysis),
        **{name: [_row(row) for row in rows_of(analysis, tables.get(name, ()), notes)] for name in ("key", "kinetics")},
        "notes": [reason.fact for reason in notes.reasons],
    }


def second_page(analysis: Analysis, previous: Analysis | None, anonymous: bool) -> Data | None:
    """None for a test that is not judged."""
    if not analysis.topics:
        return None
    notes = printed_notes(analysis)
    rows_of(analysis, [*key_ids(analysis), *kinetic_ids(analysis)], notes)
    on_first_page = len(notes.reasons)
    further = [_row(row) for row in rows_of(analysis, further_ids(analysis), notes)]
    return {
        "stages": _stages(analysis),
        "further": further,
        "notes": [reason.fact for reason in notes.reasons[on_first_page:]],
        "first_note": on_first_page + 1,
        "heart_failure": _heart_failure(analysis),
        "change": previous and _change(previous, analysis, anonymous),
        "quality": [[check.label, check.text] for check in analysis.quality[1:]],
        "warnings": _warnings(analysis, anonymous),
        "sources": _sources(analysis),
    }


def _row(row: Row) -> Data:
    wanted = ("label", "value", "interval", "detail", "limit", "percent", "z", "grade", "sign", "tone")
    return {**vars(row), "marks": row.marks, "shown": {name: getattr(row.shown, name) for name in wanted}}


def _stages(analysis: Analysis) -> Data | None:
    header, rows = stage_table(analysis)
    carts = [
        f"The cart gives {SHORT_NAMES[id]} as {PARAMETERS[id].with_unit(threshold.cart_vo2)}."
        for id, threshold in analysis.measurements.thresholds.by_id.items()
        if threshold.cart_vo2 is not None
    ]
    note = " ".join([STAGES_NOTE, *carts])
    return {"title": "Rest, VT1 and peak", "header": header, "rows": rows, "note": note} if rows else None


def _warnings(analysis: Analysis, anonymous: bool) -> list[str]:
    """What happened, without the advice on using the program."""
    said = SIMULATED, missing_details(analysis.patient)  # by the page's header and by the notes
    warnings = [warning for warning in analysis.shared_warnings(anonymous) if warning not in said]
    facts = {reason.sentence: reason.fact for reason in (*analysis.doubts, *analysis.recording.reading.warnings)}
    return [facts.get(warning, warning) for warning in warnings]


def _heart_failure(analysis: Analysis) -> Data | None:
    """The classes and the score grade heart failure, so they are printed only where it is known."""
    if analysis.myers is None:
        return None
    header, rows = myers_table(analysis)
    return {
        "header": header,
        "rows": rows,
        "score": f"Myers' CPET score: {analysis.myers.text} points.",
        "note": f"{MYERS_NOTE} {MYERS_SOURCE}.",
        "nyha": " ".join(analysis.nyha_comparison) if analysis.patient.nyha else "",
    }


def _change(previous: Analysis, analysis: Analysis, anonymous: bool) -> Data:
    comparison = compare(previous.visit, analysis.visit)
    since = "" if anonymous or comparison.since is None else f" ({comparison.since.isoformat()})"
    header, rows = change_table(comparison.headline)
    return {
        "title": f"Change since the last test{since}",
        "header": header,
        "rows": rows,
        "text": comparison.basis if comparison.headline else comparison.summary,
        "warning": comparison.warning or "",
    }


def _sources(analysis: Analysis) -> list[tuple[str, str]]:
    """Each norm and limit that a printed value was compared with: a lead, and the rest."""
    norms = [
        (f"{reference.name} ({reference.grade_word})", f"for {labels_listed(labels)}. {described(reference)}")
        for reference, labels in references_used(analysis)
    ]
    limits = [f"For {labels_listed(labels)}: {source}." for source, labels in limits_used(analysis).items()]
    further = {"Notes on the z-scores.": fine_print_lines(analysis), "Usual limits.": limits}
    return [*norms, *((lead, " ".join(lines)) for lead, lines in further.items() if lines)]
