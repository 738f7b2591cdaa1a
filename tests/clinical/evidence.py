"""Evidence made by hand, so that each rule can be tried just inside and just outside its limit."""

from dataclasses import dataclass, replace

from kinetics_core.clinical.conclusion import write_conclusion
from kinetics_core.clinical.findings import write_findings

from kinetics_core.clinical.effort import judge_effort
from kinetics_core.clinical.evidence import Evidence
from kinetics_core.clinical.limits import judge_by_limits
from kinetics_core.clinical.readings import read_values
from kinetics_core.clinical.topics import judge_topics
from kinetics_core.estimate import Estimate
from kinetics_core.norms.builtin import builtin_references
from kinetics_core.norms.predictions import Prediction
from kinetics_core.norms.scoring import Circumstances, score
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import Patient
from kinetics_core.reasons import Cause

ABSENT = Cause("absent", "It was not recorded", "record it")
DOUBT = Cause("doubt", "There is a doubt")
MAN = Patient(age=55, sex="m", mass_kg=80, height_cm=180)
PREDICTED = {"vo2_peak": 2000, "vt1": 2000, "hr_peak": 170, "o2_pulse_peak": 12}
# A normal test. At 55 y the provisional norms put the falls at 29.6 ± 6.5% and 48.1 ± 5.5%. So they are borderline
# under 22.9% and 42.4%, and abnormal under 17.4% and 37.8%. The slope is borderline above about −8, abnormal above −3.
NORMAL = {
    "rer_peak": 1.15,
    "vo2_peak": 2000,
    "ve_vco2_slope_full": 27,
    "off_reduction_60": 30,
    "off_reduction_120": 48,
    "off_slope": -14,
    "off_time_12_5": 20,
}
NO_FALLS = dict.fromkeys(["off_reduction_60", "off_reduction_120", "off_slope"])
NO_FALL = (2, -2, 6)


@dataclass
class Told:
    readings: dict
    topics: dict
    conclusion: str
    findings: tuple


def told(patient=MAN, references=(), context=None, predicted=PREDICTED, **given):
    """Each value is a number, a number with the ends of its interval, an `Estimate`, or None for a missing one."""
    values = {**NORMAL, **given}
    estimates = {id: _estimate(values.get(id)) for id in PARAMETERS}
    if patient.mass_kg:
        estimates["vo2_peak_per_kg"] = estimates["vo2_peak"].scaled(1 / patient.mass_kg)
    effort = judge_effort(estimates["rer_peak"], patient, True)
    circumstances = Circumstances("cycle", None, effort.level == "submaximal")
    chosen = {**builtin_references("cycle"), **{each.parameter: each for each in references}}
    scores = {id: score(estimates[id], reference, patient, circumstances) for id, reference in chosen.items()}
    predictions = {id: Prediction(predicted.get(id) if patient.age else None, "", "") for id in PREDICTED}
    limits = judge_by_limits(estimates, predictions, scores, patient, effort)
    evidence = Evidence(estimates=estimates, scores=scores, limits=limits, effort=effort, ergometer="cycle")
    evidence = replace(evidence, **context or {})
    readings = read_values(evidence)
    topics = judge_topics(evidence, readings)
    words = write_conclusion(evidence, topics, readings), write_findings(evidence, topics, readings)
    return Told(readings, {topic.id: topic for topic in topics}, words[0].replace("\u00a0", " "), words[1])


def own_norm(id, like="off_reduction_60"):
    """A laboratory's reference for one value, with the curves of another."""
    return replace(builtin_references("cycle")[like], parameter=id, name="Ours", grade="measured", built_in=False)


def doubtful(value):
    return Estimate.of(value).cautioned(DOUBT)


def over(bound):
    return Estimate.unavailable(ABSENT, bound)


def _estimate(given):
    if given is None:
        return Estimate.unavailable(ABSENT)
    if isinstance(given, Estimate):
        return given
    return Estimate.of(given[0], given[1:]) if isinstance(given, tuple) else Estimate.of(given, (given, given))
