"""The training ranges of the question "rehabilitation"."""

from dataclasses import replace

import numpy as np

from kinetics_core.analysis import Analysis
from kinetics_core.clinical.question import training
from kinetics_core.clinical.question.training import Intensity, Training, Workload, Zone, training_ranges
from kinetics_core.ramp.thresholds import Threshold
from kinetics_core.recording import CHANNELS
from kinetics_core.report.model import Question, QuestionItem, TrainingRange
from kinetics_core.report.wording import say


def training_question(analysis: Analysis, question: Question) -> Question:
    if analysis.patient.is_child:
        return replace(question, notes=(say("question.rehabilitation.for_adults"),))
    found = training_of(analysis)
    ranges = tuple(TrainingRange(zone.id, zone.heart_rate, _load_words(zone), _ends(zone)) for zone in found.zones)
    items = [QuestionItem(zone.id, _zone_words(zone), None) for zone in found.zones]
    basis = say(f"question.rehabilitation.{found.basis}", source=training.SOURCE)
    if not items:
        return replace(question, items=(QuestionItem(found.basis, basis, None),))
    return replace(question, items=tuple(items), notes=(basis, *_cautions(analysis, found)), training=ranges)


def training_of(analysis: Analysis) -> Training:
    estimates, thresholds = analysis.estimates, analysis.measurements.thresholds
    watts = estimates["work_rate_peak"].value if analysis.recording.ergometer == "cycle" else None
    return training_ranges(
        peak=Intensity(estimates["hr_peak"].value, {"work_rate": watts} if watts else {}),
        resting_rate=estimates["hr_rest"].value,
        vt1=_steady_at(analysis, thresholds.vt1),
        rcp=_steady_at(analysis, thresholds.rcp),
        has_safety_finding=bool(analysis.safety.findings),
        ceiling=analysis.patient.training_ceiling_bpm,
    )


def _steady_at(analysis: Analysis, threshold: Threshold) -> Intensity | None:
    # V̇O₂ lags the load, so the steady load for a threshold is the one that was set a mean response time earlier.
    if threshold.estimate.method != "confirmed" or threshold.time is None:
        return None
    earlier = np.array([threshold.time - (analysis.estimates["mrt_ramp"].value or training.USUAL_LAG_S)])
    load = {name: float(analysis.test.setting(name, earlier)[0]) for name in threshold.load}
    return Intensity(threshold.heart_rate, load)


def _cautions(analysis: Analysis, found: Training) -> list[str]:
    by_thresholds, lag = found.basis in ("thresholds", "first_threshold"), analysis.estimates["mrt_ramp"].value
    has_load = any(zone.load for zone in found.zones)
    wanted = {
        "lag": by_thresholds and has_load and lag is not None,
        "usual_lag": by_thresholds and has_load and lag is None,
        "no_load": not has_load and not any(zone.is_capped for zone in found.zones),
        "no_heart_rate": not any(zone.heart_rate for zone in found.zones),
        "doubtful_heart_rate": analysis.estimates["hr_peak"].status == "caution",
        "submaximal": not by_thresholds and analysis.effort.level == "submaximal",
        "unchecked": bool(analysis.safety.uncovered or analysis.safety.has_free_text),
        "medication": True,
    }
    figures = {"lag": lag or training.USUAL_LAG_S, "source": training.USUAL_LAG_SOURCE}
    return [say(f"question.rehabilitation.{key}", **figures) for key, is_wanted in wanted.items() if is_wanted]


def _zone_words(zone: Zone) -> str:
    parts = [_load_words(zone)]
    if zone.heart_rate:
        low, high = zone.heart_rate
        parts.insert(0, say(f"question.rehabilitation.{'capped' if zone.is_capped else 'rates'}", low=low, high=high))
    return f"{say(f'question.zone.{zone.id}')}: {'; '.join(filter(None, parts))}."


def _ends(zone: Zone) -> dict[str, tuple[float, float]]:
    low, high = zone.load or ({}, {})
    return {name: (low[name] * CHANNELS[name].scale, high[name] * CHANNELS[name].scale) for name in low if name in high}


def _load_words(zone: Zone) -> str:
    def words(load: Workload) -> str:
        return ", ".join(say(f"threshold.{name}", value=value * CHANNELS[name].scale) for name, value in load.items())

    return say("quality.text.stretch", start=words(zone.load[0]), stop=words(zone.load[1])) if zone.load else ""
