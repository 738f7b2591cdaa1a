"""The classes and the score of known heart failure, and the patient beside the published NYHA classes."""

from kinetics_core.analysis import Analysis
from kinetics_core.clinical import myers, nyha
from kinetics_core.clinical.classes import Classification
from kinetics_core.parameters import PARAMETERS
from kinetics_core.reasons import sentences
from kinetics_core.report.model import NO_TABLE, HeartFailureFindings, HeartFailureGrade
from kinetics_core.report.ramp.shown_values import band_words, verdict_words
from kinetics_core.report.wording import header_of, name_of, say, say_or
from kinetics_core.tables import Table
from kinetics_core.text import listed


def heart_failure_findings(analysis: Analysis) -> HeartFailureFindings:
    known, score = analysis.heart_failure.known, analysis.myers
    if analysis.unjudged:
        return HeartFailureFindings(known)
    grades = [_class(analysis, id, each) for id, each in analysis.classes.items()] if known else []
    table = NO_TABLE
    if score:
        grades.append(_myers_grade(score))
        header, title = header_of("myers.header"), say("myers.sentence", points=grades[-1].value)
        rows = tuple(_myers_row(analysis, part) for part in score.parts)
        table = Table(title, header, rows, (say("myers.note", source=myers.SOURCE),))
    return HeartFailureFindings(known, tuple(grades), table, *_beside_nyha(analysis))


def _class(analysis: Analysis, id: str, graded: Classification) -> HeartFailureGrade:
    parameter, value = PARAMETERS[graded.parameter], analysis.estimates[graded.parameter].value
    basis = "" if value is None else f"{parameter.label}: {parameter.with_unit(value)}"
    notes = (basis, sentences(graded.reasons), say(f"classes.{id}_scale"))
    return HeartFailureGrade(id, say(f"classes.{id}"), graded.name or "", tuple(filter(None, notes)))


def _myers_grade(score: myers.MyersScore) -> HeartFailureGrade:
    is_range = score.lowest < score.highest
    points = f"{score.lowest}–{score.highest}" if is_range else score.lowest
    notes = (*([say("myers.ranged")] if is_range else []), say("myers.note", source=myers.SOURCE))
    return HeartFailureGrade(
        "myers", say("myers.title"), say("myers.points", points=points, most=myers.MOST_POINTS), notes
    )


def _myers_row(analysis: Analysis, part: myers.MyersPart) -> tuple[str, ...]:
    parameter, estimate = PARAMETERS[part.parameter], analysis.estimates[part.parameter]
    value = say("myers.not_measured") if estimate.value is None else parameter.with_unit(estimate.value)
    return (
        parameter.label,
        verdict_words("normal", estimate.status == "caution", value),
        say("myers.counts", worth=part.worth, criterion=band_words(part.parameter, part.criterion)),
        say("myers.either", worth=part.worth) if part.points is None else str(part.points),
    )


def _beside_nyha(analysis: Analysis) -> tuple[tuple[str, ...], str]:
    """Whether the measurements are typical of the stated class; and by how much the classes overlap."""
    stated = analysis.patient.nyha
    if analysis.patient.is_child:
        return (say("nyha.child"),), ""
    own, neighbours = nyha.overlaps(stated)
    shares = [
        say("nyha.share", percent=100 * share, group=group.label if group.classes else say("nyha.healthy"))
        for group, share in neighbours
    ]
    overlap = say("nyha.overlap_figures", group=own.label, shares=listed(shares))
    if stated is None:
        return (say("nyha.no_class"), say("nyha.overlap")), overlap
    clauses = [_clause(analysis, place) for place in nyha.places_in_class(analysis.estimates, stated)]
    if not clauses:
        return (say("nyha.nothing_measured", group=own.label),), ""
    held_back = [say("nyha.held_back")] if analysis.effort.level == "submaximal" else []
    return (say("nyha.against", group=own.label, clauses=listed(clauses)), *held_back, say("nyha.overlap")), overlap


def _clause(analysis: Analysis, place: nyha.PlaceInClass) -> str:
    parameter, estimate = PARAMETERS[place.parameter], analysis.estimates[place.parameter]
    return say(
        "nyha.clause",
        name=say_or(f"nyha.{parameter.id}", name_of(parameter.id)),
        where=say(f"nyha.{place.where}"),
        value=parameter.result(estimate),
        mean=parameter.number(place.group.mean),
        sd=parameter.number(place.group.sd),
        doubt=say("nyha.doubt") if estimate.status == "caution" else "",
    )
