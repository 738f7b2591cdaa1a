"""A cohort's healthy people as the basis of a reference."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from kinetics_core.cohort.batch_runner import Progress
from kinetics_core.cohort.members import (
    Cohort,
    Member,
    method_words,
    mixed_methods,
    only_bounded,
    parameter_of,
    sample_of,
)
from kinetics_core.errors import InputError
from kinetics_core.norms.building import FittedCurves, fit_curves
from kinetics_core.norms.checking import ReferenceCheck, check_reference
from kinetics_core.norms.choice import candidates, misfit_of_test
from kinetics_core.norms.description import Description, protocol_words
from kinetics_core.norms.gamlss.families import Family
from kinetics_core.norms.reference import Reference
from kinetics_core.norms.reference_file import ReferenceFile
from kinetics_core.parameters import KINETICS
from kinetics_core.recording import Ergometer
from kinetics_core.text import counted, listed

STUDIED = ("vo2_peak_per_kg", *KINETICS)
_NOTABLE_SHARE = 0.1  # of the controls; fewer missing or doubtful values barely move a reference
Kind = TypeVar("Kind")


@dataclass(frozen=True, eq=False)
class Controls:
    """Healthy people who did the same kind of test. `notes` says who was left out."""

    members: tuple[Member, ...]
    ergometer: Ergometer | None
    active_recovery: bool | None
    notes: tuple[str, ...]

    @property
    def simulated(self) -> bool:
        return any(member.simulated for member in self.members)

    @property
    def summary(self) -> str:
        return f"{counted(len(self.members), 'control')}. {protocol_words(self.ergometer, self.active_recovery)}."

    def having(self, ids: Iterable[str]) -> list[str]:
        return [id for id in ids if any(member.value(id) is not None for member in self.members)]

    def fit(self, id: str, family: Family | None = None) -> FittedCurves:
        return fit_curves(id, sample_of(self.members, id), family)

    def in_use(self, own: Iterable[Reference] = ()) -> Mapping[str, Reference]:
        """For each parameter, the first reference for these people's ergometer and method, or else the last resort."""
        own, found = list(own), {}
        for id in Cohort(self.members).columns:
            methods = {member.estimates[id].method for member in self.members if member.value(id) is not None}
            # A reference per kg can't be checked or moved on values that are not.
            in_turn = [each for each in candidates(id, own, self.ergometer, self.simulated) if not each.per_kg]
            fitting = [
                each for each in in_turn if not all(misfit_of_test(each, self.ergometer, way) for way in methods)
            ]
            if in_turn:
                found[id] = fitting[0] if fitting else in_turn[-1]
        return found

    def check(self, reference: Reference) -> ReferenceCheck:
        return check_reference(reference, sample_of(self.members, reference.parameter))

    def doubts(self, id: str) -> list[str]:
        """On values that were withheld, cautioned or measured in different ways; each can bias a reference."""
        statuses = Counter(member.estimates[id].status for member in self.members if id in member.estimates)
        label, total, doubts = parameter_of(id).label, len(self.members), []
        if statuses["unavailable"] > _NOTABLE_SHARE * total:
            doubts.append(
                f"{label} is missing for {statuses['unavailable']} of {total} controls; "
                "if those are the slow ones, the rest set too strict a norm."
            )
        if statuses["caution"] > _NOTABLE_SHARE * total:
            doubts.append(f"{label} comes with a caution for {statuses['caution']} of {total} controls.")
        return [*doubts, *filter(None, [only_bounded(self.members, id), mixed_methods(self.members, id)])]

    def reference_file(
        self, results: Sequence[FittedCurves | ReferenceCheck], name: str, population: str = "", protocol: str = ""
    ) -> ReferenceFile:
        """Fitted curves as they are, and checked references moved to these people's level."""
        if not results:
            raise InputError("The reference would be empty; choose at least one parameter.")
        description = Description(
            name=name.strip(),
            simulated=self.simulated,
            population=population,
            protocol=protocol,
            ergometer=self.ergometer,
            active_recovery=self.active_recovery,
        )
        references = tuple(self._with_methods(result.reference(description)) for result in results)
        return ReferenceFile(description.name, references, {each.parameter: len(each.sample) for each in results})

    def _with_methods(self, reference: Reference) -> Reference:
        """A reference scores only values of the methods that it rests on. A mix is a caveat beside every score."""
        id = reference.parameter
        found = {member.estimates[id].method for member in self.members if member.value(id) is not None}
        methods = tuple(sorted(method for method in found if method))
        if not methods:
            return reference
        protocol = f"{reference.protocol}; {parameter_of(id).label} {listed([method_words(each) for each in methods])}"
        caveat = " ".join(filter(None, [reference.caveat, mixed_methods(self.members, id)]))
        return replace(reference, methods=methods, protocol=protocol, caveat=caveat or None)


def controls_of(
    cohort: Cohort,
    *,
    ergometer: Ergometer | None = None,
    active_recovery: bool | None = None,
    maximal_only: bool = False,
) -> Controls:
    """Tests on another ergometer are left out. Where none is given, it is the one that most tests name."""
    members, notes = list(cohort.healthy), []
    if not members:
        raise InputError(_why_nobody(cohort))
    ergometer = ergometer or _commonest(member.ergometer for member in members)
    same = [member for member in members if member.ergometer in (None, ergometer)]
    if len(same) < len(members):
        notes.append(f"Left out: {counted(len(members) - len(same), 'test')} not done on a {ergometer}.")
    members = [member for member in same if not maximal_only or member.effort != "submaximal"]
    if submaximal := sum(member.effort == "submaximal" for member in same):
        notes.append(
            f"{'Left out' if maximal_only else 'Included'}: {counted(submaximal, 'test')} with a submaximal effort."
        )
    if not members:
        raise InputError(f"No healthy person is left; choose other settings. {' '.join(notes)}")
    if active_recovery is None:
        active_recovery = _commonest(member.active_recovery for member in members)
    if others := sum(member.active_recovery not in (None, active_recovery) for member in members):
        notes.append(
            f"Included: {counted(others, 'test')} with {'passive' if active_recovery else 'active'} recovery, unlike "
            "the rest; recovery values depend on that."
        )
    return Controls(tuple(members), ergometer, active_recovery, tuple(notes))


def each_parameter(
    ids: Sequence[str], work: Callable[[str], Kind], progress: Progress | None = None
) -> tuple[list[Kind], list[str]]:
    """The results, and why the other parameters have none."""
    results: list[Kind] = []
    failed: dict[str, list[str]] = {}
    for done, id in enumerate(ids, 1):
        try:
            results.append(work(id))
        except InputError as error:
            failed.setdefault(str(error), []).append(parameter_of(id).label)
        if progress:
            progress(done, len(ids))
    return results, [f"{listed(labels)}: {reason}" for reason, labels in failed.items()]


def _commonest(kinds: Iterable[Kind | None]) -> Kind | None:
    counts = Counter(kind for kind in kinds if kind is not None)
    return counts.most_common(1)[0][0] if counts else None


def _why_nobody(cohort: Cohort) -> str:
    usable = [member for member in cohort.members if not member.problem]
    if not usable and cohort.failed:
        return f"No test could be used. {cohort.failed[0].title}: {cohort.failed[0].problem}"
    if all(member.age is None for member in usable):
        return "Nobody has an age; add a table of people with a column named age."
    return "Nobody in the cohort is healthy; write healthy in the group column for each control."
