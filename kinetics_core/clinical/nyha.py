"""The patient beside published groups. The NYHA class is the physician's: it is compared with, never assigned."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

from kinetics_core.estimate import Estimate
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import NYHA_NUMERALS
from reference_data import rows_of

STUDIES = {
    "wagner_2021": "Wagner et al., Front Physiol 2021;12:775601",
    "russell_2009": "Russell et al., Am Heart J 2009;158:S24",
}
DELAY_SOURCE = "Bailey et al. 2018, PMID 29525330"
FEWEST_OF_A_CLASS = 5  # our choice: fewer show no spread
_TYPICAL_SD, _FAR_SD = 1.0, 2.0  # our choice: about two thirds and 95% of a group lie this near to its mean
_MIDDLE_CLASS = 2  # shows the overlap where no class is entered
_GROUPS = {
    "controls": ("Healthy", ()),
    "nyha_1": ("NYHA I", (1,)),
    "nyha_2": ("NYHA II", (2,)),
    "nyha_3": ("NYHA III", (3,)),
    "nyha_3_4": ("NYHA III/IV", (3, 4)),
}


@dataclass(frozen=True)
class PublishedClass:
    label: str
    classes: tuple[int, ...]
    mean: float
    sd: float
    count: int | None


@cache
def published_groups(study: str, parameter: str) -> tuple[PublishedClass, ...]:
    """Wagner's healthy group here is the controls, who were matched to the patients by age and sex."""
    return tuple(
        PublishedClass(
            *_GROUPS[row["group"]], float(row["mean"]), float(row["sd"]), int(row["n"]) if row["n"] else None
        )
        for row in rows_of(f"{study}_groups.csv")
        if row["measure"] == parameter and row["group"] in _GROUPS
    )


def published_delays() -> list[tuple[str, float, float, float]]:
    """Each group's name, median and quartiles, in s."""
    return [
        (row["group"], float(row["median_s"]), float(row["lower_quartile_s"]), float(row["upper_quartile_s"]))
        for row in rows_of("bailey_2018_recovery_delay.csv")
    ]


def patients_mean_z() -> dict[str, float]:
    """Wagner's patients on the study's own curves, by parameter."""
    return {row["parameter"]: float(row["patients_mean_z"]) for row in rows_of("wagner_2021_differences.csv")}


def by_class(tests: Iterable[tuple[int, Mapping[str, float]]], parameter: str) -> dict[int, list[float]]:
    """A clinic's own values, for each NYHA class that has enough of them."""
    groups: dict[int, list[float]] = {nyha: [] for nyha in NYHA_NUMERALS}
    for nyha, values in tests:
        if parameter in values:
            groups[nyha].append(values[parameter])
    return {nyha: values for nyha, values in groups.items() if len(values) >= FEWEST_OF_A_CLASS}


@dataclass(frozen=True)
class PlaceInClass:
    """Where a value lies in the published group of the patient's class."""

    parameter: str
    group: PublishedClass
    where: str  # "typical", or "somewhat" or "much" with "_better" or "_worse"


def places_in_class(estimates: Mapping[str, Estimate], nyha: int) -> list[PlaceInClass]:
    return [
        PlaceInClass(id, group, _where(id, value, group))
        for id in ("vo2_peak_per_kg", "off_drop_60", "ve_vco2_slope_full")
        for group in published_groups(_study_with(nyha), id)
        if nyha in group.classes and (value := estimates[id].value) is not None
    ]


def overlaps(nyha: int | None) -> tuple[PublishedClass, list[tuple[PublishedClass, float]]]:
    """The group of a class, and the share of peak V̇O₂ that it has in common with each neighbour."""
    nyha = nyha or _MIDDLE_CLASS
    groups = published_groups(_study_with(nyha), "vo2_peak_per_kg")
    place = next(index for index, group in enumerate(groups) if nyha in group.classes)
    own = NormalDist(groups[place].mean, groups[place].sd)
    neighbours = [other for index, other in enumerate(groups) if abs(index - place) == 1]
    return groups[place], [(other, own.overlap(NormalDist(other.mean, other.sd))) for other in neighbours]


def _study_with(nyha: int) -> str:
    # Wagner's study had no patient in class IV.
    return "russell_2009" if nyha == 4 else "wagner_2021"


def _where(id: str, value: float, group: PublishedClass) -> str:
    distance = (value - group.mean) / group.sd
    if abs(distance) <= _TYPICAL_SD:
        return "typical"
    side = "worse" if (distance > 0) == (PARAMETERS[id].worse == "higher") else "better"
    return f"{'somewhat' if abs(distance) <= _FAR_SD else 'much'}_{side}"
