"""Derives the provisional curves from Wagner's Tables 1 and 2: `python -m reference_data.derive_curves`."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from reference_data import rows_of

# Mean peak V̇O₂ at 20–29 y in the same cohort, mL/kg/min (Wagner et al., Med Sci Sports Exerc 2021;53:26).
PEAK_AT_25 = {"m": 46.6, "f": 39.3}
CENTRE_AGE = 55.0
# Our assumption. The study's patients had this ratio; without it, no recovery at all is normal for an old woman.
SLOPE_SD_CAP = 0.5

_TABLE = {(row["measure"], row["group"]): row for row in rows_of("wagner_2021_groups.csv")}
_HEALTHY = ("healthy", "controls")


def _mean(measure: str, group: str) -> float:
    return float(_TABLE[measure, group]["mean"])


def _shares(group: str) -> np.ndarray:
    """Of men and of women."""
    men = _mean("men", group) / float(_TABLE["men", group]["n"])
    return np.array([men, 1 - men])


def _masses() -> np.ndarray:
    """The two healthy groups differ in their mix of sexes, so their mean masses give that of each sex."""
    return np.linalg.solve([_shares(group) for group in _HEALTHY], [_mean("mass_kg", group) for group in _HEALTHY])


def _yearly_decline(young: np.ndarray) -> float:
    """The share of peak V̇O₂ at 25 y that is lost each year: least squares on the two groups' means."""
    at_25 = np.array([_shares(group) @ young for group in _HEALTHY])
    lost = at_25 - [_mean("vo2_peak_per_kg", group) for group in _HEALTHY]
    exposure = at_25 * [_mean("age", group) - 25 for group in _HEALTHY]
    return float(exposure @ lost / (exposure @ exposure))


def _reduction(after: int, young_ml_min: np.ndarray, decline: float) -> tuple[float, float]:
    """The line in age whose share of predicted peak V̇O₂ gives each group's mean fall in L/min."""
    equations = []
    for group in _HEALTHY:
        age, sd = _mean("age", group), float(_TABLE["age", group]["sd"])
        kept = 1 - decline * (age - 25)
        # The mean of a product of two lines in age needs only the mean and the variance of age.
        means = np.array([kept, kept * (age - CENTRE_AGE) - decline * sd**2])
        equations.append(means * (_shares(group) @ young_ml_min) / 100)
    level, trend = np.linalg.solve(equations, [1000 * _mean(f"off_drop_{after}", group) for group in _HEALTHY])
    return float(level), float(trend)


def derive() -> dict[str, Any]:
    young, masses = np.array([PEAK_AT_25["m"], PEAK_AT_25["f"]]), _masses()
    decline = _yearly_decline(young)
    differences = {row["parameter"]: row for row in rows_of("wagner_2021_differences.csv")}

    def sd(parameter: str) -> float:
        return round(float(differences[parameter]["difference"]) / float(differences[parameter]["z_difference"]), 3)

    curves: dict[str, Any] = {
        "ages": [20, 90],
        "centre_age": CENTRE_AGE,
        "mass_kg": {"m": round(float(masses[0]), 2), "f": round(float(masses[1]), 2)},
        "vo2_peak_per_kg": {
            "at_25": PEAK_AT_25,
            "yearly_decline": round(decline, 6),
            "relative_sd": round(float(_TABLE["percent_predicted", "healthy"]["sd"]) / 100, 3),
        },
        "off_slope": {"sd": sd("off_slope"), "sd_cap": SLOPE_SD_CAP},
    }
    for after in (60, 120):
        level, trend = _reduction(after, young * masses, decline)
        parameter = f"off_reduction_{after}"
        curves[parameter] = {"level": round(level, 3), "trend": round(trend, 4), "sd": sd(parameter)}
    return curves


if __name__ == "__main__":
    Path(__file__).with_name("derived_curves.json").write_text(json.dumps(derive(), indent=2) + "\n", encoding="utf-8")
