"""From a laboratory's healthy people to reference curves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.errors import InputError
from kinetics_core.norms.description import Description
from kinetics_core.norms.gamlss.curves import TAIL_Z
from kinetics_core.norms.gamlss.diagnostics import quantile_residuals, shares_below
from kinetics_core.norms.gamlss.families import Family
from kinetics_core.norms.gamlss.model import FEWEST_PEOPLE, Fit, fit_families
from kinetics_core.norms.gamlss.sample import Sample
from kinetics_core.norms.reference import Reference
from kinetics_core.patient import SEX_WORDS, SEXES
from kinetics_core.text import counted, listed

FEWEST_OF_A_SEX = 10  # fewer leave the level of that sex uncertain by over 0.6 SD
_FEWEST_WITHOUT_CAVEAT = 120  # with fewer, only two or three people lie beyond each outer percentile
_SIMULATED = "The reference was fitted to simulated people, and is no norm for anyone."
_STRAYS = 2  # so many people at either end of the ages are too few to carry the curves there
_OUTLYING_Z = 4.0  # one healthy person in 16,000
_OUTLYING_QUARTILE_RANGES = 8.0  # our choice: it catches a value so far out that the curves bend to take it in
_WIDEST_GAP = 0.25  # of the ages covered. Our choice: across a wider gap the curves are a guess
_HARMLESS_GAP_YEARS = 2
_AGE_REACH = 1 / 8  # of the range that is well covered; so far beyond it the curves still count as supported


@dataclass(frozen=True, eq=False)
class FittedCurves:
    """The curves of one parameter. `fits` has each family that was tried, the chosen one first."""

    parameter: str
    sample: Sample
    fit: Fit
    fits: Mapping[str, Fit | None]
    ages: tuple[float, float]
    residuals: FloatArray
    warnings: tuple[str, ...]

    @property
    def model_words(self) -> str:
        family = self.fit.curves.family
        chosen = ", chosen by the lowest BIC" if len(self.fits) > 1 else ""
        name = family.name if family.positive else family.name.capitalize()
        return f"{name} distribution ({family.description}){chosen}. {self.fit.plan.words}"

    def reference(self, description: Description) -> Reference:
        count, caveats = len(self.sample), []
        if description.simulated:
            caveats.append(_SIMULATED)
        if count < _FEWEST_WITHOUT_CAVEAT:
            caveats.append(f"The reference rests on only {count} people, so its outer percentiles are uncertain.")
        return Reference(
            parameter=self.parameter,
            name=description.name,
            grade="measured",
            source=f"GAMLSS fit by the laboratory. {self.model_words}",
            population=description.population_of(self.sample),
            protocol=description.full_protocol,
            ages=self.ages,
            curves=self.fit.curves,
            sexes=tuple(sex for sex in self.sample.by_sex() if sex) or SEXES,
            ergometer=description.ergometer,
            active_recovery=description.active_recovery,
            simulated=description.simulated,
            caveat=" ".join(caveats) or None,
            extended_beyond=TAIL_Z,
        )


def fit_curves(parameter: str, sample: Sample, family: Family | None = None) -> FittedCurves:
    """Without `family`, the one with the lowest BIC is taken. Too few people raise InputError."""
    warnings = []
    for sex, rows in sample.by_sex().items():
        if sex and rows.sum() < FEWEST_OF_A_SEX and len(sample) >= FEWEST_PEOPLE:
            if (~rows).sum() < FEWEST_PEOPLE:
                raise InputError(
                    f"Curves need {FEWEST_OF_A_SEX} healthy people of each sex, or {FEWEST_PEOPLE} of one; "
                    f"add {FEWEST_OF_A_SEX - rows.sum()} more who are {SEX_WORDS[sex]}."
                )
            warnings.append(
                f"The curves don't cover {SEX_WORDS[sex]} patients: each sex needs {FEWEST_OF_A_SEX} people, "
                f"and that one has {rows.sum()}."
            )
            sample = sample.rows(~rows)
            break
    fits = fit_families(sample, family)
    fit = next(each for each in fits.values() if each)
    ages, residuals = _supported_ages(sample, fit), quantile_residuals(fit.curves, sample)
    warnings += _about_ages(sample, ages) + _about_residuals(sample, residuals)
    return FittedCurves(parameter, sample, fit, fits, ages, residuals, tuple(warnings))


def _supported_ages(sample: Sample, fit: Fit) -> tuple[float, float]:
    """Where a sex has a trend of its own, its own people must reach the age. Elsewhere its curves would be guesses."""
    own_trends = fit.plan.separate or fit.plan.by_sex[0] > 1
    groups = [np.sort(sample.ages[rows]) for rows in sample.by_sex().values()] if own_trends else [np.sort(sample.ages)]
    young, old = max(ages[_STRAYS] for ages in groups), min(ages[-1 - _STRAYS] for ages in groups)
    if young > old:
        raise InputError("The men and the women share no ages; fit each sex by itself, or add people.")
    reach = (old - young) * _AGE_REACH
    low, high = fit.plan.ages
    low, high = max(low, math.floor(young - reach)), min(high, math.ceil(old + reach))
    return float(low), float(max(high, low + 1))


def _about_ages(sample: Sample, ages: tuple[float, float]) -> list[str]:
    warnings = []
    if outside := int(np.sum((sample.ages < ages[0]) | (np.floor(sample.ages) > ages[1]))):
        warnings.append(
            f"The curves cover ages {ages[0]:g} to {ages[1]:g}: beyond those there are too few people "
            f"({outside}) to place them for everyone."
        )
    known = np.unique(np.clip(sample.ages, *ages))
    gaps = np.diff(known)
    if len(gaps) and gaps.max() > max(_WIDEST_GAP * (ages[1] - ages[0]), _HARMLESS_GAP_YEARS):
        start, stop = known[gaps.argmax() :][:2]
        warnings.append(f"Nobody is aged between {start:.0f} and {stop:.0f}, so the curves only bridge those ages.")
    return warnings


def _about_residuals(sample: Sample, residuals: FloatArray) -> list[str]:
    warnings = []
    # A skewed distribution can bend far enough to give a slip of the pen an ordinary z.
    far = np.abs(sample.values - np.median(sample.values)) > _OUTLYING_QUARTILE_RANGES * sample.quartile_range()
    if outlying := int(np.sum(far | (np.abs(residuals) > _OUTLYING_Z))):
        warnings.append(f"The fit includes {counted(outlying, 'value')} far from the rest; check for slips.")
    # One share in five may stray by chance.
    if len(off := [f"P{share.centile}" for share in shares_below(residuals) if not share.as_expected]) > 1:
        warnings.append(
            f"The curves fit poorly: the share of people under {listed(off)} is further off than chance allows."
        )
    return warnings
