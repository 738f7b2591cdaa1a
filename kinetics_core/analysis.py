"""From a recording to its values, their scores and their readings. The words are the report's."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from kinetics_core.breaths.phases import Phases
from kinetics_core.clinical.classes import Classification, classify
from kinetics_core.clinical.diagnosis import HeartFailure, heart_failure_of
from kinetics_core.clinical.effort import Effort, judge_effort
from kinetics_core.clinical.evidence import Evidence
from kinetics_core.clinical.expected import predictions_for
from kinetics_core.clinical.myers import MyersScore, myers_score
from kinetics_core.clinical.plausibility import CONFIRMABLE, age_misfit, confirmed_notices, doubts_about, mass_doubt
from kinetics_core.clinical.protocol import Protocol, protocol_of
from kinetics_core.clinical.question.surgery import SurgicalLimits
from kinetics_core.clinical.readings import Reading, read_values
from kinetics_core.clinical.readings.recovery import T12_5, doubted_if_short
from kinetics_core.clinical.safety import Safety, judge_safety
from kinetics_core.clinical.scores import score_all, with_readings
from kinetics_core.clinical.standard_values import standard_values
from kinetics_core.clinical.topics import Topic, judge_topics
from kinetics_core.estimate import Estimate
from kinetics_core.norms.choice import never_used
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
from kinetics_core.ramp.prepared import RampTest, prepare
from kinetics_core.ramp.stages import Stages, read_stages
from kinetics_core.reasons import Cause, Reason
from kinetics_core.recording import Recording, TestKind
from kinetics_core.text import listed

if TYPE_CHECKING:
    from kinetics_core.report.model import Report

SIMULATED = Cause("simulated", "These data are simulated: this is not a real person")
DETAILS_WANTED = Cause("details_wanted", "Enter {details} to get {gained}")
NOT_INCREMENTAL = Cause("not_incremental", "Norms and classes hold only for an incremental test")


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

    # For this project's report; not part of the public API.
    test: RampTest
    measurements: Measurements
    stages: Stages
    protocol: Protocol
    equation: Equation
    surgical_limits: SurgicalLimits
    predictions: Mapping[str, Prediction]
    swiss_peak: Score
    readings: Mapping[str, Reading]
    topics: tuple[Topic, ...]  # none for a test that is not judged
    classes: Mapping[str, Classification]
    safety: Safety
    early_peak_s: float | None  # how long before the end of exercise V̇O₂ peaked, where it then sagged
    doubts: tuple[Reason, ...]  # why V̇O₂ can't be believed
    unjudged: tuple[Reason, ...]  # those, or another reason why nothing is judged
    notices: tuple[Reason, ...]  # the warnings that are not the reader's

    @cached_property
    def report(self) -> "Report":
        """The report without the physician's words. It stands a layer above, so it is loaded on first use."""
        from kinetics_core.report.build import make_report

        return make_report(self)

    @property
    def conclusion(self) -> str:
        return self.report.conclusion

    @property
    def findings(self) -> tuple[str, ...]:
        return self.report.findings

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.sentence for each in (*self.notices, *self.recording.reading.warnings)))

    @property
    def to_confirm(self) -> tuple[Reason, ...]:
        """The doubts that the physician can lift, by their codes in `Corrections.confirmed`."""
        return tuple(notice for notice in self.notices if notice.cause in CONFIRMABLE)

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
        """Only for an adult with known heart failure, in a test that is judged."""
        applies = not self.unjudged and self.heart_failure.known and not self.patient.is_child
        return myers_score(self.estimates) if applies else None

    @property
    def heart_failure(self) -> HeartFailure:
        return heart_failure_of(self.patient)


def analyse(
    recording: Recording,
    patient: Patient | None = None,
    *,
    corrections: Corrections | None = None,
    references: Iterable[Reference] = (),
    predicted: Equation = DEFAULT_EQUATION,
    surgical_limits: SurgicalLimits | None = None,
) -> Analysis:
    """Measures a test, and judges it if it is an incremental one.

    What `patient` knows overrides the file's details, and `corrections` override what is found in the breaths. Each
    of `references` goes before the built-in one for its parameter, where it fits. `predicted` names the equation for
    predicted peak V̇O₂: "wasserman" or "friend2018". `surgical_limits` are the laboratory's marks for the question
    "preoperative". Raises `InputError` for a recording that is too short, or a correction that does not fit it. A
    value that the data don't support is no error: its estimate holds the reason.

    >>> from kinetics_core.simulate.demos import DEMOS
    >>> analysis = analyse(DEMOS["treadmill"].recording(), Patient(nyha=3))
    >>> analysis.estimates["tau_on"].method, analysis.patient.nyha
    ('protocol', 3)
    """
    corrections, references, equation = corrections or Corrections(), tuple(references), equation_named(predicted)
    has_entered_mass = patient is not None and patient.mass_kg is not None
    patient = recording.patient.overridden_by(patient) if patient else recording.patient
    test = prepare(recording, corrections)
    recording, protocol = test.recording, protocol_of(test)
    # A mass that is in doubt counts as unknown, so that only what depends on it is withheld.
    odd_mass = None if has_entered_mass else mass_doubt(recording, corrections.confirmed)
    trusted = replace(patient, mass_kg=None, lean_mass_kg=None) if odd_mass else patient

    measurements = measure(test, trusted.mass_kg)
    stages = read_stages(test, measurements, trusted)
    measured = dict(measurements.estimates)
    measured[T12_5] = doubted_if_short(measured[T12_5], measurements.remarks.get(T12_5))
    if odd_mass:
        measured["vo2_peak_per_kg"] = Estimate.unavailable(odd_mass)
    every_value = {**measured, **standard_values(test, measured, stages, trusted)}
    doubts = doubts_about(recording, trusted, every_value["vo2_peak"].value, corrections.confirmed)
    estimates = {id: every_value[id].cautioned(*doubts) for id in PARAMETERS}
    unjudged = doubts or _beyond_norms(test)

    effort = judge_effort(estimates["rer_peak"], patient, "vco2" in recording.channels)
    circumstances = Circumstances(recording.ergometer, protocol.passive_recovery, effort.level == "submaximal")
    predictions = predictions_for(trusted, recording.ergometer, equation, estimates["hr_rest"].value, odd_mass)
    if other := recording.beyond_norms:
        predictions = {id: replace(each, value=None, reason=other) for id, each in predictions.items()}
    scores = score_all(estimates, references, trusted, circumstances, recording.simulated, odd_mass)
    swiss_peak = score(estimates["vo2_peak_per_kg"], SWISS_PEAK, trusted, circumstances)
    classes, peak_lead_s = classify(estimates, patient, effort), early_peak_s(test, measurements.peak)
    evidence = Evidence(
        patient=trusted,
        estimates=estimates,
        scores=scores,
        predictions=predictions,
        effort=effort,
        ranges=measurements.ranges,
        cool_down=protocol.cool_down,
        o2_pulse_shape=measurements.o2_pulse_shape,
        sagged=peak_lead_s is not None,
    )
    if unjudged:
        readings = dict.fromkeys(estimates, Reading())
        scores = {id: Score.refused(each.reference, unjudged[0]) for id, each in scores.items()}
        swiss_peak = Score.refused(SWISS_PEAK, unjudged[0])
        classes = {id: replace(each, name=None, reasons=unjudged[:1]) for id, each in classes.items()}
    else:
        readings = read_values(evidence)
    notices = (
        SIMULATED() if recording.simulated else None,
        *doubts,
        odd_mass,
        *confirmed_notices(recording, patient, estimates["vo2_peak"].value, corrections.confirmed),
        age_misfit(patient, recording.tested_on),
        None if _beyond_norms(test) else _details_wanted(patient),
        *never_used(references, recording.simulated),
    )
    return Analysis(
        recording=recording,
        patient=patient,
        phases=test.phases,
        estimates=estimates,
        scores=with_readings(scores, readings),
        effort=effort,
        test=test,
        measurements=measurements,
        stages=stages,
        protocol=protocol,
        equation=equation,
        surgical_limits=surgical_limits or SurgicalLimits(),
        predictions=predictions,
        swiss_peak=swiss_peak,
        readings=readings,
        topics=() if unjudged else judge_topics(evidence, readings),
        classes=classes,
        safety=judge_safety(patient, stages, estimates["spo2_lowest"], is_ramp=test.kind == "incremental"),
        early_peak_s=peak_lead_s,
        doubts=doubts,
        unjudged=unjudged,
        notices=tuple(notice for notice in notices if notice),
    )


def _beyond_norms(test: RampTest) -> tuple[Reason, ...]:
    why = NOT_INCREMENTAL() if test.kind != "incremental" else test.recording.beyond_norms
    return (why,) if why else ()


def _details_wanted(patient: Patient) -> Reason | None:
    """A request for the details that scoring needs, if any are unknown."""
    needed = {"age": patient.age, "sex": patient.sex, "body mass": patient.mass_kg}
    missing = [name for name, value in needed.items() if value is None]
    gained = "peak V̇O₂ per kg and its z-score" if missing == ["body mass"] else "z-scores"
    return DETAILS_WANTED(details=listed(missing), gained=gained) if missing else None
