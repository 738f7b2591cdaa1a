"""The page for the patient: which everyday sentences a report's codes call for.

It claims no more than the readings do. Where the physician or the staff know more than the readings, it leaves out
every favourable verdict, since it can't know whether that still holds.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from kinetics_core.clinical.follow_up import HEADLINE
from kinetics_core.clinical.limits import Verdict
from kinetics_core.clinical.readings.capacity import LOW_PER_KG, LOW_PER_KG_BY_MASS, PEAK_IDS
from kinetics_core.clinical.readings.recovery import COOL_DOWN_SLOWS, FALL_60, FALL_120, T12_5
from kinetics_core.errors import InputError
from kinetics_core.parameters import RECOVERY_IDS
from kinetics_core.report.model import Card, Change, Report, TrainingRange
from kinetics_core.report.ramp.particulars import shown_name
from kinetics_core.report.wording import say

_SCALE: tuple[Verdict, ...] = ("abnormal", "borderline", "normal")


@dataclass(frozen=True)
class ThreeSteps:
    """Three steps from worse to better, with the place of the patient's."""

    steps: tuple[str, ...]
    place: int
    marker: str


@dataclass(frozen=True)
class Section:
    """One heading, with its answer first."""

    id: str
    title: str
    answers: tuple[str, ...]
    details: tuple[str, ...] = ()
    scale: ThreeSteps | None = None
    meaning: str = ""  # what was measured


@dataclass(frozen=True)
class PatientPage:
    """`notices` stand above all else, and send the patient to the doctor."""

    name: str
    dates: tuple[str, ...]
    notices: tuple[str, ...]
    parts: tuple[Section, ...]


def patient_page(report: Report) -> PatientPage:
    """Raises InputError for an overtaken conclusion, and for an anonymous copy, which has lost the notes."""
    report.require_printable()
    if report.is_anonymous:
        raise InputError("The page for the patient can't be anonymous; print it with the identifying details.")
    was_checked = report.charts.get("test.whole") is not None  # older releases kept no chart, and judged no safety
    may_reassure = was_checked and not report.safety and not _has_notes(report)
    cards = {card.id: card for card in report.cards}
    parts: list[Section | None] = [Section("unjudged", say("lay.unjudged.title"), (), (say("lay.unjudged.text"),))]
    if cards:
        parts = [
            _fitness(report, cards["peak"], may_reassure),
            _recovery(report, cards["recovery"], may_reassure),
            _change(report.change, may_reassure),
            _training(report),
        ]
    days = {"born": report.patient.birth_date, "tested": report.tested_on}
    dates = tuple(say(f"lay.{what}", day=_day(day)) for what, day in days.items() if day)
    name = shown_name(report) if report.patient.name else ""
    return PatientPage(name, dates, _notices(report), tuple(filter(None, parts)))


def _has_notes(report: Report) -> bool:
    patient, words = report.patient, report.physician
    return any([patient.stop_reason, patient.symptoms, patient.ecg_findings, words.conclusion, words.comment])


def _notices(report: Report) -> tuple[str, ...]:
    others = [value for id, value in report.values.items() if id not in (*PEAK_IDS, *RECOVERY_IDS)]
    oscillates = report.document.get("oscillatory_ventilation") in ("possible", "confirmed")
    wanted = {
        "safety": report.safety,
        "notes": _has_notes(report),
        "others": oscillates or any(value.verdict == "abnormal" for value in others),
    }
    return tuple(say(f"lay.notice.{key}") for key, is_wanted in wanted.items() if is_wanted)


def _fitness(report: Report, card: Card, may_reassure: bool) -> Section:
    peak = report.document["parameters"]["vo2_peak"]
    if peak["value"] is None:
        return _part(card, say("lay.peak.not_measured"))
    amount = say("lay.peak.amount", litres=peak["value"] / 1000)
    if card.verdict is None:
        return _part(card, amount, say("lay.no_comparison"))
    if card.verdict == "normal" and not may_reassure:
        return _part(card, amount, say("lay.ask"))
    effort = report.effort.level
    may_be_higher = card.verdict != "normal" and effort != "maximal"
    details = {
        "share": peak.get("predicted_by") and peak.get("percent_of_predicted"),
        "low_per_kg": _reason_codes(report, card) & {LOW_PER_KG.code, LOW_PER_KG_BY_MASS.code},
        "submaximal" if effort == "submaximal" else "effort_unknown": may_be_higher,
        "doubt": card.uncertain and not may_be_higher,
    }
    said = [say(f"lay.peak.{key}", percent=peak.get("percent_of_predicted")) for key, held in details.items() if held]
    return _judged(card, card.uncertain or may_be_higher, said)


def _recovery(report: Report, card: Card, may_reassure: bool) -> Section:
    if not card.value:
        return _part(card, say("lay.recovery.not_measured"))
    fall = _fall_words(report, card)
    if card.verdict is None:
        return _part(card, *fall, say("lay.no_comparison")) if fall else _part(card, say("lay.recovery.not_measured"))
    if card.verdict == "normal" and not may_reassure:
        return _part(card, *fall, say("lay.ask" if fall else "lay.withheld"))
    entry = report.document["parameters"][card.parameter]
    basis = entry["reading"].get("basis")
    by_age = entry["z"] is not None and basis in ("z", None)
    is_rough = entry["reference"]["grade"] == "derived" if by_age else card.parameter == T12_5
    details = {
        "by_age": by_age,
        "provisional": by_age and is_rough,
        "early": is_rough and not by_age,
        "cool_down": card.uncertain and COOL_DOWN_SLOWS.code in _reason_codes(report, card),
        "doubt": card.uncertain and not is_rough,
    }
    said = [say(f"lay.recovery.{key}") for key, held in details.items() if held]
    return _judged(card, card.uncertain or is_rough, [*fall, *said])


def _fall_words(report: Report, card: Card) -> list[str]:
    # Only the value that speaks for recovery is told, since another might seem to contradict the verdict.
    fall = report.values[card.parameter].estimate.value
    if card.parameter not in (FALL_60, FALL_120) or fall is None:
        return []
    return [say(f"lay.recovery.{card.parameter if round(fall) > 0 else 'no_fall'}", percent=fall)]


def _reason_codes(report: Report, card: Card) -> set[str]:
    return {reason.code for reason in report.values[card.parameter].caveats}


def _part(card: Card, answer: str, *details: str, scale: ThreeSteps | None = None) -> Section:
    return Section(card.id, say(f"lay.{card.id}.title"), (answer,), details, scale, say(f"lay.{card.id}.meaning"))


def _judged(card: Card, is_hedged: bool, details: list[str]) -> Section:
    steps = tuple(say(f"lay.{card.id}.scale.{verdict}") for verdict in _SCALE)
    scale = ThreeSteps(
        steps, _SCALE.index(card.verdict or "normal"), say("lay.probably_you" if is_hedged else "lay.you")
    )
    answer = say(f"lay.{card.id}.{'uncertain' if is_hedged else 'certain'}.{card.verdict}")
    return _part(card, answer, *details, scale=scale)


def _change(change: Change | None, may_reassure: bool) -> Section | None:
    """None without an earlier test, and where that may be another person's."""
    if change is None or change.doubts_person:
        return None
    topics = {"peak": PEAK_IDS, "recovery": RECOVERY_IDS}
    trends = {topic: _trend(change.trends.get(id) for id in ids if id in HEADLINE) for topic, ids in topics.items()}
    told = {topic: trend for topic, trend in trends.items() if may_reassure or trend == "worse"}
    covered = (*PEAK_IDS, *RECOVERY_IDS)
    details = {
        "others": any(change.trends.get(id) == "worse" for id in HEADLINE if id not in covered),
        "differing": change.warning and set(told.values()) - {"unknown"},
        "ask": told != trends,
    }
    return Section(
        "change",
        say("lay.change.title_dated", day=_day(change.since)) if change.since else say("lay.change.title"),
        tuple(say(f"lay.change.{topic}.{trend}") for topic, trend in told.items()),
        tuple(say(f"lay.change.{key}") for key, held in details.items() if held),
    )


def _trend(trends: Iterable[str | None]) -> str:
    # One for a topic. Values that moved in opposite directions settle nothing.
    found = set(trends)
    if found >= {"better", "worse"}:
        return "unknown"
    return next((trend for trend in ("worse", "better", "within_noise") if trend in found), "unknown")


def _training(report: Report) -> Section | None:
    question, ceiling = report.question, report.patient.training_ceiling_bpm
    if question is None or question.id != "rehabilitation":
        return None
    title = say("lay.training.title")
    if not question.training:
        return Section("training", title, (say("lay.training.none"),))
    limit = [say("lay.training.ceiling", beats=ceiling)] if ceiling else []
    details = (*limit, say("lay.training.agree"), say("lay.training.stop"))
    return Section("training", title, tuple(map(_range_words, question.training)), details)


def _range_words(zone: TrainingRange) -> str:
    def between(key: str, ends: tuple[float, float], **more: str) -> str:
        return say(f"lay.training.{key}", low=ends[0], high=ends[1], **more)

    ways = [between("pulse", zone.heart_rate)] if zone.heart_rate else []
    if "work_rate" in zone.ends:
        ways.append(between("work_rate", zone.ends["work_rate"]))
    elif "speed" in zone.ends:
        speed = between("speed", zone.ends["speed"])
        ways.append(between("grade", zone.ends["grade"], speed=speed) if "grade" in zone.ends else speed)
    return say(f"lay.training.{zone.id}", ranges=say("lay.training.or").join(ways))


def _day(day: date) -> str:
    return say("lay.day", day=day)
