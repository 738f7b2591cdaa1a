"""The conclusion's sentence on peak V̇O₂, on ventilation and on recovery."""

from kinetics_core.analysis import Analysis
from kinetics_core.clinical.readings.alone import SUBMAXIMAL
from kinetics_core.clinical.readings.capacity import LOW_PER_KG
from kinetics_core.clinical.readings.recovery import COOL_DOWN_SLOWS, FALLS
from kinetics_core.clinical.topics import Topic
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.ramp.shown_values import percent_words
from kinetics_core.report.wording import name_of, say, say_or, verb_for

_FALL_AFTER_S = {id: after for after, id in FALLS.items()}
# The degrees that already sound as grave as a Weber class.
_SEVERE = ("severely_reduced", "moderately_to_severely_reduced")
_AS_GRAVE_AS_WEBER = {"C": ("moderately_reduced", "mildly_to_moderately_reduced", *_SEVERE), "D": _SEVERE}


def topic_sentence(analysis: Analysis, topic: Topic) -> str:
    write = {"peak": _peak, "ventilation": _ventilation, "recovery": _recovery}[topic.id]
    return write(analysis, topic, PARAMETERS[topic.parameter].result(analysis.estimates[topic.parameter]))


def verdict_figures(topic: Topic, tense: str = "") -> dict[str, str]:
    """The subject, verb and degree of a sentence such as "Ventilation appears inefficient"."""
    subject: str = "early_recovery" if topic.is_early_recovery else topic.id
    if topic.id == "ventilation" and topic.degree != topic.verdict:
        subject = "breathing"
    return {
        "subject": say(f"topic.{subject}"),
        "verb": verb_for(topic.uncertain, tense),
        "degree": say(f"degree.{topic.degree}"),
    }


def _peak(analysis: Analysis, topic: Topic, value: str) -> str:
    if topic.verdict is None:
        return say("conclusion.peak.no_norm", value=value)
    reading = analysis.readings[topic.parameter]
    share = percent_words(topic.parameter, reading)
    # Weber's class makes no allowance for age, sex or build, so the % of predicted alone can sound too mild.
    weber = analysis.classes["weber"].name if analysis.heart_failure.known else None
    if reading.has(SUBMAXIMAL):
        key = "held_back"
    elif topic.degree == "normal_for_build":
        key = "for_build"
    elif reading.has(LOW_PER_KG):
        key = "low_per_kg"
    elif share and weber in _AS_GRAVE_AS_WEBER and topic.degree not in _AS_GRAVE_AS_WEBER[weber]:
        key = "weber"
    else:
        key = "plain"
    figures = ", ".join(filter(None, [value, share]))
    return say(
        f"conclusion.peak.{key}", value=value, share=share, figures=figures, weber=weber, **verdict_figures(topic)
    )


def _ventilation(analysis: Analysis, topic: Topic, value: str) -> str:
    name = say(f"ventilation_name.{topic.parameter}")
    if topic.verdict is None:
        return say("conclusion.ventilation.no_norm", name=name, value=value)
    return say("conclusion.ventilation.plain", name=name, value=value, **verdict_figures(topic))


def _recovery(analysis: Analysis, topic: Topic, value: str) -> str:
    id, reading = topic.parameter, analysis.readings[topic.parameter]
    figure = say_or(f"conclusion.recovery.{id}", f"{name_of(id)} {value}", value=value)
    if id in _FALL_AFTER_S:
        figure = _fall(topic, analysis.estimates[id].value or 0.0)
    if topic.verdict is None:
        return say("conclusion.recovery.no_norm", figure=figure)
    is_provisional = reading.basis == "z" and analysis.scores[id].reference.grade == "derived"
    key = "conclusion.recovery.provisional" if is_provisional else "conclusion.recovery.plain"
    return say(key, figure=figure, rider=_rider(analysis, topic), **verdict_figures(topic))


def _rider(analysis: Analysis, topic: Topic) -> str:
    """What speaks against a finding in recovery."""
    if topic.uncertain and analysis.readings[topic.parameter].has(COOL_DOWN_SLOWS):
        return say("conclusion.recovery.cool_down")
    falls = [reading for id in _FALL_AFTER_S if (reading := analysis.readings[id]).verdict]
    if topic.is_early_recovery and topic.verdict != "normal" and {fall.verdict for fall in falls} == {"normal"}:
        return say("conclusion.recovery.later_normal", verb=verb_for(all(fall.uncertain for fall in falls)))
    return ""


def _fall(topic: Topic, percent: float) -> str:
    parameter = PARAMETERS[topic.parameter]
    figures = {"value": parameter.with_unit(abs(percent)), "after": _FALL_AFTER_S[topic.parameter]}
    if round(percent, parameter.decimals) < 0:
        return say("conclusion.recovery.rises", **figures)
    figure = say(
        "conclusion.recovery.falls_only" if topic.verdict == "abnormal" else "conclusion.recovery.falls", **figures
    )
    return say("conclusion.recovery.if_at_all", figure=figure) if topic.degree == "delayed" else figure
