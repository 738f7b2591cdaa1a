"""Which reference scores a value: the first that fits the patient, the ergometer and the method."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from kinetics_core.norms.builtin import builtin_references
from kinetics_core.norms.friend import friend_vt1_reference
from kinetics_core.norms.reference import Reference
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import SEX_WORDS, Sex
from kinetics_core.reasons import Cause, Reason
from kinetics_core.recording import Ergometer
from kinetics_core.text import listed

NOT_KNOWN = Cause("details_missing", "{details} {verb} not known")
OUTSIDE_AGES = Cause("outside_ages", "The reference covers ages {youngest:.4g} to {oldest:.4g}")
OTHER_SEX = Cause("other_sex", "The reference holds no {sex} people")
UNKNOWN_ERGOMETER = Cause("unknown_ergometer", "The ergometer is not known; the reference is for {reference} tests")
OTHER_ERGOMETER = Cause("other_ergometer", "This was a {used} test; the reference is for {reference} tests")
NO_NORM_FOR_PROTOCOL = Cause("no_norm_for_method", "An onset τ from the protocol has no norm of its own")
NO_NORM_FOR_STAGE = Cause("no_norm_for_method", "An onset τ from a first stage has no norm of its own")
NO_NORM_FOR_WARMUP = Cause(
    "no_norm_for_method", "The reference in use is for an onset τ from the protocol, not a warm-up"
)
SIMULATED_REFERENCE = Cause(
    "simulated_reference", "The reference “{name}” comes from simulated people, so it is not used here"
)
NOT_MEASURED = Cause(
    "reference_not_measured", "The reference “{name}” is for “{parameter}”, which is not measured here"
)

_NOT_USED = "The laboratory's reference “{name}” is not used, because "
NOT_FOR_AGE = Cause("outside_ages", _NOT_USED + "it covers ages {youngest:.4g} to {oldest:.4g}")
NOT_FOR_SEX = Cause("other_sex", _NOT_USED + "it holds no {sex} people")
NOT_FOR_ERGOMETER = Cause("other_ergometer", _NOT_USED + "it is for {reference} tests")
NOT_WITHOUT_ERGOMETER = Cause(
    "unknown_ergometer", _NOT_USED + "it is for {reference} tests and the ergometer is not known", "enter the ergometer"
)
NOT_FOR_METHOD = Cause("no_norm_for_method", _NOT_USED + "its onset τ was measured by another method")
_PASSED_OVER = {
    cause.code: cause for cause in (NOT_FOR_AGE, NOT_FOR_SEX, NOT_FOR_ERGOMETER, NOT_WITHOUT_ERGOMETER, NOT_FOR_METHOD)
}


class Person(Protocol):
    """A patient, or a member of a cohort."""

    @property
    def age(self) -> float | None: ...

    @property
    def sex(self) -> Sex | None: ...

    @property
    def mass_kg(self) -> float | None: ...


@dataclass(frozen=True)
class Choice:
    """With a `refusal`, nothing fits, and `reference` is only the one to name and draw.

    `passed_over` has a reason for each of the laboratory's references that stood before it.
    """

    reference: Reference
    refusal: Reason | None = None
    passed_over: tuple[Reason, ...] = ()


def choose_reference(
    id: str,
    own: Iterable[Reference],
    patient: Person,
    ergometer: Ergometer | None,
    method: str | None = None,
    *,
    simulated: bool = False,
) -> Choice | None:
    """The first of `candidates` that fits, or None where the parameter has no reference at all.

    >>> from kinetics_core import Patient
    >>> choose_reference("vo2_peak_per_kg", [], Patient(age=60, sex="f"), "treadmill").reference.name
    'FRIEND 2022, treadmill'
    """
    in_turn = candidates(id, own, ergometer, simulated)
    passed_over: list[Reason] = []
    for reference in in_turn:
        why = misfit_of_test(reference, ergometer, method) or uncovered(reference, patient)
        if why is None or reference is in_turn[-1]:
            return Choice(reference, why, tuple(passed_over))
        if why.code in _PASSED_OVER:  # a missing detail is asked for once, elsewhere
            passed_over.append(_PASSED_OVER[why.code](name=reference.name, **why.figures))
    return None


def candidates(id: str, own: Iterable[Reference], ergometer: Ergometer | None, simulated: bool) -> list[Reference]:
    """The laboratory's references for one parameter, and then the built-in one.

    Among the laboratory's, those made for this very ergometer come first, and then the one given last.
    """
    usable = [each for each in own if each.parameter == id and (simulated or not each.simulated)]
    usable.sort(key=lambda each: each.ergometer == ergometer)
    built_in = friend_vt1_reference(ergometer or "cycle") if id == "vt1" else builtin_references(ergometer).get(id)
    return [*reversed(usable), *([built_in] if built_in else [])]


def misfit_of_test(reference: Reference, ergometer: Ergometer | None, method: str | None) -> Reason | None:
    """Why this reference can't score a value of this ergometer and method, or None if it can.

    A built-in reference is the last resort, so it scores another ergometer's test too, with a caveat. A test on an
    unknown ergometer is taken for a cycle test.
    """
    if not reference.suits(method):
        return {"protocol": NO_NORM_FOR_PROTOCOL, "first_stage": NO_NORM_FOR_STAGE}.get(
            method or "", NO_NORM_FOR_WARMUP
        )()
    if not reference.built_in and reference.ergometer not in (None, ergometer or "cycle"):
        return other_ergometer(reference, ergometer)
    return None


def uncovered(reference: Reference, patient: Person) -> Reason | None:
    """Why the reference does not cover this person, or None if it does."""
    needed: dict[str, object] = {"age": patient.age, "sex": patient.sex}
    if reference.per_kg:
        needed["body mass"] = patient.mass_kg
    missing = [name for name, value in needed.items() if value is None]
    if missing or patient.age is None or patient.sex is None:
        return NOT_KNOWN(details=listed(missing).capitalize(), verb="are" if len(missing) > 1 else "is")
    youngest, oldest = reference.ages
    in_last_year = int(patient.age) == oldest  # "up to 89" takes in the whole 90th year of life
    if not (youngest <= patient.age <= oldest or in_last_year):
        return OUTSIDE_AGES(youngest=youngest, oldest=oldest)
    if patient.sex not in reference.sexes:
        return OTHER_SEX(sex=SEX_WORDS[patient.sex])
    return None


def other_ergometer(reference: Reference, ergometer: Ergometer | None) -> Reason | None:
    """Says so if the test's ergometer is not known to be the reference's."""
    if reference.ergometer is None or ergometer == reference.ergometer:
        return None
    if ergometer is None:
        return UNKNOWN_ERGOMETER(reference=reference.ergometer)
    return OTHER_ERGOMETER(used=ergometer, reference=reference.ergometer)


def never_used(own: Iterable[Reference], simulated: bool) -> tuple[Reason, ...]:
    """Warnings on the laboratory's references that can score nothing in a test, whoever the patient is."""
    reasons: list[Reason] = []
    for reference in own:
        if reference.simulated and not simulated:
            reason = SIMULATED_REFERENCE(name=reference.name)
        elif reference.parameter not in PARAMETERS:
            reason = NOT_MEASURED(name=reference.name, parameter=reference.parameter)
        else:
            continue
        if reason not in reasons:
            reasons.append(reason)
    return tuple(reasons)
