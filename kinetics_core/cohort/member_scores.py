"""The z-scores of a cohort's tests, each by the reference that would score that test alone."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.cohort.members import Cohort, Member, parameter_of, sample_of
from kinetics_core.norms.checking import z_scores
from kinetics_core.norms.choice import candidates, choose_reference
from kinetics_core.norms.reference import Reference
from kinetics_core.reasons import Reason
from kinetics_core.text import counted, listed


@dataclass(frozen=True, eq=False)
class Scored:
    """One parameter's z for each member, or NaN, and the reference that gave it.

    `refusals` counts the values that no reference fits, and `passed_over` those that the next reference took over.
    """

    z: FloatArray
    references: list[Reference | None]
    refusals: Counter[Reason]
    passed_over: Counter[Reason]

    @property
    def bases(self) -> list[str]:
        """Each reference that gave a z, with its grade."""
        return list(dict.fromkeys(f"{each.name} ({each.grade_word})" for each in self.references if each))

    @property
    def notes(self) -> list[str]:
        return [
            *(f"For {counted(count, 'test')}: {why.fact}" for why, count in self.passed_over.items()),
            *(f"No z for {counted(count, 'test')}: {why.fact}" for why, count in self.refusals.items()),
        ]


def cohort_scores(cohort: Cohort, own: Iterable[Reference] = ()) -> dict[str, Scored]:
    """For each column that has a reference."""
    own = list(own)
    ids = [id for id in cohort.columns if candidates(id, own, None, simulated=True)]
    return {id: scores_of(cohort.members, id, own) for id in ids}


def score_notes(scores: dict[str, Scored]) -> list[str]:
    """Each note once, after the values that it holds for."""
    labels = defaultdict(list)
    for id, scored in scores.items():
        for note in scored.notes:
            labels[note].append(parameter_of(id).label)
    return [f"{listed(named)}. {note}" for note, named in labels.items()]


def scores_of(members: Sequence[Member], id: str, own: Sequence[Reference]) -> Scored:
    scored = Scored(np.full(len(members), np.nan), [None] * len(members), Counter(), Counter())
    places: dict[Reference, list[int]] = defaultdict(list)
    for place, member in enumerate(members):
        if member.problem or not member.is_incremental or member.value(id) is None:
            continue
        method = member.estimates[id].method
        choice = choose_reference(id, own, member, member.ergometer, method, simulated=member.simulated)
        # Whether VT1 can be scored per kg rests on doubts that only the test's own report holds.
        if choice is None or choice.reference.per_kg:
            continue
        scored.passed_over.update(choice.passed_over)
        if choice.refusal:
            scored.refusals[choice.refusal] += 1
        else:
            scored.references[place] = choice.reference
            places[choice.reference].append(place)
    for reference, rows in places.items():
        scored.z[rows] = z_scores(reference, sample_of([members[row] for row in rows], id))
    return scored
