"""The four topics of a test, each with one verdict: effort, peak V̇O₂, ventilatory efficiency and recovery.

A topic takes the reading of the value that speaks for it. The cards and the conclusion both show these.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from kinetics_core.clinical.effort import Effort
from kinetics_core.clinical.evidence import Evidence
from kinetics_core.clinical.limits import LIMITS, Verdict
from kinetics_core.clinical.readings import Reading
from kinetics_core.clinical.readings.capacity import LOW_PER_KG_BY_MASS, PEAK_IDS, USUAL_PER_KG
from kinetics_core.clinical.readings.reading import severity
from kinetics_core.clinical.readings.recovery import FALL_60, RECOVERY_BY_RANK, SLOPE, T12_5, says_nothing
from kinetics_core.clinical.readings.ventilation import (
    LOWEST_RATIO,
    SLOPE_BELOW_RCP,
    VENTILATION_IDS,
    WHOLE_SLOPE,
    leading_value,
)

TopicId = Literal["effort", "peak", "ventilation", "recovery"]

# Abnormal findings are told in this order, the highest first. It is our choice: a marked degree goes before a
# moderate one, and at each degree peak V̇O₂ goes before ventilation.
_GRAVITY = {
    "severely_reduced": 6,
    "markedly_inefficient": 5,
    "moderately_reduced": 4,
    "inefficient": 3,
    "delayed": 2,
}
_LEAST_GRAVITY, _GRAVE_FROM = 1, 3
_VENTILATION_DEGREES = {"markedly_raised": "markedly_inefficient", "raised": "inefficient"}


@dataclass(frozen=True)
class Topic:
    """`parameter` is the id of the value that speaks for the topic. `degree` is a code, and None without a verdict."""

    id: TopicId
    parameter: str
    is_measured: bool  # that value, or a bound for it, is there
    verdict: Verdict | None = None
    uncertain: bool = False
    degree: str | None = None
    gravity: int = 0  # among abnormal topics

    @property
    def is_early_recovery(self) -> bool:
        """Whether the verdict rests on T12.5, which tells only how recovery begins."""
        return self.parameter == T12_5 and self.verdict is not None

    @property
    def is_grave(self) -> bool:
        """A peak V̇O₂ that is at least moderately reduced, or inefficient ventilation."""
        return self.gravity >= _GRAVE_FROM


def judge_topics(evidence: Evidence, readings: Mapping[str, Reading]) -> tuple[Topic, ...]:
    """Always the same four, in the order of the cards."""
    return _effort(evidence), _peak(evidence, readings), _ventilation(evidence, readings), _recovery(evidence, readings)


def gravest_first(topics: Sequence[Topic], effort: Effort) -> list[Topic]:
    """All but effort. Among equals peak V̇O₂ leads, but after a submaximal effort recovery does (Wagner et al. 2021)."""
    submaximal = effort.level == "submaximal"
    usual = ("recovery", "peak", "ventilation") if submaximal else ("peak", "recovery", "ventilation")
    others = (topic for topic in topics if topic.id != "effort")
    return sorted(others, key=lambda topic: (-severity(topic.verdict), -topic.gravity, usual.index(topic.id)))


def further_abnormal(readings: Mapping[str, Reading]) -> list[str]:
    """The ids of abnormal values that no topic speaks for. A low saturation is a safety finding."""
    is_slope_abnormal = any(readings[id].verdict == "abnormal" for id in (WHOLE_SLOPE, SLOPE_BELOW_RCP))
    has_slope = any(readings[id].verdict for id in (WHOLE_SLOPE, SLOPE_BELOW_RCP))
    names_lowest = has_slope and not is_slope_abnormal  # under a milder card it would go unsaid
    ventilation = [id for id in VENTILATION_IDS if id != LOWEST_RATIO or not names_lowest]
    covered = (*PEAK_IDS, *ventilation, *RECOVERY_BY_RANK, "spo2_lowest")
    return [id for id, reading in readings.items() if reading.verdict == "abnormal" and id not in covered]


def _topic(evidence: Evidence, id: TopicId, parameter: str, reading: Reading, degree: str | None = None) -> Topic:
    estimate = evidence.estimates[parameter]
    is_measured = estimate.value is not None or bool(estimate.lower_bound)
    if reading.verdict is None:
        return Topic(id, parameter, is_measured)
    degree = degree or reading.verdict
    gravity = _GRAVITY.get(degree, _LEAST_GRAVITY) if reading.verdict == "abnormal" else 0
    return Topic(id, parameter, is_measured, reading.verdict, reading.uncertain, degree, gravity)


def _effort(evidence: Evidence) -> Topic:
    effort = evidence.effort
    verdicts: dict[str, Verdict] = {"maximal": "normal", "submaximal": "borderline"}
    reading = Reading(verdicts.get(effort.level))
    return _topic(evidence, "effort", "rer_peak", reading.doubted() if effort.uncertain else reading, effort.level)


def _peak(evidence: Evidence, readings: Mapping[str, Reading]) -> Topic:
    id = evidence.first_measured(*PEAK_IDS) or "vo2_peak"
    reading = readings[id]
    topic = _topic(evidence, "peak", id, reading, reading.degree)
    if reading.has(LOW_PER_KG_BY_MASS):
        return replace(topic, degree="normal_for_build")
    spanned = _two_degrees(evidence) if reading.basis == "limit" and reading.is_beyond_normal else None
    if reading.has(USUAL_PER_KG):  # a bare "mildly reduced" would read as a second verdict beside "borderline"
        return replace(topic, degree="borderline" if spanned else "at_most_mildly_reduced")
    return replace(topic, degree=spanned) if spanned else topic


def _two_degrees(evidence: Evidence) -> str | None:
    """A code for both degrees, where the ends of peak V̇O₂'s interval lie in two bands."""
    prediction, limit = evidence.predictions["vo2_peak"], LIMITS["vo2_peak"]
    bands = [limit.band_of(round(prediction.percent(end) or 0)) for end in evidence.estimates["vo2_peak"].ci95 or ()]
    if len(set(bands)) < 2 or None in bands:
        return None
    return "moderately_to_severely_reduced" if bands[0] == limit.bands[0] else "mildly_to_moderately_reduced"


def _ventilation(evidence: Evidence, readings: Mapping[str, Reading]) -> Topic:
    id = leading_value(evidence)
    reading = readings[id]
    degree = "efficient" if reading.verdict == "normal" else _VENTILATION_DEGREES.get(reading.degree or "")
    return _topic(evidence, "ventilation", id, reading, degree)


def _is_sure_finding(reading: Reading) -> bool:
    return reading.is_beyond_normal and not reading.uncertain


def _recovery(evidence: Evidence, readings: Mapping[str, Reading]) -> Topic:
    """The gravest reading speaks. It is certain if no value leaves a graver verdict open, and one rules out a milder.

    Among equal findings a certain one speaks. A borderline slope speaks only if nothing else can.
    """
    judged = {id: readings[id] for id in RECOVERY_BY_RANK if readings[id].verdict}
    if not judged:
        telling = (id for id in (FALL_60, T12_5) if not says_nothing(id, evidence.estimates[id]))
        topics = [_topic(evidence, "recovery", id, Reading()) for id in telling]
        return next((topic for topic in topics if topic.is_measured), topics[-1])
    leading = [id for id in judged if (id, judged[id].verdict) != (SLOPE, "borderline")] or [SLOPE]
    speaker = max(leading, key=lambda id: (severity(judged[id].verdict), _is_sure_finding(judged[id])))
    reading = judged[speaker]
    open_verdicts = [(each.verdict, *each.could_be) for id, each in judged.items() if id != SLOPE or each.uncertain]
    mildest = max(min(map(severity, each)) for each in open_verdicts or [(reading.verdict,)])
    gravest = max(max(map(severity, each)) for each in open_verdicts or [(reading.verdict,)])
    degree = reading.degree if reading.basis == "no_fall" else "slow" if reading.verdict == "abnormal" else None
    return replace(_topic(evidence, "recovery", speaker, reading, degree), uncertain=mildest != gravest)
