"""A reference's centiles at given ages."""

from collections.abc import Iterable
from statistics import NormalDist

from kinetics_core.errors import InputError
from kinetics_core.norms.reference import CENTILES, Reference
from kinetics_core.patient import SEX_WORDS, Sex

CENTILE_Z = [NormalDist().inv_cdf(centile / 100) for centile in CENTILES]


def ignores_sex(reference: Reference) -> bool:
    value = reference.curves.value
    return len(reference.sexes) == 2 and all(
        value(z, age, "m") == value(z, age, "f") for z in (-1, 1) for age in reference.ages
    )


def centile_rows(reference: Reference, ages: Iterable[float], sex: Sex | None) -> list[list[float]]:
    """For each age, the value at each of `CENTILES`. What the reference doesn't cover raises InputError."""
    if sex is None and len(reference.sexes) == 2 and not ignores_sex(reference):
        raise InputError("The reference differs by sex; choose m or f (on the command line, --sex).")
    if sex is not None and sex not in reference.sexes:
        raise InputError(f"The reference holds no {SEX_WORDS[sex]} people; choose the other sex.")
    low, high = reference.ages
    rows = []
    for age in ages:
        if not low <= age <= high:
            raise InputError(
                f"The reference covers ages {low:g} to {high:g}, and not {age:g}; choose ages in that range."
            )
        rows.append([reference.curves.value(z, age, sex or reference.sexes[0]) for z in CENTILE_Z])
    return rows
