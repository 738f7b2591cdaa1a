"""Which prediction applies to each value of this patient."""

from dataclasses import replace

from kinetics_core.clinical.diagnosis import heart_failure_of
from kinetics_core.norms.predictions import (
    Equation,
    Prediction,
    predicted_blocked_heart_rate,
    predicted_lowest_ve_vco2,
    predicted_o2_pulse,
    predicted_peak_heart_rate,
    predicted_peak_vo2,
)
from kinetics_core.patient import Patient
from kinetics_core.reasons import Reason
from kinetics_core.recording import Ergometer


def predictions_for(
    patient: Patient,
    ergometer: Ergometer | None,
    equation: Equation,
    resting_rate: float | None,
    odd_mass: Reason | None = None,
) -> dict[str, Prediction]:
    """By parameter id. VT1 is read against the predicted peak. `odd_mass` says why the patient's mass is not used."""
    peak = predicted_peak_vo2(patient, ergometer, equation)
    peak = replace(peak, reason=odd_mass) if odd_mass else peak
    heart_rate = predicted_peak_heart_rate(patient)
    if allows_for_beta_blocker(patient, resting_rate) and patient.age is not None and resting_rate is not None:
        heart_rate = predicted_blocked_heart_rate(patient.age, resting_rate, ergometer)
    return {
        "vo2_peak": peak,
        "vt1": peak,
        "hr_peak": heart_rate,
        "o2_pulse_peak": predicted_o2_pulse(patient, peak),
        "ve_vco2_lowest": predicted_lowest_ve_vco2(patient),
    }


def allows_for_beta_blocker(patient: Patient, resting_rate: float | None) -> bool:
    """Whether peak heart rate is predicted by the equation for HFrEF on a beta-blocker."""
    is_blocked_adult = bool(patient.beta_blocker) and not patient.is_child
    return is_blocked_adult and resting_rate is not None and heart_failure_of(patient).reduced_ejection_fraction
