"""The heart rate's response, and the O₂ pulse."""

from collections.abc import Mapping
from dataclasses import replace

from kinetics_core.clinical.evidence import Evidence
from kinetics_core.clinical.expected import allows_for_beta_blocker
from kinetics_core.clinical.limits import LIMITS
from kinetics_core.clinical.readings.reading import Reading
from kinetics_core.reasons import Cause

BETA_BLOCKER = Cause("beta_blocker", "A beta-blocker lowers heart rate, and the limit does not allow for it")
BETA_BLOCKER_UNKNOWN = Cause(
    "beta_blocker_unknown", "It is not known whether a beta-blocker was taken", "enter that in the details"
)
FOR_HEART_FAILURE = Cause("limit_from_heart_failure", "The index's limit was made for heart failure")
RAISED_BY_LOW_RATE = Cause("raised_by_low_rate", "The O₂ pulse looks normal only because the heart rate is low")
PULSE_FLATTENS = Cause("o2_pulse_flattening", "The O₂ pulse flattens while the load still rises")
PULSE_FALLS = Cause("o2_pulse_falling", "The O₂ pulse falls while the load still rises")


def read_heart(evidence: Evidence, alone: Mapping[str, Reading]) -> dict[str, Reading]:
    rate, index = alone["hr_peak"], alone["chronotropic_index"]
    if rate.is_beyond_normal and (doubt := _drug_doubt(evidence)):
        rate = rate.doubted(doubt)
    # In heart failure Dobre's limit holds on a beta-blocker too.
    if index.is_beyond_normal and not evidence.has_heart_failure:
        index = index.doubted(FOR_HEART_FAILURE)
    pulse = _with_shape(_with_heart_rate(alone["o2_pulse_peak"], rate), evidence.o2_pulse_shape)
    return {"hr_peak": rate, "chronotropic_index": index, "o2_pulse_peak": pulse}


def _drug_doubt(evidence: Evidence) -> Cause | None:
    """Why a low peak heart rate may be the medication's doing. Most patients with heart failure take a beta-blocker."""
    patient = evidence.patient
    if patient.beta_blocker is None:
        return BETA_BLOCKER_UNKNOWN if evidence.has_heart_failure else None
    is_allowed_for = allows_for_beta_blocker(patient, evidence.estimates["hr_rest"].value)
    return BETA_BLOCKER if patient.beta_blocker and not is_allowed_for else None


def _with_heart_rate(pulse: Reading, rate: Reading) -> Reading:
    # A normal O₂ pulse is in doubt if the same V̇O₂, at the lowest usual peak heart rate, would give a low one.
    pulse_percent, rate_percent = pulse.percent_of_predicted, rate.percent_of_predicted
    if (pulse.verdict, rate.verdict) != ("normal", "abnormal") or pulse_percent is None or rate_percent is None:
        return pulse
    at_usual_rate = pulse_percent * rate_percent / LIMITS["hr_peak"].bands[0].edge
    return pulse.widened([LIMITS["o2_pulse_peak"].verdict_of(round(at_usual_rate))], RAISED_BY_LOW_RATE)


def _with_shape(pulse: Reading, shape: str | None) -> Reading:
    # The rule for the shape is our own, so by itself it gives no certain verdict.
    if shape not in ("flattening", "falling") or pulse.verdict is None:
        return pulse
    if pulse.verdict == "abnormal":
        return pulse.noted(PULSE_FALLS if shape == "falling" else PULSE_FLATTENS)
    shaped = replace(pulse, could_be=("normal",), degree=shape, basis="shape")
    if shape == "falling":
        return replace(shaped, verdict="abnormal").noted(PULSE_FALLS)
    return replace(shaped, verdict="borderline").noted(PULSE_FLATTENS)
