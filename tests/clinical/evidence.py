"""Evidence made by hand, so that each rule can be tried just inside and just outside its limit."""

from dataclasses import dataclass, replace
from functools import cache
from types import SimpleNamespace

from kinetics_core.analysis import NOT_INCREMENTAL, Analysis
from kinetics_core.clinical.classes import classify
from kinetics_core.clinical.effort import judge_effort
from kinetics_core.clinical.evidence import Evidence
from kinetics_core.clinical.readings import Reading, read_values
from kinetics_core.clinical.safety import Safety
from kinetics_core.clinical.scores import score_all, with_readings
from kinetics_core.clinical.topics import judge_topics
from kinetics_core.estimate import Estimate
from kinetics_core.norms.builtin import builtin_references
from kinetics_core.norms.predictions import Prediction
from kinetics_core.norms.scoring import Circumstances
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import Patient
from kinetics_core.ramp.cool_down import CoolDown
from kinetics_core.reasons import Cause
from tests.made import analysed

ABSENT = Cause("absent", "It was not recorded", "record it")
DOUBT = Cause("doubt", "There is a doubt")
MAN = Patient(age=55, sex="m", mass_kg=80, height_cm=180, heart_failure=True, beta_blocker=False)
HEALTHY = replace(MAN, heart_failure=None)
USUAL_COOL_DOWN = CoolDown(0.25, 0.25, 0.25, watts=25)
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
    analysis: Analysis

    @property
    def readings(self):
        """Of the values that have a verdict."""
        return {id: reading for id, reading in self.analysis.readings.items() if reading.verdict}

    @property
    def topics(self):
        return {topic.id: topic for topic in self.analysis.topics}

    @property
    def report(self):
        return self.analysis.report

    @property
    def conclusion(self):
        return self.report.conclusion.replace("\u00a0", " ")

    @property
    def findings(self):
        return self.report.findings

    def verdict(self, id):
        return self.analysis.readings[id].verdict, self.analysis.readings[id].uncertain


def told(patient=MAN, references=(), context=None, predicted=PREDICTED, **given):
    """Each value is a number, a number with the ends of its interval, an `Estimate`, or None for a missing one.

    `context` has what else is known of the test. By default its ECG and pressure were entered, and were normal.
    """
    values, context = {**NORMAL, **given}, dict(context or {})
    estimates = {id: _estimate(values.get(id)) for id in PARAMETERS}
    if patient.mass_kg:
        estimates["vo2_peak_per_kg"] = estimates["vo2_peak"].scaled(1 / patient.mass_kg)
    effort = judge_effort(estimates["rer_peak"], patient, True)
    scores = score_all(estimates, list(references), patient, Circumstances("cycle", None, effort.level == "submaximal"))
    predictions = {id: Prediction(predicted.get(id) if patient.age else None, "", "") for id in PREDICTED}
    evidence = Evidence(
        patient=patient,
        estimates=estimates,
        scores=scores,
        predictions=predictions,
        effort=effort,
        ranges=context.get("ranges", {}),
        cool_down=context.get("cool_down", USUAL_COOL_DOWN),
        o2_pulse_shape=context.get("o2_pulse_shape"),
        sagged="early_peak_s" in context,
    )
    doubts = tuple(context.get("doubts", ()))
    unjudged = doubts or ((NOT_INCREMENTAL(),) if "kind" in context else ())
    readings = dict.fromkeys(estimates, Reading()) if unjudged else read_values(evidence)
    return Told(
        replace(
            _surroundings(context),
            patient=patient,
            estimates=estimates,
            scores=with_readings(scores, readings),
            effort=effort,
            predictions=predictions,
            readings=readings,
            topics=() if unjudged else judge_topics(evidence, readings),
            classes=classify(estimates, patient, effort),
            safety=context.get("safety", Safety()),
            early_peak_s=context.get("early_peak_s"),
            doubts=doubts,
            unjudged=unjudged,
        )
    )


@cache
def _clean_test():
    return analysed()


def _surroundings(context):
    """A clean simulated test, for all that the values given don't say."""
    clean = _clean_test()
    phases, state = clean.phases, context.get("oscillation", "none")
    if "short_exercise_s" in context:
        phases = replace(phases, ramp=replace(phases.ramp, start=phases.ramp.stop - context["short_exercise_s"]))
    if context.get("recovery_estimated"):
        phases = replace(phases, recovery=replace(phases.recovery, source="estimated"))
    ventilation = SimpleNamespace(state=state, oscillation=None, oscillates=state in ("possible", "confirmed"))
    test = replace(clean.test, phases=phases, ventilation=ventilation, kind=context.get("kind", "incremental"))
    recording = replace(clean.recording, ergometer=context.get("ergometer", "cycle"))
    return replace(clean, test=replace(test, leaks=context.get("leaks", ())), phases=phases, recording=recording)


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
