"""A value by itself, against its usual limit or else its norm."""

from dataclasses import replace

from kinetics_core.clinical.evidence import Evidence
from kinetics_core.clinical.limits import LIMITS, Verdict
from kinetics_core.clinical.readings.reading import Reading
from kinetics_core.norms.predictions import FOR_ADULTS
from kinetics_core.norms.scoring import BORDERLINE_Z, FLAG_Z, SUBMAXIMAL_PEAK, Score
from kinetics_core.parameters import PARAMETERS, RECOVERY_IDS
from kinetics_core.patient import Patient
from kinetics_core.ramp.gas_exchange import BRIEF_EXERCISE
from kinetics_core.ramp.prepared import COARSE
from kinetics_core.reasons import Cause

SUBMAXIMAL = Cause("submaximal_effort", "The effort was submaximal, so the true value may be higher")
NEAR_LIMIT = Cause("near_limit", "The 95% interval reaches across the limit")


def read_alone(evidence: Evidence, id: str) -> Reading:
    """A usual limit goes before a z, except that a laboratory's own norm for recovery goes before a published mark."""
    limited, scored = by_limit(evidence, id), by_z(evidence, id)
    if scored.verdict and (limited.verdict is None or id in RECOVERY_IDS):
        return replace(scored, percent_of_predicted=limited.percent_of_predicted)
    return limited


def by_limit(evidence: Evidence, id: str) -> Reading:
    estimate, limit, prediction = evidence.estimates[id], LIMITS.get(id), evidence.predictions.get(id)
    if limit is None:
        return Reading()
    if evidence.patient.is_child:
        return Reading(limit=limit).noted(FOR_ADULTS)
    reading = Reading(limit=limit, percent_of_predicted=prediction.percent(estimate.value) if prediction else None)
    if limit.of_predicted and prediction and prediction.reason:
        reading = reading.noted(prediction.reason)
    if limit.of_predicted and not (prediction and prediction.value):
        return reading
    if estimate.value is None:
        # A time that was not reached is at least as long as the recording.
        band = None if estimate.lower_bound is None else limit.band_of(_shown(evidence, id, estimate.lower_bound))
        is_beyond = band is not None and band.side == "from"
        return (
            replace(reading, verdict="abnormal", degree=band.degree, basis="limit") if band and is_beyond else reading
        )
    band = limit.band_of(_shown(evidence, id, estimate.value))
    reading = replace(
        reading, verdict=band.verdict if band else "normal", degree=band.degree if band else None, basis="limit"
    )
    if limit.needs_full_effort and evidence.effort.level == "submaximal" and reading.is_beyond_normal:
        reading = reading.doubted(SUBMAXIMAL)
    return _within_noise(reading, evidence, id)


def by_z(evidence: Evidence, id: str) -> Reading:
    score, value = evidence.norm_of(id), evidence.estimates[id].value
    if score is None or value is None:
        return Reading()
    reading = Reading(_verdict_by_z(score, evidence.patient, value), basis="z")
    if reading.is_beyond_normal and any(doubt.code == SUBMAXIMAL_PEAK.code for doubt in score.doubts):
        reading = reading.doubted()  # too little effort can only make a value look worse
    return _within_noise(reading, evidence, id)


def verdict_at(reading: Reading, evidence: Evidence, id: str, value: float) -> Verdict:
    """What another value would get by the yardstick of this reading."""
    if reading.basis == "z":
        return _verdict_by_z(evidence.scores[id], evidence.patient, value)
    return LIMITS[id].verdict_of(_shown(evidence, id, value))


def degrees_within_noise(evidence: Evidence, id: str) -> list[str]:
    """The degrees that the ends of a value's interval would get by its limit."""
    bands = (LIMITS[id].band_of(_shown(evidence, id, end)) for end in evidence.estimates[id].ci95 or ())
    return [band.degree for band in bands if band]


def has_open_caution(evidence: Evidence, id: str) -> bool:
    """Whether a value has a caution that its range does not already allow for."""
    estimate = evidence.estimates[id]
    is_allowed_for = id in evidence.ranges and set(estimate.reason_codes) in ({COARSE.code}, {BRIEF_EXERCISE.code})
    return estimate.status == "caution" and not is_allowed_for


def _within_noise(reading: Reading, evidence: Evidence, id: str) -> Reading:
    estimate = evidence.estimates[id]
    reading = reading.widened((verdict_at(reading, evidence, id, end) for end in estimate.ci95 or ()), NEAR_LIMIT)
    return reading.doubted() if has_open_caution(evidence, id) else reading


def _shown(evidence: Evidence, id: str, value: float) -> float:
    """The figure that the reader sees, which is the one that is judged."""
    if LIMITS[id].of_predicted:
        return round(evidence.predictions[id].percent(value) or 0.0)
    return round(value, PARAMETERS[id].decimals)


def _verdict_by_z(score: Score, patient: Patient, value: float) -> Verdict:
    badness = score.worse_sign * score.reference.z_of(value, patient)
    if badness > FLAG_Z:
        return "abnormal"
    return "borderline" if badness > BORDERLINE_Z else "normal"
