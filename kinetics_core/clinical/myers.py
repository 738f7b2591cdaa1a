"""Myers' CPET score for known heart failure. It ranks patients, and gives no personal risk."""

from collections.abc import Mapping
from dataclasses import dataclass

from kinetics_core.clinical.limits import Band
from kinetics_core.estimate import Estimate
from kinetics_core.parameters import PARAMETERS

SOURCE = "Myers et al., Am Heart J 2008;156:1177"
# Parameter: when it counts, and for how many points.
_CRITERIA = {
    "ve_vco2_slope_full": (Band("from", 34), 7),
    "hr_recovery_60": (Band("up_to", 6), 5),
    "oues": (Band("up_to", 1400), 3),
    "pet_co2_rest": (Band("under", 33), 3),
    "vo2_peak_per_kg": (Band("up_to", 14), 2),
}
MOST_POINTS = sum(points for _, points in _CRITERIA.values())


@dataclass(frozen=True)
class MyersPart:
    parameter: str
    criterion: Band
    worth: int
    points: int | None  # None where the value is missing


@dataclass(frozen=True)
class MyersScore:
    """With a part missing, the score lies from `lowest` to `highest`."""

    parts: tuple[MyersPart, ...]

    @property
    def lowest(self) -> int:
        return sum(part.points or 0 for part in self.parts)

    @property
    def highest(self) -> int:
        return self.lowest + sum(part.worth for part in self.parts if part.points is None)


def myers_score(estimates: Mapping[str, Estimate]) -> MyersScore:
    parts = []
    for id, (band, worth) in _CRITERIA.items():
        value, points = estimates[id].value, None
        if value is not None:
            # The figure that is judged is the one that is shown.
            points = worth if band.holds(round(value, PARAMETERS[id].decimals)) else 0
        parts.append(MyersPart(id, band, worth, points))
    return MyersScore(tuple(parts))
