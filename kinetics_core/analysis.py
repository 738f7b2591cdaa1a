"""From a recording to parameters, scores and findings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from kinetics_core.breaths.phases import Phases
from kinetics_core.clinical.classes import Classification, classify
from kinetics_core.clinical.conclusion import write_conclusion
from kinetics_core.clinical.diagnosis import HeartFailure, heart_failure_of
from kinetics_core.clinical.effort import Effort, judge_effort
from kinetics_core.clinical.evidence import Evidence
from kinetics_core.clinical.expected import heart_rate_doubt, predictions_for
from kinetics_core.clinical.findings import write_findings
from kinetics_core.clinical.follow_up import Visit
from kinetics_core.clinical.judging import NOT_INCREMENTAL, Judged, score_all
from kinetics_core.clinical.limits import Judgement, judge_by_limits
from kinetics_core.clinical.myers import MyersScore, myers_score
from kinetics_core.clinical.nyha import compare_with_nyha
from kinetics_core.clinical.plausibility import doubts_about
from kinetics_core.clinical.protocol import Protocol, protocol_of
from kinetics_core.clinical.quality import Check, check_quality, short_exercise_s
from kinetics_core.clinical.readings import Reading, read_values
from kinetics_core.clinical.standard_values import standard_values
from kinetics_core.clinical.topics import Topic, judge_topics
from kinetics_core.estimate import Estimate
from kinetics_core.norms.derived import SWISS_PEAK
from kinetics_core.norms.predictions import DEFAULT_EQUATION, Equation, Prediction, equation_named
from kinetics_core.norms.reference import Reference
from kinetics_core.norms.scoring import Circumstances, Score, score
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import Patient
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.ramp.early_peak import early_peak_s
from kinetics_core.ramp.measure import Measurements, measure
from kinetics_core.ramp.oscillation import OscillationState, Ventilation
from kinetics_core.ramp.peak import Peak
from kinetics_core.ramp.prepared import RampTest, prepare
from kinetics_core.ramp.stages import Stages, read_stages
from kinetics_core.reasons import Reason
from kinetics_core.recording import Recording, TestKind
from kinetics_core.text import listed

SIMULATED = "These data are simulated: this is not a real person."


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    """One analysed test, as `analyse` gives it.

    `estimates` has every parameter by its id, and `scores` those that have a reference. Times are in s on the file's
    own clock. `conclusion` is the answer in a few plain sentences, and `findings` give the figures behind it.

    >>> from kinetics_core.simulate.demos import DEMOS
    >>> analysis = analyse(DEMOS["healthy"].recording())
    >>> analysis.test_kind, analysis.phases.recovery.start, analysis.estimates["off_slope"].status
    ('incremental', 960.0, 'ok')
    """

    recording: Recording
    patient: Patient
    phases: Phases
    estimates: Mapping[str, Estimate]
    scores: Mapping[str, Score]
    effort: Effort
    conclusion: str
    findings: tuple[str, ...]
    warnings: tuple[str, ...]

    # For this project's pages and reports; not part of the public API.
    test: RampTest
    measurements: Measurements
    protocol: Protocol
    quality: tuple[Check, ...]
    classes: Mapping[str, Classification]
    nyha_comparison: tuple[str, ...]
    swiss_peak: Score
    predictions: Mapping[str, Prediction]
    limits: Mapping[str, Judgement]
    readings: Mapping[str, Reading]
    topics: tuple[Topic, ...]
    stages: Stages
    doubts: tuple[Reason, ...]  # why V̇O₂ can't be believed; with any, nothing is judged

    @property
    def ventilation(self) -> Ventilation:
        return self.test.ventilation

    @property
    def test_kind(self) -> TestKind:
        """Only an "incremental" test gets z-scores, verdicts and classes."""
        return self.test.kind

    @property
    def oscillatory_ventilation(self) -> OscillationState | None:
        """One of "none", "possible", "confirmed" and "dismissed", or None where the test can't be judged."""
        return self.ventilation.state

    @property
    def myers(self) -> MyersScore | None:
        """Only for an adult with known heart failure, in a test that is judged by the usual limits."""
        applies = self.limits and self.heart_failure.known and not self.patient.is_child
        return myers_score(self.estimates) if applies else None

    @property
    def heart_failure(self) -> HeartFailure:
        return heart_failure_of(self.patient)

    @property
    def visit(self) -> Visit:
        comparable = self.test_kind == "incremental" and not self.doubts
        return Visit(self.recording.tested_on, self.estimates, self.patient, self.protocol, self.effort, comparable)

    def shared_warnings(self, anonymous: bool) -> list[str]:
        """The reader's warnings may quote a date from the file, so an anonymous copy only says that there are some."""
        quoting = [warning.sentence for warning in self.recording.reading.warnings if anonymous]
        hidden = ["The file was read with warnings; the full version gives them."] if quoting else []
        return [warning for warning in self.warnings if warning not in quoting] + hidden


def analyse(
    recording: Recording,
    patient: Patient | None = None,
    *,
    corrections: Corrections | None = None,
    references: Iterable[Reference] = (),
    predicted: Equation = DEFAULT_EQUATION,
) -> Analysis:
    """Measures a test, and judges it if it is an incremental one.

    What `patient` knows overrides the file's details, and `corrections` override what is found in the breaths. Each
    of `references` replaces the built-in one for its parameter. `predicted` names the equation for predicted peak
    V̇O₂: "wasserman" or "friend2018". Raises `InputError` for a recording that is too short, or a correction that
    does not fit it. A value that the data don't support is no error: its estimate holds the reason.

    >>> from kinetics_core.simulate.demos import DEMOS
    >>> analysis = analyse(DEMOS["treadmill"].recording(), Patient(nyha=3))
    >>> analysis.estimates["tau_on"].method, analysis.patient.nyha
    ('protocol', 3)
    """
    patient = recording.patient.overridden_by(patient) if patient else recording.patient
    test = prepare(recording, corrections or Corrections())
    recording, protocol = test.recording, protocol_of(test)

    measurements = measure(test, patient.mass_kg)
    stages = read_stages(test, measurements, patient)
    resting_rate = stages.rest.get("heart_rate")
    predictions = predictions_for(patient, recording.ergometer, equation_named(predicted), resting_rate)
    measured = measurements.estimates
    every_value = {**measured, **standard_values(test, measured, stages, patient, predictions)}
    doubts = doubts_about(recording, patient, every_value["vo2_peak"].value)
    estimates = {id: every_value[id].cautioned(*doubts) for id in PARAMETERS}

    effort = judge_effort(estimates["rer_peak"], patient, "vco2" in recording.channels)
    circumstances = Circumstances(recording.ergometer, protocol.passive_recovery, effort.level == "submaximal")
    scores, unused_references = score_all(estimates, references, patient, circumstances, recording.simulated)
    rate_doubt = heart_rate_doubt(patient, resting_rate)
    judged = Judged(
        scores=scores,
        swiss_peak=score(estimates["vo2_peak_per_kg"], SWISS_PEAK, patient, circumstances),
        limits=judge_by_limits(estimates, predictions, scores, patient, effort, rate_doubt),
        classes=classify(estimates, patient, effort),
        nyha_comparison=compare_with_nyha(estimates, patient, effort),
    )
    if doubts or test.kind != "incremental":
        judged = judged.refused(doubts[0] if doubts else NOT_INCREMENTAL())

    evidence = _evidence(test, measurements.peak, patient, estimates, effort, judged, doubts)
    readings = read_values(evidence)
    topics = judge_topics(evidence, readings)
    return Analysis(
        recording=recording,
        patient=patient,
        phases=test.phases,
        estimates=estimates,
        effort=effort,
        conclusion=write_conclusion(evidence, topics, readings),
        findings=write_findings(evidence, topics, readings),
        warnings=(*_warnings(test, patient, doubts), *unused_references),
        test=test,
        measurements=measurements,
        protocol=protocol,
        quality=tuple(evidence.quality),
        predictions=predictions,
        readings=readings,
        topics=topics,
        stages=stages,
        doubts=doubts,
        **vars(judged),
    )


def _evidence(
    test: RampTest,
    peak: Peak,
    patient: Patient,
    estimates: Mapping[str, Estimate],
    effort: Effort,
    judged: Judged,
    doubts: tuple[Reason, ...],
) -> Evidence:
    """What the conclusion and the findings are written from."""
    recovery, peak_lead_s = test.phases.recovery, early_peak_s(test, peak)
    has_heart_failure = heart_failure_of(patient).known
    return Evidence(
        estimates=estimates,
        scores=judged.scores,
        limits=judged.limits,
        effort=effort,
        quality=check_quality(test, effort, peak_lead_s),
        short_exercise_s=short_exercise_s(test),
        early_peak_s=peak_lead_s,
        ergometer=test.recording.ergometer,
        ventilatory_class=judged.classes["ventilatory"].name if has_heart_failure else None,
        weber_class=judged.classes["weber"].name if has_heart_failure else None,
        recovery_estimated=recovery is not None and recovery.source == "estimated",
        oscillation=test.ventilation.state,
        kind=test.kind,
        doubts=doubts,
    )


def missing_details(patient: Patient) -> str | None:
    """A request for the details that scoring needs, if any are unknown."""
    needed = {"age": patient.age, "sex": patient.sex, "body mass": patient.mass_kg}
    missing = [name for name, value in needed.items() if value is None]
    gained = "peak V̇O₂ per kg and its z-score" if missing == ["body mass"] else "z-scores"
    return f"Enter {listed(missing)} to get {gained}." if missing else None


def _warnings(test: RampTest, patient: Patient, doubts: Iterable[Reason]) -> list[str]:
    found = [
        SIMULATED if test.recording.simulated else None,
        *(reason.sentence for reason in (*doubts, *test.recording.reading.warnings)),
        missing_details(patient) if test.kind == "incremental" else None,
    ]
    return [warning for warning in dict.fromkeys(found) if warning]
