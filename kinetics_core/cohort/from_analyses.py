"""An analysed test, or a simulated person, as a member of a cohort."""

from collections.abc import Sequence

from kinetics_core.analysis import Analysis, analyse
from kinetics_core.cohort.batch_runner import Progress, run_batch
from kinetics_core.cohort.members import Cohort, Member
from kinetics_core.patient import Patient
from kinetics_core.simulate.cohort import SimulatedPerson
from kinetics_core.simulate.ramp import simulate_ramp


def analyse_simulated(people: Sequence[SimulatedPerson], progress: Progress | None = None) -> Cohort:
    cohort = Cohort(tuple(run_batch(_simulated, people, len(people), failed=_failure, progress=progress)))
    return cohort.with_unlabelled("healthy")


def member_of(analysis: Analysis, label: str) -> Member:
    """Whoever has neither an NYHA class nor known heart failure is taken for healthy, and marked as assumed."""
    patient, recording, passive = analysis.patient, analysis.recording, analysis.protocol.passive_recovery
    is_patient = bool(patient.nyha or analysis.heart_failure.known)
    unfit = analysis.doubts[0] if analysis.doubts else recording.beyond_norms
    return Member(
        label=label,
        test=recording.test,
        person=patient.record_number or patient.name,
        tested_on=recording.tested_on,
        age=patient.age,
        sex=patient.sex,
        mass_kg=patient.mass_kg,
        height_cm=patient.height_cm,
        nyha=patient.nyha,
        group="patient" if is_patient else "healthy",
        group_assumed=not is_patient,
        test_kind=analysis.test_kind,
        ergometer=recording.ergometer,
        active_recovery=None if passive is None else not passive,
        effort=analysis.effort.level,
        simulated=recording.simulated,
        from_file=True,
        estimates=analysis.estimates,
        warnings=analysis.warnings,
        problem=unfit.sentence if unfit else None,
    )


def patient_of(member: Member) -> Patient:
    return Patient(age=member.age, sex=member.sex, mass_kg=member.mass_kg, height_cm=member.height_cm, nyha=member.nyha)


def _simulated(person: SimulatedPerson) -> Member:
    return member_of(analyse(simulate_ramp(person.subject, seed=person.seed)), person.file)


def _failure(person: SimulatedPerson, reason: str) -> Member:
    return Member(label=person.file, problem=reason)
