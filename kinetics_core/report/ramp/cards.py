"""The four fixed cards, each with its topic's value, limit and verdict; and the remarks under them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from kinetics_core.analysis import Analysis
from kinetics_core.clinical.effort import YOUNGEST_Y, Effort
from kinetics_core.clinical.plausibility import ON_PAGE_ONE
from kinetics_core.clinical.readings.recovery import says_nothing
from kinetics_core.clinical.topics import Topic
from kinetics_core.report.model import Card, QualityCheck, Value
from kinetics_core.report.ramp.quality import concerns
from kinetics_core.report.ramp.shown_values import TONES, verdict_words
from kinetics_core.report.ramp.threshold_words import oscillation_line
from kinetics_core.report.wording import capitalised, say, say_or

# In these the verdict's own word would mislead: a bare "normal" beside a low value per kg reassures too much.
_OWN_WORDS = ("maximal", "submaximal", "normal_for_build")


def cards_of(analysis: Analysis, values: Mapping[str, Value]) -> tuple[Card, ...]:
    """There are none for a test that is not judged."""
    return tuple(_card(analysis, topic, values[topic.parameter]) for topic in analysis.topics)


def remarks_of(analysis: Analysis, quality: Sequence[QualityCheck]) -> tuple[str, ...]:
    """Details that don't fit, oscillatory ventilation, excluded breaths, and what limits the reading."""
    remarks = [notice.fact for notice in analysis.notices if notice.cause in ON_PAGE_ONE]
    if analysis.unjudged:
        return tuple(remarks)
    ventilation = analysis.ventilation
    if ventilation.state in ("possible", "confirmed"):
        cycles = f": {oscillation_line(ventilation.oscillation)}" if ventilation.oscillation else ""
        remarks.append(f"{say(f'remark.oscillation_{ventilation.state}')}{cycles}.")
    remarks += [f"{check.text}." for check in quality if check.id == "excluded"]
    if limits := concerns([check for check in quality if check.id != "ventilation"]):
        remarks.append(say("remark.limited", concerns=limits))
    return tuple(remarks)


def effort_limit(effort: Effort) -> str | None:
    """The criterion for peak RER, as in "≥ 1.10"."""
    return None if effort.edge is None else f"{'>' if effort.grounds == 'heart_failure' else '≥'} {effort.edge:.2f}"


def _card(analysis: Analysis, topic: Topic, value: Value) -> Card:
    card = Card(id=topic.id, title=say(f"topic.{topic.id}"), parameter=value.id, reading=say("card.not_assessed"))
    if value.missing or says_nothing(value.id, value.estimate):
        return replace(card, yardstick=(value.missing or value.cautions[0]).fact)
    card = replace(card, value=value.result, caption=say_or(f"card.caption.{value.id}", value.label))
    if topic.verdict is None:
        return replace(card, reading=say("card.not_judged"), yardstick=_why_not_judged(topic, value))
    word = say(f"degree.{topic.degree}") if topic.degree in _OWN_WORDS else None
    card = replace(
        card,
        verdict=topic.verdict,
        uncertain=topic.uncertain,
        reading=capitalised(verdict_words(topic.verdict, topic.uncertain, word)),
        tone=TONES.get(topic.verdict, "plain"),
    )
    if topic.degree == "normal_for_build":  # the large figure is the one that the verdict rests on
        share = f"{analysis.readings[value.id].percent_of_predicted:.0f}%"
        yardstick = say("card.low_by_mass", value=value.result)
        return replace(card, value=share, caption=say("card.of_predicted"), yardstick=yardstick)
    return replace(card, yardstick=_yardstick(analysis, topic, value))


def _why_not_judged(topic: Topic, value: Value) -> str:
    if topic.id == "effort":
        return say("card.effort_needs_age", youngest=YOUNGEST_Y)
    reasons = (*value.caveats, *value.estimate.reasons)  # a bound's reason says what cut it short
    return reasons[0].fact if reasons else say("card.no_limit")


def _yardstick(analysis: Analysis, topic: Topic, value: Value) -> str:
    if topic.id == "effort":
        return say("card.maximal_if", limit=effort_limit(analysis.effort))
    if topic.id == "peak" and value.percent:
        return value.percent if topic.degree == topic.verdict else f"{value.percent}: {say(f'degree.{topic.degree}')}"
    if not value.limit:
        return say("card.within_noise")
    score = analysis.scores.get(value.id)
    is_provisional = analysis.readings[value.id].limit is None and score and score.reference.grade == "derived"
    limit = say("card.provisional", limit=value.limit) if is_provisional else value.limit
    return say("card.usual_early" if topic.is_early_recovery else "card.usual", limit=limit)
