"""Peak V̇O₂ and the first threshold. The % of predicted leads, and the z of the value per kg is weighed beside it."""

from collections.abc import Mapping
from dataclasses import replace

from kinetics_core.clinical.evidence import Evidence
from kinetics_core.clinical.readings.alone import by_limit, by_z, degrees_within_noise
from kinetics_core.clinical.readings.reading import Reading
from kinetics_core.norms.predictions import ideal_mass_kg
from kinetics_core.patient import Patient
from kinetics_core.reasons import Cause

LOW_PER_KG_BY_MASS = Cause(
    "low_per_kg_by_mass", "The value per kg is low because of body mass, which the prediction allows for"
)
LOW_PER_KG = Cause("low_per_kg", "This is borderline, not normal, since the value per kg is low for this age and sex")
USUAL_PER_KG = Cause(
    "usual_per_kg", "This is borderline, not abnormal, since the value per kg is usual for this age and sex"
)

PEAK_IDS = ("vo2_peak_per_kg", "vo2_peak")
# Our choice: this far over Wasserman's ideal mass is a body mass index of about 30, where obesity begins.
_HEAVY_SHARE_OF_IDEAL_MASS = 1.2
_DEGREES_BY_Z = {"abnormal": "reduced", "borderline": "slightly_reduced"}


def read_capacity(evidence: Evidence, alone: Mapping[str, Reading]) -> dict[str, Reading]:
    """Peak V̇O₂ has one reading, which stands under both of its ids."""
    per_kg = by_z(evidence, "vo2_peak_per_kg")
    peak = _weighed("vo2_peak", per_kg if per_kg.verdict else by_z(evidence, "vo2_peak"), evidence)
    threshold = _weighed("vt1", by_z(evidence, "vt1"), evidence)
    if "vt1_near_peak" in evidence.estimates["vt1"].reason_codes:
        threshold = Reading()
    elif evidence.estimates["vt1"].method == "suggested":
        threshold = threshold.doubted()
    measured = {id: peak for id in PEAK_IDS if evidence.estimates[id].value is not None}
    return {**measured, "vt1": threshold}


def _weighed(id: str, per_kg: Reading, evidence: Evidence) -> Reading:
    """One reading from both: the z stands in for a missing prediction, or turns a disagreement to borderline."""
    by_share = by_limit(evidence, id)
    if per_kg.verdict is None:
        return by_share
    if by_share.verdict is None:
        return replace(per_kg, degree=_DEGREES_BY_Z.get(per_kg.verdict), reasons=by_share.reasons)
    degrees = degrees_within_noise(evidence, id)
    if by_share.verdict == "normal" and per_kg.is_beyond_normal and _is_heavy(evidence.patient):
        return by_share.noted(LOW_PER_KG_BY_MASS)
    if by_share.verdict == "normal" and per_kg.verdict == "abnormal":
        borderline = by_share.as_borderline(LOW_PER_KG, "low_per_kg")
        return borderline.doubted() if per_kg.uncertain else borderline
    if by_share.degree == "mildly_reduced" and per_kg.verdict == "normal":
        borderline = by_share.as_borderline(USUAL_PER_KG)
        may_be_worse = per_kg.uncertain or "moderately_reduced" in degrees
        return borderline.widened(["abnormal"]) if may_be_worse else borderline
    if "mildly_reduced" in (by_share.degree, *degrees) and "normal" in (per_kg.verdict, *per_kg.could_be):
        return by_share.widened(["borderline"])
    return by_share


def _is_heavy(patient: Patient) -> bool:
    if patient.mass_kg is None or patient.height_cm is None:
        return False
    return patient.mass_kg >= _HEAVY_SHARE_OF_IDEAL_MASS * ideal_mass_kg(patient.height_cm, patient.sex == "m")
