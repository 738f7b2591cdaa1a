"""The block on the referrer's question. It shows evidence and says what is missing, and recommends nothing."""

from collections.abc import Sequence
from dataclasses import replace

from kinetics_core.analysis import Analysis
from kinetics_core.clinical.question import breathlessness, heart_failure
from kinetics_core.clinical.question.marker import RiskMarker
from kinetics_core.clinical.question.surgery import surgical_markers
from kinetics_core.report.model import Question, QuestionItem, Report
from kinetics_core.report.ramp.shown_values import SIGNS
from kinetics_core.report.ramp.training import training_question
from kinetics_core.report.wording import header_of, say, say_or
from kinetics_core.tables import NO_NUMBER, Table
from kinetics_core.text import listed

_MOST_VISITS = 5  # more would crowd the page, and Follow-up has them all


def question_of(analysis: Analysis) -> Question | None:
    id = analysis.patient.question
    if id is None:
        return None
    question = Question(id, say(f"question.{id}.title"))
    if analysis.unjudged and id != "heart_failure":  # whose markers are always listed
        return replace(question, notes=(analysis.unjudged[0].fact,))
    answer = {
        "heart_failure": _heart_failure,
        "breathlessness": _breathlessness,
        "preoperative": _preoperative,
        "rehabilitation": training_question,
    }[id]
    return answer(analysis, question)


def with_course(question: Question, reports: Sequence[Report]) -> Question:
    """The markers of heart failure at each visit, oldest first. Each is judged by the details of its own day."""
    visits = [report for report in reports if report.is_judged][-_MOST_VISITS:]
    if question.id != "heart_failure" or len(visits) < 2:
        return question
    header = header_of("question.heart_failure.course_header")
    return replace(question, course=Table(say("question.heart_failure.course"), header, tuple(map(_visit, visits))))


def _visit(report: Report) -> tuple[str, ...]:
    predicted = report.document["parameters"]["vo2_peak"]["predicted"]
    markers = heart_failure.heart_failure_markers(report.visit.estimates, report.patient, predicted)
    cells = [
        NO_NUMBER if each.figure is None else say(f"question.course.{each.met}", figure=_figure(each))
        for each in markers[:3]
    ]
    rer = report.values["rer_peak"].result or NO_NUMBER
    return str(report.tested_on or say("patient.no_date")), rer, *cells


def _heart_failure(analysis: Analysis, question: Question) -> Question:
    predicted = analysis.predictions["vo2_peak"].value
    markers = heart_failure.heart_failure_markers(
        analysis.estimates, analysis.patient, predicted, not analysis.unjudged
    )
    notes = [
        *(why.fact for why in analysis.unjudged[:1]),
        say("question.heart_failure.note", source=heart_failure.SOURCE),
    ]
    if not analysis.heart_failure.known:
        notes.insert(0, say("question.heart_failure.not_known"))
    if analysis.estimates["vt1"].value is None and markers[2].why == "maximal":
        notes.insert(0, say("question.heart_failure.no_vt1"))
    return replace(question, items=tuple(map(_marker, markers)), notes=tuple(notes))


def _preoperative(analysis: Analysis, question: Question) -> Question:
    mass_kg = analysis.patient.mass_kg if analysis.estimates["vo2_peak_per_kg"].value else None
    markers = surgical_markers(analysis.estimates, mass_kg, analysis.effort, analysis.surgical_limits)
    return replace(question, items=tuple(map(_marker, markers)), notes=(say("question.preoperative.note"),))


def _figure(marker: RiskMarker) -> str:
    return f"{marker.figure:.{0 if marker.id == 'percent_of_predicted' else 1}f}"


def _marker(marker: RiskMarker) -> QuestionItem:
    unit = say(f"question.unit.{marker.id}")
    parts = [] if marker.figure is None else [f"{_figure(marker)}{unit}"]
    if marker.band:
        parts.append(say("question.mark", mark=f"{SIGNS[marker.band.side]} {marker.band.edge:g}"))
    answer = say(f"question.why.{marker.why}" if marker.met is None else f"question.met.{marker.met}")
    if marker.is_close:
        answer = say("question.close", answer=answer)
    label, figures = say(f"question.marker.{marker.id}"), " ".join(parts)
    return QuestionItem(marker.id, say("question.item", label=label, figures=figures, answer=answer), marker.met)


def _breathlessness(analysis: Analysis, question: Question) -> Question:
    speaker = next(topic.parameter for topic in analysis.topics if topic.id == "ventilation")
    patterns = breathlessness.weigh_patterns(analysis.readings, speaker, analysis.safety)
    notes = [
        say(f"question.breathlessness.{key}", signs=listed([say(f"question.sign.{sign}") for sign in signs]))
        for key, signs in {"borderline": patterns.borderline, "missing": patterns.missing}.items()
        if signs
    ]
    if analysis.effort.level == "submaximal":
        notes.append(say("question.breathlessness.submaximal"))
    notes.append(say("question.breathlessness.note", source=breathlessness.SOURCE))
    return replace(question, items=tuple(map(_pattern, patterns.weighed)), notes=tuple(notes))


def _pattern(weighed: breathlessness.Weighed) -> QuestionItem:
    def words(signs: Sequence[breathlessness.Sign]) -> str:
        told = [
            say(f"question.abnormal.{sign}")
            if is_abnormal
            else say_or(f"question.normal.{sign}", say("question.normal.any", sign=say(f"question.sign.{sign}")))
            for sign, is_abnormal in signs
        ]
        return ", ".join(told) or say("question.breathlessness.nothing")

    figures = {"speaking_for": words(weighed.speaking_for), "against": words(weighed.speaking_against)}
    pattern = say(f"question.pattern.{weighed.id}")
    return QuestionItem(weighed.id, say("question.breathlessness.item", pattern=pattern, **figures), None)
