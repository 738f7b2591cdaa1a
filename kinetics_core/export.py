"""An analysis as JSON and as a row of CSV. Numbers are not rounded."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from kinetics_core.analysis import Analysis
from kinetics_core.breaths.phases import ORDER
from kinetics_core.clinical.limits import Judgement
from kinetics_core.clinical.myers import MyersScore
from kinetics_core.clinical.topics import Topic
from kinetics_core.norms.reference import Reference
from kinetics_core.norms.scoring import Score
from kinetics_core.parameters import PARAMETERS
from kinetics_core.ramp.oscillation import Oscillation
from kinetics_core.ramp.thresholds import Threshold
from kinetics_core.reasons import sentences
from kinetics_core.recording import CHANNELS
from kinetics_core.text import csv_text
from kinetics_core.version import VERSION

SCHEMA = 1
_MAY_BE_BOUNDED = ("off_time_12_5", "tau_off", "off_half_time", "off_delay", "tau_on")
_PATIENT_COLUMNS = ("name", "record_number", "age", "sex", "mass_kg", "height_cm", "nyha")


def to_json(analysis: Analysis, *, anonymous: bool = False) -> dict[str, Any]:
    """What `analyse --json` prints. `anonymous` leaves out names, dates, free text and the file's name.

    Numbers are not rounded, and each parameter names its unit. The result holds only what `json.dumps` takes.

    >>> from kinetics_core import analyse
    >>> from kinetics_core.simulate.demos import DEMOS
    >>> document = to_json(analyse(DEMOS["healthy"].recording()))
    >>> document["schema"], document["parameters"]["off_time_12_5"]["unit"]
    (1, 's')
    """
    recording, phases, breaths = analysis.recording, analysis.phases.present(), analysis.test.breaths
    tested_on = None if anonymous or recording.tested_on is None else recording.tested_on.isoformat()
    return {
        "schema": SCHEMA,
        "version": VERSION,
        "file": None if anonymous else recording.file,
        "test": None if anonymous else recording.test,
        "tested_on": tested_on,
        "simulated": recording.simulated,
        "ergometer": recording.ergometer,
        "test_kind": analysis.test_kind,
        "sampling": asdict(breaths.sampling),
        "trimmed_breaths": len(breaths.trimmed_time),
        "patient": (analysis.patient.anonymous() if anonymous else analysis.patient).as_json(),
        "phases": {
            name: phase and {"start_s": phase.start, "stop_s": phase.stop, "source": phase.source}
            for name in ORDER
            for phase in [phases.get(name)]
        },
        "parameters": {id: _parameter(analysis, id) for id in PARAMETERS},
        "swiss_peak_vo2_per_kg": _score(analysis.swiss_peak, analysis, "vo2_peak_per_kg"),
        "stages": {name: _stage(getattr(analysis.stages, name)) for name in ("rest", "vt1", "peak")},
        "oscillatory_ventilation": analysis.oscillatory_ventilation,
        "oscillation": analysis.ventilation.oscillation and _oscillation(analysis.ventilation.oscillation),
        "myers_score": analysis.myers and _myers(analysis.myers),
        "heart_failure": asdict(analysis.heart_failure),
        "effort": asdict(analysis.effort),
        "quality": [asdict(check) for check in analysis.quality],
        "classes": {key: {"class": each.name, "note": each.note} for key, each in analysis.classes.items()},
        "nyha_comparison": list(analysis.nyha_comparison),
        "conclusion": analysis.conclusion,
        "topics": {topic.id: _topic(topic) for topic in analysis.topics},
        "findings": list(analysis.findings),
        "warnings": analysis.shared_warnings(anonymous),
    }


def failure_json(file: str | None, test: str | None, reason: str) -> dict[str, Any]:
    """The line for a file of a batch that could not be analysed."""
    return {"schema": SCHEMA, "file": file, "test": test, "error": reason}


def to_csv(documents: Iterable[Mapping[str, Any]]) -> str:
    """One row for each document of `to_json` or `failure_json`."""
    header = ["file", "test", "error", "tested_on", "simulated", "ergometer", *_PATIENT_COLUMNS, "effort"]
    parts = ("", "_low", "_high", "_status", "_reason", "_z", "_grade")
    header += [id + part for id in PARAMETERS for part in parts]
    header += ["vo2_peak_predicted", "vo2_peak_percent_of_predicted", "vo2_peak_predicted_by"]
    header += ["test_kind", "sampling_kind", "tau_on_method", "tau_on_deficit_method"]
    header += [f"{id}_lower_bound" for id in _MAY_BE_BOUNDED]
    return csv_text([header, *([cells.get(column) for column in header] for cells in map(_cells, documents))])


def _cells(document: Mapping[str, Any]) -> dict[str, Any]:
    cells = {**document, **document.get("patient", {}), "effort": document.get("effort", {}).get("level")}
    cells["sampling_kind"] = document.get("sampling", {}).get("kind")
    for id, entry in document.get("parameters", {}).items():
        cells[f"{id}_low"], cells[f"{id}_high"] = entry["ci95"] or (None, None)
        cells |= {id: entry["value"], **{f"{id}_{key}": entry[key] for key in ("status", "reason", "z")}}
        cells |= {f"{id}_{key}": entry.get(key) for key in ("method", "lower_bound")}
        cells[f"{id}_grade"] = None if entry["z"] is None else entry["reference"]["grade"]
        cells |= {f"{id}_{key}": entry.get(key) for key in ("predicted", "percent_of_predicted", "predicted_by")}
    return cells


def _parameter(analysis: Analysis, id: str) -> dict[str, Any]:
    estimate, judgement = analysis.estimates[id], analysis.limits.get(id)
    entry = PARAMETERS[id].as_json(estimate) | _score(analysis.scores.get(id), analysis, id)
    prediction = analysis.predictions.get(id)
    if prediction and id == "vt1":
        entry["percent_of_predicted_peak"] = prediction.percent(estimate.value)
    elif prediction:
        entry["predicted"], entry["percent_of_predicted"] = prediction.value, prediction.percent(estimate.value)
        entry["predicted_by"] = prediction.name
    if threshold := analysis.measurements.thresholds.by_id.get(id):
        entry |= _threshold(threshold)
    return entry | {"usual_limit": judgement and _judgement(judgement)}


def _threshold(threshold: Threshold) -> dict[str, Any]:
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


def _topic(topic: Topic) -> dict[str, Any]:
    return {key: getattr(topic, key) for key in ("parameter", "verdict", "uncertain")} | {
        "degree": topic.degree or None
    }


def _stage(values: Mapping[str, float]) -> dict[str, float]:
    """A channel's value has the name and the unit of its column in tidy CSV."""
    with_units = {"time": "time_s", "o2_pulse": "o2_pulse_ml_beat"}
    channels = {CHANNELS[name].tidy_name: values[name] * CHANNELS[name].scale for name in CHANNELS if name in values}
    return channels | {with_units.get(name, name): value for name, value in values.items() if name not in CHANNELS}


def _myers(score: MyersScore) -> dict[str, Any]:
    return {"lowest": score.lowest, "highest": score.highest, "parts": [asdict(part) for part in score.parts]}


def _judgement(judgement: Judgement) -> dict[str, Any]:
    described = {key: getattr(judgement, key) for key in ("limit", "verdict", "uncertain", "degree", "source")}
    codes = [reason.code for reason in judgement.reasons]
    return described | {"reason": sentences(judgement.reasons) or None, "reason_codes": codes}


def _score(score: Score | None, analysis: Analysis, id: str) -> dict[str, Any]:
    value = analysis.estimates[id].value
    return {
        "z": score and score.z,
        "z_ci95": list(score.z_ci95) if score and score.z_ci95 else None,
        "percentile": score and score.percentile,
        "predicted": score and score.predicted,
        "percent_of_predicted": 100 * value / score.predicted if score and score.predicted and value else None,
        "verdict": score and score.verdict,
        "flag": bool(score and score.flag),
        "caveats": list(filter(None, [*score.caveats, score.reference.caveat]))
        if score and score.z is not None
        else [],
        "no_z_reason": score.reason if score else "There is no reference for this value.",
        "reference": score and _reference(score.reference),
    }


def _reference(reference: Reference) -> dict[str, Any]:
    described = {key: getattr(reference, key) for key in ("name", "grade", "source", "population", "protocol")}
    return {**described, "ages": list(reference.ages), "simulated": reference.simulated}
