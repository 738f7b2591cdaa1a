"""All the statistics of one cohort."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray, IntArray
from kinetics_core.cohort.batch_runner import Progress
from kinetics_core.cohort.members import Cohort, mixed_methods, only_bounded, parameter_of
from kinetics_core.cohort.people_table.value_columns import column_named
from kinetics_core.cohort.statistics.matching import Matching, match
from kinetics_core.cohort.statistics.mean_scores import ScoreDifference, score_difference
from kinetics_core.cohort.statistics.regression import PEAK, Effect, association, group_difference
from kinetics_core.cohort.statistics.severity import AddedValue, added_value
from kinetics_core.cohort.statistics.variables import Columns
from kinetics_core.errors import InputError
from kinetics_core.norms.choice import never_used
from kinetics_core.norms.reference import Reference
from kinetics_core.parameters import KINETICS, PARAMETERS
from kinetics_core.patient import NYHA_NUMERALS

HEALTHY, MATCHED = "Healthy", "Matched controls"
# These two only decide when a note is worth the reader's attention. They change no figure.
_UNEQUAL_MISSING_SHARE = 0.1
_MOST_OUTSIDE_HEALTHY_AGES = 0.25


@dataclass(frozen=True)
class GroupComparison:
    """One row of the study's Table 2. Peak V̇O₂ has no association with itself."""

    parameter: str
    difference: Effect
    scores: ScoreDifference
    association: Effect | None


@dataclass(frozen=True, eq=False)
class Statistics:
    """`groups` has the rows of `columns` for each group that has any: healthy, matched, then by NYHA class."""

    columns: Columns
    groups: Mapping[str, IntArray]
    matching: Matching
    comparisons: tuple[GroupComparison, ...]
    severity: tuple[AddedValue, ...]
    simulated: bool
    assumptions: tuple[str, ...]  # about who the people are, which every table rests on
    notes: tuple[str, ...]
    pooled: tuple[str, ...]  # a sentence for each column whose values come from several methods
    bounded: tuple[str, ...]  # and for each in which some tests have only a bound


def cohort_statistics(
    cohort: Cohort, ids: Iterable[str] = (), *, references: Iterable[Reference] = (), progress: Progress | None = None
) -> Statistics:
    """Without `ids`, for the usual parameters."""
    usable = [member for member in cohort.members if not member.problem]
    if usable and not any(member.is_incremental for member in usable):
        raise InputError("None of the tests is incremental; open constant-load tests on the Constant load page.")
    if not cohort.included:
        raise InputError("No test has both an age and a group; add a table of people with the columns age and group.")
    chosen = list(dict.fromkeys(column_named(id, cohort.columns) for id in ids)) or usual_parameters(cohort)
    if not chosen:
        raise InputError("The table holds no values to compare; add columns of parameters, or give the test files.")
    columns = Columns.of(cohort)
    ergometers = {member.ergometer for member in cohort.included} - {None}
    own = list(references)
    comparisons, alone, beyond_peak = [], [], []
    for done, id in enumerate(chosen, 1):
        with_peak = id != PEAK and PEAK in cohort.columns
        difference, scores = group_difference(columns, id), score_difference(cohort, id, own)
        comparisons.append(GroupComparison(id, difference, scores, association(columns, id) if with_peak else None))
        alone.append(added_value(columns, id))
        if with_peak:
            beyond_peak.append(added_value(columns, id, [PEAK]))
        if progress:
            progress(done, len(chosen))
    matching = match(columns)
    pooled = {id: words for id in cohort.columns if (words := mixed_methods(cohort.included, id))}
    bounded = {id: words for id in cohort.columns if (words := only_bounded(cohort.included, id))}
    notes = [
        *(why.sentence for why in never_used((each for each in own if each.parameter in PARAMETERS), cohort.simulated)),
        *(pooled[id] for id in chosen if id in pooled),
        *(bounded[id] for id in chosen if id in bounded),
        *_notes(columns, len(ergometers)),
        *_missing(columns, chosen),
    ]
    groups = _groups(columns, matching)
    return Statistics(
        columns,
        groups,
        matching,
        tuple(comparisons),
        (*alone, *beyond_peak),
        cohort.simulated,
        cohort.assumptions,
        tuple(notes),
        tuple(pooled.values()),
        tuple(bounded.values()),
    )


def usual_parameters(cohort: Cohort) -> list[str]:
    """The kinetic parameters and peak V̇O₂ per kg, or else whatever columns there are."""
    return [id for id in (*KINETICS, PEAK) if id in cohort.columns] or list(cohort.columns)


def _groups(columns: Columns, matching: Matching) -> dict[str, IntArray]:
    groups = {HEALTHY: np.flatnonzero(~columns.patient), MATCHED: matching.controls}
    groups |= {f"NYHA {numeral}": np.flatnonzero(columns.severity == nyha) for nyha, numeral in NYHA_NUMERALS.items()}
    groups["Patients, no class"] = np.flatnonzero(np.isnan(columns.severity))
    return {name: rows for name, rows in groups.items() if len(rows)}


def _missing(columns: Columns, ids: Iterable[str]) -> Iterator[str]:
    # A τ is withheld when recovery is too slow to measure, so those who are left are not a fair sample.
    patient = columns.patient
    if patient.all() or not patient.any():
        return
    for id in ids:
        patients, healthy = (np.isnan(columns.values[id][group]).mean() for group in (patient, ~patient))
        if abs(patients - healthy) > _UNEQUAL_MISSING_SHARE:
            yield (
                f"{parameter_of(id).label} is missing for {patients:.0%} of the patients and {healthy:.0%} of the "
                "healthy people, which can bias their comparison."
            )


def _notes(columns: Columns, ergometers: int) -> list[str]:
    notes = []
    if columns.male is None:
        notes.append("Nobody's sex is known, so the models adjust for age alone.")
    if ergometers > 1:
        notes.append("The cohort mixes cycle and treadmill tests, and the models don't adjust for that.")
    healthy, patients = columns.age[~columns.patient], columns.age[columns.patient]
    if len(healthy) and len(patients) and _share_outside(patients, healthy) > _MOST_OUTSIDE_HEALTHY_AGES:
        notes.append("Many patients are older or younger than every healthy person, so adjusting for age is uncertain.")
    return notes


def _share_outside(ages: FloatArray, others: FloatArray) -> float:
    return float(np.mean((ages < others.min()) | (ages > others.max())))
