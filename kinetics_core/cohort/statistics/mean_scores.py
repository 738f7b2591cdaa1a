"""Mean z-scores of healthy people and of patients, and their difference."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from statsmodels.stats.weightstats import CompareMeans

from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.cohort.controls import controls_of
from kinetics_core.cohort.member_scores import scores_of
from kinetics_core.cohort.members import Cohort
from kinetics_core.cohort.statistics.regression import Effect, too_few
from kinetics_core.errors import InputError
from kinetics_core.estimate import Estimate
from kinetics_core.norms.reference import Reference
from kinetics_core.reasons import Cause
from kinetics_core.text import listed

# With fewer, the errors of the curves themselves would rival those of the means, and the interval leaves them out.
FEWEST_FOR_OWN_CURVES = 100
OWN_CURVES = "this cohort's healthy people"

_NO_REFERENCE = Cause(
    "no_curves", "There is no reference for this value", "{needed} healthy people are needed to fit one"
)
_NO_SPREAD = Cause("no_spread", "The values don't vary within the groups")


@dataclass(frozen=True)
class ScoreDifference:
    """`difference` is healthy minus patients, as in the study. `basis` names the curves, and `notes` who has no z."""

    difference: Effect
    healthy: float | None = None
    patients: float | None = None
    basis: str = ""
    notes: tuple[str, ...] = ()


def score_difference(cohort: Cohort, id: str, own: Sequence[Reference] = ()) -> ScoreDifference:
    """Each test is scored as it would be alone. Only where that gives no z at all are curves fitted to the cohort."""
    members = cohort.included
    scored = scores_of(members, id, own)
    if not scored.bases and (curves := _own_curves(cohort, id)):
        scored = scores_of(members, id, [curves])
    if not scored.bases and not scored.refusals:
        return ScoreDifference(Effect.withheld(0, _NO_REFERENCE(needed=FEWEST_FOR_OWN_CURVES)))
    patient = np.array([member.group == "patient" for member in members])
    return replace(mean_difference(scored.z, patient), basis=listed(scored.bases), notes=tuple(scored.notes))


def mean_difference(z: FloatArray, patient: BoolArray) -> ScoreDifference:
    """By Welch's t, among those who have a z."""
    healthy, patients = (z[np.isfinite(z) & group] for group in (~patient, patient))
    count = len(healthy) + len(patients)
    if reason := too_few(len(healthy), len(patients)):
        return ScoreDifference(Effect.withheld(count, reason))
    if np.ptp(healthy) == np.ptp(patients) == 0:
        return ScoreDifference(Effect.withheld(count, _NO_SPREAD))
    means = CompareMeans.from_data(healthy, patients)
    estimate = Estimate.of(healthy.mean() - patients.mean(), means.tconfint_diff(usevar="unequal"))
    effect = Effect(count, estimate, float(means.ttest_ind(usevar="unequal")[1]))
    return ScoreDifference(effect, float(healthy.mean()), float(patients.mean()))


def _own_curves(cohort: Cohort, id: str) -> Reference | None:
    try:
        controls = controls_of(cohort)
        if sum(member.value(id) is not None for member in controls.members) < FEWEST_FOR_OWN_CURVES:
            return None
        return controls.reference_file([controls.fit(id)], OWN_CURVES).references[0]
    except InputError:
        return None
