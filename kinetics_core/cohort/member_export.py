"""A cohort as CSV, with a row for each test."""

from collections.abc import Iterable

import numpy as np

from kinetics_core.cohort.member_scores import cohort_scores
from kinetics_core.cohort.members import Cohort
from kinetics_core.cohort.people_table.group_words import ASSUMED_HEALTHY
from kinetics_core.estimate import Estimate
from kinetics_core.norms.reference import Reference
from kinetics_core.parameters import PARAMETERS
from kinetics_core.text import csv_text

_RECOVERY = {True: "active", False: "passive", None: None}
_YES_OR_NO = {True: "yes", False: "no"}
_DETAILS = ("nyha", "age", "sex", "mass_kg", "height_cm", "ergometer", "effort")


def cohort_csv(cohort: Cohort, own: Iterable[Reference] = ()) -> str:
    """Unrounded. Read as a table, it gives the same cohort again.

    Every parameter that was sought has its columns, even if no test gave it: they then hold the reasons.
    """
    members, scores = cohort.members, cohort_scores(cohort, own)
    columns: dict[str, list[object]] = {
        "file": [each.label for each in members],
        "test": [each.test for each in members],
        "id": [each.person for each in members],
        "test_date": [each.tested_on for each in members],
        "error": [each.problem for each in members],
        "simulated": [None if each.problem else _YES_OR_NO[each.simulated] for each in members],
        "group": [ASSUMED_HEALTHY if each.group_assumed else each.group for each in members],
        **{name: [getattr(each, name) for each in members] for name in _DETAILS},
        "recovery": [_RECOVERY[each.active_recovery] for each in members],
        "test_kind": [each.test_kind for each in members],
    }
    sought = {id for each in members for id in each.estimates}
    for id in dict.fromkeys([*(id for id in PARAMETERS if id in sought), *cohort.columns]):
        columns[id] = [each.value(id) for each in members]
        if id in PARAMETERS:
            columns |= _beside_value(id, [each.estimates.get(id) for each in members])
        if id in scores:
            columns[f"{id}_z"] = [z if np.isfinite(z) else None for z in scores[id].z.tolist()]
            columns[f"{id}_grade"] = [each and each.grade for each in scores[id].references]
            columns[f"{id}_reference"] = [each and each.name for each in scores[id].references]
    columns["warnings"] = [" ".join(each.warnings) for each in members]
    return csv_text([list(columns), *zip(*columns.values(), strict=True)])


def _beside_value(id: str, estimates: list[Estimate | None]) -> dict[str, list[object]]:
    columns: dict[str, list[object]] = {}
    for part in ("status", "reason", "method", "lower_bound"):
        cells = [getattr(estimate, part, None) for estimate in estimates]
        if part in ("status", "reason") or any(cells):
            columns[f"{id}_{part}"] = cells
    return columns
