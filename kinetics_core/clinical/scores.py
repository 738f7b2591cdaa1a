"""The z-score of each value, from the reference that fits this patient and this method."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from kinetics_core.clinical.readings import Reading
from kinetics_core.estimate import Estimate
from kinetics_core.norms.choice import choose_reference
from kinetics_core.norms.reference import Reference
from kinetics_core.norms.scoring import Circumstances, FineVerdict, Score, score
from kinetics_core.patient import Patient
from kinetics_core.reasons import Reason

NEAR_PEAK_CODE = "vt1_near_peak"  # such a VT1 is only a suggestion, with no z and no verdict


def score_all(
    estimates: Mapping[str, Estimate],
    own_references: Iterable[Reference],
    patient: Patient,
    circumstances: Circumstances,
    simulated: bool = False,
    odd_mass: Reason | None = None,
) -> dict[str, Score]:
    """A score for each value that has a reference. `odd_mass` says why the patient's mass is not used."""
    scores = {}
    for id, estimate in estimates.items():
        choice = choose_reference(
            id, own_references, patient, circumstances.ergometer, estimate.method, simulated=simulated
        )
        if choice is None:
            continue
        near_peak = next((reason for reason in estimate.reasons if reason.code == NEAR_PEAK_CODE), None)
        refusal = near_peak or (odd_mass if choice.reference.per_kg else None) or choice.refusal
        scored = (
            Score.refused(choice.reference, refusal)
            if refusal
            else score(estimate, choice.reference, patient, circumstances)
        )
        scores[id] = replace(scored, passed_over=choice.passed_over)
    return scores


def with_readings(scores: Mapping[str, Score], readings: Mapping[str, Reading]) -> dict[str, Score]:
    """A score's verdict is its value's reading in finer words, so that the two can't disagree."""
    return {
        id: replace(each, verdict=_finer(readings[id])) if each.gives_verdict else each for id, each in scores.items()
    }


def _finer(reading: Reading) -> FineVerdict | None:
    if not reading.uncertain or reading.verdict in (None, "borderline"):
        return reading.verdict
    if reading.verdict == "abnormal":
        return "possibly abnormal"
    return "inconclusive" if "abnormal" in reading.could_be else "probably normal"
