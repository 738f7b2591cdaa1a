"""The exercise markers of the ISHLT's listing criteria of 2016 (PMID 26776864, as tabled in PMC8006697)."""

from collections.abc import Mapping
from dataclasses import replace

from kinetics_core.clinical.effort import HEART_FAILURE_RER
from kinetics_core.clinical.limits import Band
from kinetics_core.clinical.question.marker import RiskMarker, held_against
from kinetics_core.estimate import Estimate
from kinetics_core.patient import Patient

SOURCE = "ISHLT 2016, PMID 26776864"
PEAK_ON_BETA_BLOCKER, PEAK_WITHOUT = Band("up_to", 12), Band("up_to", 14)  # mL/kg/min
PERCENT_OF_PREDICTED, YOUNG_UNDER_Y = Band("up_to", 50), 50
SLOPE = Band("over", 35)
PEAK_PER_LEAN_KG, OBESE_OVER_BMI = Band("under", 19), 30


def heart_failure_markers(
    estimates: Mapping[str, Estimate], patient: Patient, predicted_ml_min: float | None, is_judged: bool = True
) -> tuple[RiskMarker, ...]:
    """Those of peak V̇O₂ apply after a maximal test, and that of the slope after a submaximal one."""
    rer, slope = estimates["rer_peak"].value, estimates["ve_vco2_slope_full"]
    is_maximal = rer is not None and round(rer, 2) > HEART_FAILURE_RER
    peaks = [
        _peak(estimates["vo2_peak_per_kg"], patient.beta_blocker),
        _share(estimates["vo2_peak"], predicted_ml_min, patient),
        *([_per_lean_kg(estimates["vo2_peak"], patient)] if _is_obese(patient) else []),
    ]
    steep = held_against("ve_vco2_slope", SLOPE, slope.value, 1, slope.ci95)
    if not is_maximal:
        peaks = [_set_aside(marker, "submaximal") for marker in peaks]
    markers = (*peaks[:2], _set_aside(steep, "maximal") if is_maximal else steep, *peaks[2:])
    barred = "not_judged" if not is_judged else "for_adults" if patient.is_child else None
    why = barred or ("effort_unknown" if rer is None else None)
    return tuple(_set_aside(marker, why) for marker in markers) if why else markers


def _is_obese(patient: Patient) -> bool:
    if patient.mass_kg is None or patient.height_cm is None:
        return False
    return round(patient.mass_kg / (patient.height_cm / 100) ** 2, 1) > OBESE_OVER_BMI


def _set_aside(marker: RiskMarker, why: str) -> RiskMarker:
    return replace(marker, met=None, why=why, is_close=False)


def _peak(per_kg: Estimate, beta_blocker: bool | None) -> RiskMarker:
    """The marker of peak V̇O₂. With the beta-blocker unknown, it is still told wherever both marks agree."""
    blocked, unblocked = (
        held_against("peak_vo2", band, per_kg.value, 1, per_kg.ci95) for band in (PEAK_ON_BETA_BLOCKER, PEAK_WITHOUT)
    )
    if beta_blocker is not None:
        return blocked if beta_blocker else unblocked
    if blocked.met != unblocked.met:
        return _set_aside(unblocked, "beta_blocker_unknown")
    return blocked if blocked.met else unblocked


def _share(peak: Estimate, predicted_ml_min: float | None, patient: Patient) -> RiskMarker:
    share = peak.scaled(100 / predicted_ml_min) if predicted_ml_min else Estimate(None)
    marker = held_against("percent_of_predicted", PERCENT_OF_PREDICTED, share.value, 0, share.ci95)
    if patient.sex == "f" or (patient.age is not None and patient.age < YOUNG_UNDER_Y):
        return marker
    return _set_aside(marker, "age_or_sex_unknown" if None in (patient.age, patient.sex) else "older_man")


def _per_lean_kg(peak: Estimate, patient: Patient) -> RiskMarker:
    per_lean = peak.scaled(1 / patient.lean_mass_kg) if patient.lean_mass_kg else Estimate(None)
    marker = held_against("peak_vo2_lean", PEAK_PER_LEAN_KG, per_lean.value, 1, per_lean.ci95)
    return marker if patient.lean_mass_kg else _set_aside(marker, "no_lean_mass")
