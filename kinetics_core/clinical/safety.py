"""Findings that bear on the patient's safety. They open the conclusion, whatever the kind of test.

The program reads no ECG, and interprets no free text: it reports what the staff chose from the lists.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from kinetics_core.clinical.limits import LIMITS
from kinetics_core.estimate import Estimate
from kinetics_core.patient import Patient
from kinetics_core.ramp.pressures import Pressures
from kinetics_core.ramp.stages import Stages

# The systolic pressure should rise by more than this (PMID 25190307).
LOW_RISE_MMHG = 10
# From a review in the SEMS journal; we opened no primary source. With the sex unknown, the men's limit applies.
HIGH_SYSTOLIC_MMHG = {"m": 210, "f": 190}
HIGH_DIASTOLIC_MMHG = 110

# The entries that are findings. Which they are, and this order of urgency, are our choice.
_ECG = (
    "ventricular_tachycardia",
    "st_elevation",
    "st_depression",
    "av_block",
    "bundle_branch_block",
    "atrial_fibrillation",
    "supraventricular_tachycardia",
    "ventricular_ectopy",
)
_SYMPTOMS = ("fainting", "near_fainting", "chest_pain", "dizziness")
_STOPS = ("chest_pain", "dizziness", "ecg_change", "arrhythmia", "blood_pressure", "low_saturation")
_CARDIOVASCULAR = (
    *_ECG,
    *(f"pressure_{response}" for response in ("fall", "low_response", "high_response")),
    *(f"stopped_for_{code}" for code in ("ecg_change", "arrhythmia", "blood_pressure")),
)

Uncovered = Literal["ecg", "pressure"]


@dataclass(frozen=True)
class SafetyFinding:
    """A measured one has `figures`. One that the staff entered names the patient's field as its `entry`."""

    code: str
    figures: Mapping[str, float] = field(default_factory=dict)
    entry: str | None = None


@dataclass(frozen=True)
class Safety:
    findings: tuple[SafetyFinding, ...] = ()
    uncovered: tuple[Uncovered, ...] = ()  # what was not entered, so that the conclusion can't speak for it
    has_free_text: bool = False  # on the ECG, symptoms or the stop; while there is any, not all is called normal

    @property
    def is_cardiovascular(self) -> bool:
        """Whether a finding is one of the ECG or the pressure."""
        return any(finding.code in _CARDIOVASCULAR for finding in self.findings)


def judge_safety(patient: Patient, stages: Stages, lowest_spo2: Estimate, is_ramp: bool = True) -> Safety:
    """The most urgent finding first."""
    ecg, symptoms, stops = patient.ecg or (), patient.symptom_codes or (), patient.stop_codes or ()
    has_response = stages.pressures.before is not None and "systolic" in stages.peak
    findings = [
        *(SafetyFinding(code, entry="ecg") for code in _ECG if code in ecg),
        *_low_pressure(stages.pressures, judges_rise=has_response and is_ramp and not patient.is_child),
        *([] if patient.is_child else _high_pressure(stages.pressures, patient)),
        *_low_saturation(lowest_spo2.value),
        *(SafetyFinding(code, entry="symptom_codes") for code in _SYMPTOMS if code in symptoms),
    ]
    told = {finding.code for finding in findings}
    findings += [
        SafetyFinding(f"stopped_for_{code}", entry="stop_codes") for code in _STOPS if code in set(stops) - told
    ]
    covered: dict[Uncovered, object] = {"ecg": ecg or patient.ecg_findings, "pressure": has_response}
    return Safety(
        tuple(findings),
        tuple(name for name, entry in covered.items() if not entry),
        any(text and text.strip() for text in (patient.ecg_findings, patient.symptoms, patient.stop_reason)),
    )


def _low_pressure(pressures: Pressures, judges_rise: bool) -> list[SafetyFinding]:
    """A fall is a pressure in exercise below that before it (the Long Beach veterans' study, in Circulation).

    The limit of the rise is that of adults at the end of an incremental test.
    """
    if pressures.before is None:
        return []
    before = round(pressures.before)
    if pressures.lowest is not None and round(pressures.lowest) < before:
        return [SafetyFinding("pressure_fall", {"before": before, "lowest": pressures.lowest})]
    if judges_rise and pressures.highest is not None and round(pressures.highest) - before <= LOW_RISE_MMHG:
        return [SafetyFinding("pressure_low_response", {"before": before, "highest": pressures.highest})]
    return []


def _high_pressure(pressures: Pressures, patient: Patient) -> list[SafetyFinding]:
    if pressures.highest is not None and round(pressures.highest) >= HIGH_SYSTOLIC_MMHG[patient.sex or "m"]:
        return [SafetyFinding("pressure_high_response", {"highest": pressures.highest})]
    if pressures.highest_diastolic is not None and round(pressures.highest_diastolic) >= HIGH_DIASTOLIC_MMHG:
        return [SafetyFinding("pressure_high_response", {"diastolic": pressures.highest_diastolic})]
    return []


def _low_saturation(lowest: float | None) -> list[SafetyFinding]:
    if lowest is None or LIMITS["spo2_lowest"].verdict_of(round(lowest)) == "normal":
        return []
    return [SafetyFinding("low_saturation", {"lowest": lowest})]
