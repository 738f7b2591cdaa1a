"""A test in a few sentences, with the figures behind each verdict. They make no diagnosis, and give no class."""

from collections.abc import Mapping, Sequence

from kinetics_core.analysis import Analysis
from kinetics_core.clinical.readings.capacity import LOW_PER_KG, LOW_PER_KG_BY_MASS, USUAL_PER_KG
from kinetics_core.clinical.readings.recovery import COOL_DOWN_SLOWS, FALL_60, FALL_120, SLOPE, T12_5, says_nothing
from kinetics_core.clinical.topics import Topic, further_abnormal, gravest_first
from kinetics_core.norms.derived import PROVISIONAL_LIMIT
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.model import QualityCheck, Value
from kinetics_core.report.ramp.conclusion import safety_sentences, unjudged_sentences
from kinetics_core.report.ramp.quality import concerns, effort_grounds
from kinetics_core.report.ramp.topic_words import verdict_figures
from kinetics_core.report.wording import name_of, say, say_or
from kinetics_core.text import in_sentence, listed

Values = Mapping[str, Value]


def write_findings(analysis: Analysis, values: Values, quality: Sequence[QualityCheck]) -> tuple[str, ...]:
    """Safety, effort and quality, then the three other topics with the gravest first, then further abnormal values."""
    if analysis.unjudged:
        return unjudged_sentences(analysis)
    writers = {"peak": _peak, "ventilation": _ventilation, "recovery": _recovery}
    ranked = gravest_first(analysis.topics, analysis.effort)
    main = [_sentence(writers[topic.id](analysis, topic, values)) for topic in ranked]
    return *safety_sentences(analysis), _effort(analysis, quality), *main, *_further(analysis, values)


def _sentence(clauses: Sequence[str | None]) -> str:
    return "; ".join(filter(None, clauses)) + "."


def _bracketed(*notes: str | None) -> str:
    inside = ", ".join(filter(None, notes))
    return inside and f" ({inside})"


def _why_missing(value: Value) -> str:
    reasons = value.estimate.reasons
    return in_sentence(reasons[0].fact) if reasons else say("findings.not_measured")


def _z(analysis: Analysis, value: Value) -> str | None:
    """A z with its reference's grade, and the name of a reference that is the laboratory's own."""
    if not value.z:
        return None
    reference = analysis.scores[value.id].reference
    own = say("findings.own_reference", grade=reference.grade_word, name=reference.name)
    return say("findings.z", z=value.z, grade=value.grade if reference.built_in else own)


def _why_no_z(analysis: Analysis, id: str) -> str | None:
    score = analysis.scores.get(id)
    return say("findings.no_z", why=in_sentence(score.refusal.fact)) if score and score.refusal else None


def _yardstick(analysis: Analysis, value: Value) -> str | None:
    """What a value was judged by: its usual limit, or its z."""
    by_limit = value.verdict and analysis.readings[value.id].limit
    return say("findings.usual", limit=value.limit) if by_limit else _z(analysis, value)


def _effort(analysis: Analysis, quality: Sequence[QualityCheck]) -> str:
    level, limits = analysis.effort.level, concerns(quality)
    key = "findings.effort_unknown" if level == "unknown" else "findings.effort"
    opening = say(key, level=say_or(f"degree.{level}", ""), grounds=effort_grounds(analysis))
    return _sentence([opening, limits and say("findings.limited", concerns=limits)])


def _peak(analysis: Analysis, topic: Topic, values: Values) -> list[str | None]:
    value, reading = values[topic.parameter], analysis.readings[topic.parameter]
    if not topic.is_measured:
        return [say("findings.peak_missing", why=_why_missing(value))]
    opening = say("findings.peak", value=value.result)
    held_back = say("findings.held_back") if analysis.effort.level == "submaximal" else None
    if topic.verdict is None:
        return [opening, held_back, _why_no_z(analysis, "vo2_peak_per_kg")]
    degree = say(f"degree.{topic.degree}")
    degree = say("findings.peak_uncertain", degree=degree) if topic.uncertain else degree
    return [
        f"{', '.join(filter(None, [opening, value.percent]))}{_bracketed(_z(analysis, value))}: {degree}",
        *(in_sentence(cause().fact) for cause in (LOW_PER_KG_BY_MASS, LOW_PER_KG, USUAL_PER_KG) if reading.has(cause)),
        held_back,
        say("findings.cycle_assumed") if analysis.recording.ergometer is None else None,
    ]


def _ventilation(analysis: Analysis, topic: Topic, values: Values) -> list[str | None]:
    value, name = values[topic.parameter], say(f"ventilation_name.{topic.parameter}")
    oscillation = say_or(f"findings.oscillation_{analysis.oscillatory_ventilation}", "")
    if not topic.is_measured:
        return [say("findings.ventilation_missing", why=_why_missing(value)), oscillation]
    if topic.verdict is None:
        return [say("findings.ventilation_unjudged", name=name, value=value.result), oscillation]
    opening = say("findings.ventilation", name=name, value=value.result, **verdict_figures(topic, "_past"))
    return [opening + _bracketed(_yardstick(analysis, value), value.detail), oscillation]


def _recovery(analysis: Analysis, topic: Topic, values: Values) -> list[str | None]:
    if not topic.is_measured:
        return [say("findings.recovery_missing", why=_why_missing(values[topic.parameter]))]
    wanted = dict.fromkeys([FALL_60, FALL_120, SLOPE, T12_5, topic.parameter])
    # A τ that is only bounded bears out a slow recovery, but says too little to stand against a normal one.
    if topic.verdict != "normal" and values["tau_off"].estimate.value is None:
        wanted["tau_off"] = None
    told = [values[id] for id in wanted if values[id].result and not says_nothing(id, values[id].estimate)]
    figures = listed([_recovery_figure(value) + _bracketed(_yardstick(analysis, value)) for value in told])
    if topic.verdict is None:
        opening = say("findings.recovery_unjudged", figures=figures)
    else:
        key = "findings.recovery_delayed" if topic.degree == "delayed" else "findings.recovery"
        opening = say(key, figures=figures, **verdict_figures(topic, "_past"))
    references = [analysis.scores[value.id].reference for value in told if value.z]
    recovery = analysis.phases.recovery
    return [
        opening,
        in_sentence(COOL_DOWN_SLOWS().fact) if analysis.readings[topic.parameter].has(COOL_DOWN_SLOWS) else None,
        say("findings.recovery_estimated") if recovery and recovery.source == "estimated" else None,
        _why_no_z(analysis, FALL_60) if topic.verdict is None else None,
        in_sentence(PROVISIONAL_LIMIT)
        if any(each.built_in and each.grade == "derived" for each in references)
        else None,
    ]


def _recovery_figure(value: Value) -> str:
    result = PARAMETERS[value.id].result(value.estimate)
    return say_or(f"findings.{value.id}", say("findings.figure", name=name_of(value.id), value=result), value=result)


def _further(analysis: Analysis, values: Values) -> list[str]:
    told = [
        f"{name_of(id)}, {values[id].result}{_bracketed(values[id].percent, _yardstick(analysis, values[id]))}"
        for id in further_abnormal(analysis.readings)
    ]
    return [say("findings.further", values="; ".join(told))] if told else []
