"""The cohort statistics on simulated cohorts: do they find known effects, and only those?"""

from collections.abc import Iterator

import numpy as np

from kinetics_core.cohort.statistics.mean_scores import mean_difference
from kinetics_core.cohort.statistics.regression import PEAK, association, group_difference
from kinetics_core.cohort.statistics.severity import added_value
from kinetics_core.cohort.statistics.variables import Columns
from kinetics_core.estimate import Estimate
from kinetics_core.norms.builtin import builtin_references
from kinetics_core.norms.checking import z_scores

COHORTS = 500
SIZES = ((526, 79), (120, 30), (30, 25))
# With `strength` 1: the patients' log ratio of τ, their shift in SDs, mL/kg/min for each unit, and the log odds ratio.
LOG_RATIO, Z_SHIFT, COEFFICIENT, LOG_ODDS = 0.17, -0.9, 0.37, 0.8
Outcome = tuple[str, float, Estimate, float | None]  # the statistic, its true value, its estimate and p


def two_groups(healthy: int, patients: int, strength: float, rng: np.random.Generator) -> Columns:
    """Patients are older, more often male and vary more, as in the study."""
    patient = np.arange(healthy + patients) >= healthy
    age = np.where(patient, np.clip(rng.normal(66, 13, len(patient)), 25, 89), rng.uniform(20, 90, len(patient)))
    male = rng.random(len(patient)) < np.where(patient, 0.8, 0.5)
    noise = rng.standard_normal((3, len(patient))) * np.where(patient, 1.3, 1.0)
    fall = 29.6 - 0.164 * (age - 55) + 6.5 * (strength * Z_SHIFT * patient + noise[0])
    peak = (39 + 7 * male) * (1 - 0.5 * ((age - 20) / 70) ** 1.5) * (
        1 + 0.12 * noise[1]
    ) + strength * COEFFICIENT * fall
    tau = np.exp(3.8 + 0.006 * age - 0.1 * male + strength * LOG_RATIO * patient + 0.3 * noise[2])
    return Columns(age, male, patient.astype(float), {"off_reduction_60": fall, PEAK: peak, "tau_off": tau})


def ordered_classes(healthy: int, patients: int, strength: float, rng: np.random.Generator) -> Columns:
    """Classes that follow a proportional-odds model exactly."""
    count = healthy + patients
    age, male, value = rng.uniform(20, 90, count), rng.random(count) < 0.5, rng.standard_normal(count)
    value = (value - value.mean()) / value.std(ddof=1)
    latent = 0.03 * (age - 55) + 0.8 * (male - 0.5) + strength * LOG_ODDS * value + rng.logistic(size=count)
    first = 1.15 * np.log(healthy / patients)
    return Columns(age, male, np.digitize(latent, first + np.array([0, 0.9, 2.2])).astype(float), {"value": value})


def outcomes(healthy: int, patients: int, strength: float, rng: np.random.Generator) -> Iterator[Outcome]:
    groups, fall = two_groups(healthy, patients, strength, rng), "off_reduction_60"
    z = z_scores(builtin_references("cycle")[fall], groups.sample(fall))
    for name, truth, effect in (
        ("Group difference", LOG_RATIO, group_difference(groups, "tau_off")),
        ("Difference in z", -Z_SHIFT, mean_difference(z, groups.patient).difference),
        ("Association", COEFFICIENT, association(groups, fall)),
    ):
        yield name, strength * truth, effect.estimate, effect.p
    model = added_value(ordered_classes(healthy, patients, strength, rng), "value")
    yield "Odds ratio", float(np.exp(strength * LOG_ODDS)), model.odds_ratio_per_sd, model.p


def main() -> None:
    print(f"{COHORTS} simulated cohorts for each size, with and without effects.\n")
    print("| Healthy / patients | Statistic | True | Median estimate | 95% CI covers it | p ≤ 0.05 with no effect |")
    print("|---|---|---|---|---|---|")
    for healthy, patients in SIZES:
        rng = np.random.default_rng(healthy)
        real, null = (
            [each for _ in range(COHORTS) for each in outcomes(healthy, patients, strength, rng)] for strength in (1, 0)
        )
        for name, truth in {name: truth for name, truth, *_ in real}.items():
            found = np.array([(each.value, *each.ci95) for other, _, each, _ in real if other == name and each.ci95])
            covered = np.mean((found[:, 1] <= truth) & (truth <= found[:, 2]))
            rejected = np.mean([p <= 0.05 for other, _, _, p in null if other == name and p is not None])
            cells = f"{truth:.2f} | {np.median(found[:, 0]):.2f} | {covered:.1%} | {rejected:.1%}"
            print(f"| {healthy} / {patients} | {name} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
