"""Every figure of a report, unrounded, in the keys of the JSON. `outputs` adds who it is, and the physician's words."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from kinetics_core.analysis import Analysis
from kinetics_core.breaths.phases import ORDER
from kinetics_core.clinical.myers import MyersScore
from kinetics_core.clinical.readings import Reading
from kinetics_core.norms.reference import Reference
from kinetics_core.norms.scoring import Score
from kinetics_core.parameters import PARAMETERS
from kinetics_core.ramp.oscillation import Oscillation
from kinetics_core.ramp.thresholds import Threshold
from kinetics_core.reasons import sentences
from kinetics_core.recording import CHANNELS
from kinetics_core.report.model import Question, Report
from kinetics_core.report.ramp.cards import effort_limit
from kinetics_core.report.ramp.quality import effort_grounds
from kinetics_core.report.ramp.shown_values import band_words, limit_words
from kinetics_core.report.wording import say, say_or

Json = dict[str, Any]


def document_of(analysis: Analysis, report: Report) -> Json:
    phases, breaths, effort = analysis.phases.present(), analysis.test.breaths, analysis.effort
    nyha = report.heart_failure
    return {
        "ergometer": analysis.recording.ergometer,
        "other_ergometer": analysis.protocol.other_ergometer,
        "test_kind": analysis.test_kind,
        "sampling": asdict(breaths.sampling),
        "trimmed_breaths": len(breaths.trimmed_time),
        "excluded_breaths": len(breaths.excluded_time),
        "recovery_load_share": analysis.protocol.recovery_load_share,
        "phases": {
            name: phase and {"start_s": phase.start, "stop_s": phase.stop, "source": phase.source}
            for name in ORDER
            for phase in [phases.get(name)]
        },
        "parameters": {id: _parameter(analysis, id) for id in PARAMETERS},
        "swiss_peak_vo2_per_kg": _score(analysis.swiss_peak, analysis.estimates["vo2_peak_per_kg"].value),
        "stages": {name: _stage(getattr(analysis.stages, name)) for name in ("rest", "vt1", "peak")},
        "o2_pulse_shape": analysis.measurements.o2_pulse_shape,
        "oscillatory_ventilation": analysis.oscillatory_ventilation,
        "oscillation": analysis.ventilation.oscillation and _oscillation(analysis.ventilation.oscillation),
        "myers_score": analysis.myers and _myers(analysis.myers),
        "heart_failure": asdict(analysis.heart_failure),
        "effort": {"level": effort.level, "basis": effort_grounds(analysis), "limit": effort_limit(effort)},
        "quality": [
            {"id": each.id, "label": each.label, "text": each.text, "concern": each.concern and each.concern.text}
            for each in report.quality
        ],
        "classes": {
            id: {"class": each.name, "note": sentences(each.reasons) or None} for id, each in analysis.classes.items()
        },
        "nyha_comparison": list(filter(None, [*nyha.nyha, nyha.overlap])),
        "question": report.question and _question(report.question),
        "topics": {
            topic.id: {
                "parameter": topic.parameter,
                "verdict": topic.verdict,
                "uncertain": topic.uncertain,
                "degree": topic.degree and say(f"degree.{topic.degree}"),
            }
            for topic in analysis.topics
        },
    }


def _question(question: Question) -> Json:
    ranges = [{**asdict(each), "heart_rate": each.heart_rate and list(each.heart_rate)} for each in question.training]
    items = [asdict(item) for item in question.items]
    return {"id": question.id, "items": items, "notes": list(question.notes), "training": ranges}


def _parameter(analysis: Analysis, id: str) -> Json:
    estimate, reading = analysis.estimates[id], analysis.readings[id]
    entry = PARAMETERS[id].as_json(estimate) | _score(analysis.scores.get(id), estimate.value)
    prediction = analysis.predictions.get(id)
    if prediction and id == "vt1":
        entry["percent_of_predicted_peak"] = prediction.percent(estimate.value)
    elif prediction:
        entry["predicted"], entry["percent_of_predicted"] = prediction.value, prediction.percent(estimate.value)
        entry["predicted_by"] = prediction.name
    if threshold := analysis.measurements.thresholds.by_id.get(id):
        entry |= _threshold(threshold)
    remark = analysis.measurements.remarks.get(id)
    entry["remark"] = remark and {"code": remark.code, "text": remark.fact}
    return entry | {"reading": _reading(reading), "usual_limit": _usual_limit(analysis, id)}


def _reading(reading: Reading) -> Json:
    return {
        "verdict": reading.verdict,
        "uncertain": reading.uncertain,
        "could_be": list(reading.could_be),
        "basis": reading.basis if reading.verdict else None,
        "degree": reading.degree,
        "reason_codes": [reason.code for reason in reading.reasons],
    }


def _usual_limit(analysis: Analysis, id: str) -> Json | None:
    # Its verdict is the value's one reading.
    reading = analysis.readings[id]
    if reading.limit is None:
        return None
    prediction = analysis.predictions.get("vo2_peak" if id == "vo2_peak_per_kg" else id)
    source = reading.limit.source
    if prediction and reading.limit.of_predicted:
        source = say("limit.predicted_by", source=source, equation=prediction.source)
    return {
        "limit": limit_words(id, reading.limit),
        "verdict": reading.verdict,
        "uncertain": reading.uncertain,
        "degree": say_or(f"degree.{reading.degree}", "") or None,
        "source": source,
        "reason": sentences(reading.reasons) or None,
        "reason_codes": [reason.code for reason in reading.reasons],
    }


def _threshold(threshold: Threshold) -> Json:
    return {
        "time_s": threshold.time,
        "heart_rate_bpm": threshold.heart_rate,
        "load": _stage(threshold.load),
        "cart_value": threshold.cart_vo2,
        "signals": {vote.signal.id: vote.vo2 if vote.clear else None for vote in threshold.votes},
    }


def _oscillation(found: Oscillation) -> dict[str, float]:
    return {
        "start_s": found.start,
        "stop_s": found.stop,
        "cycles": len(found.cycles),
        "period_s": found.period,
        "amplitude_l_min": found.amplitude * CHANNELS["ve"].scale,
    }


def _stage(values: Mapping[str, float]) -> dict[str, float]:
    """A channel's value has the name and the unit of its column in tidy CSV."""
    with_units = {"time": "time_s", "o2_pulse": "o2_pulse_ml_beat"}
    channels = {CHANNELS[name].tidy_name: values[name] * CHANNELS[name].scale for name in CHANNELS if name in values}
    return channels | {with_units.get(name, name): value for name, value in values.items() if name not in CHANNELS}


def _myers(score: MyersScore) -> Json:
    parts = [{**vars(part), "criterion": band_words(part.parameter, part.criterion)} for part in score.parts]
    return {"lowest": score.lowest, "highest": score.highest, "parts": parts}


def _score(score: Score | None, value: float | None) -> Json:
    has_z = score is not None and score.z is not None
    passed_over = [reason.fact for reason in score.passed_over] if score else []
    return {
        "z": score and score.z,
        "z_ci95": list(score.z_ci95) if score and score.z_ci95 else None,
        "percentile": score and score.percentile,
        "predicted": score and score.predicted,
        "percent_of_predicted": 100 * value / score.predicted if score and score.predicted and value else None,
        "verdict": score and score.verdict,
        "flag": bool(score and score.flag),
        "caveats": list(filter(None, [*passed_over, *score.caveats, score.reference.caveat]))
        if score and has_z
        else [],
        "no_z_reason": score.reason if score else say("value.no_reference"),
        "reference": score and _reference(score.reference),
    }


def _reference(reference: Reference) -> Json:
    described = {key: getattr(reference, key) for key in ("name", "grade", "source", "population", "protocol")}
    return {**described, "ages": list(reference.ages), "simulated": reference.simulated}
