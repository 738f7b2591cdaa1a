"""The conclusion's words for abnormal values that belong to none of the four topics."""

from collections.abc import Sequence

from kinetics_core.analysis import Analysis
from kinetics_core.clinical.readings.heart import BETA_BLOCKER, BETA_BLOCKER_UNKNOWN
from kinetics_core.report.ramp.shown_values import percent_words
from kinetics_core.report.wording import capitalised, name_of, say, say_or, verb_for
from kinetics_core.text import listed

_PEAK_RATE, _INDEX, _RATE_FALL = "hr_peak", "chronotropic_index", "hr_recovery_60"


def further_in_full(analysis: Analysis, ids: Sequence[str]) -> str:
    """Heart rate with its figures, and each other value with its direction, where a usual limit gives one."""
    degrees = {id: degree for id in ids if (degree := analysis.readings[id].degree)}
    told_as_rate = {_PEAK_RATE, _RATE_FALL, _INDEX} if _PEAK_RATE in degrees else {_RATE_FALL}
    alike: dict[tuple[str, bool], list[str]] = {}
    for id, degree in degrees.items():
        if id not in told_as_rate:
            alike.setdefault((degree, analysis.readings[id].uncertain), []).append(id)
    sentences = [
        _heart_rate(analysis, is_low=_PEAK_RATE in degrees, falls_slowly=_RATE_FALL in degrees),
        *(_beyond_limit(group, degree, uncertain) for (degree, uncertain), group in alike.items()),
        further_by_name(analysis, [id for id in ids if id not in degrees]),
    ]
    return " ".join(filter(None, sentences))


def further_by_name(analysis: Analysis, ids: Sequence[str]) -> str:
    """In fewer words, for a conclusion that has no room for more."""
    # An O₂ pulse that is abnormal by its shape may end well within its limit, so its bare name would mislead.
    by_shape = [id for id in ids if analysis.readings[id].basis == "shape"]
    names = _short_names([id for id in ids if id not in by_shape]) + [say(f"falling_name.{id}") for id in by_shape]
    return say("conclusion.further_named", names=listed(names)) if ids else ""


def _short_names(ids: Sequence[str]) -> list[str]:
    # Values that tell one thing share a name. Those of heart rate do so only where they agree.
    names = {id: say_or(f"short_name.{id}", name_of(id)) for id in ids}
    if _PEAK_RATE in ids and _INDEX in ids:
        names |= dict.fromkeys((_PEAK_RATE, _INDEX), say("short_name.heart_rate_response"))
    return list(dict.fromkeys(names.values()))


def _beyond_limit(ids: Sequence[str], degree: str, uncertain: bool) -> str:
    verb = verb_for(uncertain, "_plural" if len(ids) > 1 else "")
    names = listed(_short_names(ids))
    return capitalised(say("conclusion.beyond_limit", names=names, verb=verb, degree=say(f"degree.{degree}")))


def _heart_rate(analysis: Analysis, is_low: bool, falls_slowly: bool) -> str:
    beats = {id: round(analysis.estimates[id].value or 0) for id in (_PEAK_RATE, _RATE_FALL)}
    clauses = []
    if is_low:
        reading = analysis.readings[_PEAK_RATE]
        drug = [
            say(f"conclusion.heart_rate.{each.code}")
            for each in (BETA_BLOCKER, BETA_BLOCKER_UNKNOWN)
            if reading.has(each)
        ]
        figures = ", ".join([percent_words(_PEAK_RATE, reading), *drug])
        clauses.append(say("conclusion.heart_rate.low", beats=beats[_PEAK_RATE], figures=figures))
    if falls_slowly:
        no_fall = "no_fall_uncertain" if analysis.readings[_RATE_FALL].uncertain else "no_fall"
        key = "slow" if beats[_RATE_FALL] > 0 else no_fall
        clauses.append(say(f"conclusion.heart_rate.{key}", beats=beats[_RATE_FALL]))
    return say("conclusion.heart_rate.sentence", clauses=listed(clauses)) if clauses else ""
