"""How well a reference fits a laboratory's own healthy people, and the same reference moved to their level."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from scipy import special

from kinetics_core.arrays import FloatArray
from kinetics_core.errors import InputError
from kinetics_core.norms.centiles import ignores_sex
from kinetics_core.norms.description import Description, people_words
from kinetics_core.norms.gamlss.curves import GamlssCurves
from kinetics_core.norms.gamlss.sample import Sample
from kinetics_core.norms.reference import Reference
from kinetics_core.norms.reference_fields import LONGEST_TEXT
from kinetics_core.norms.tabulated import tabulate
from kinetics_core.parameters import PARAMETERS
from kinetics_core.text import counted, number

FEWEST_CONTROLS = 8  # fewer leave the mean uncertain by nearly a whole SD
TOLERATED_SHIFT = 0.5  # in z; our convention for a level that is close enough
_TOLERATED_SPREAD = (0.8, 1.25)  # the SD of z; likewise our convention
_OUTLYING_SDS = 4.0  # one healthy person in 16,000
_SD_PER_MEDIAN_DEVIATION = 1.4826  # of a normal distribution
_TRIFLING_PULL = 0.1  # of outliers on the mean z
_TREND_P = 0.01  # stricter than usual, since two trends are tested for each of many parameters

FitVerdict = Literal["fits", "shifted", "undecided"]
_VERDICT_WORDS: dict[FitVerdict, str] = {
    "fits": "level fits",
    "shifted": "level is off",
    "undecided": "too few to tell",
}


@dataclass(frozen=True, eq=False)
class ReferenceCheck:
    """The z-scores of healthy people. A reference that fits gives them a mean of 0 and an SD of 1."""

    original: Reference
    sample: Sample
    z: FloatArray
    not_covered: int  # people of an age or sex that the reference lacks

    @property
    def parameter(self) -> str:
        return self.original.parameter

    @property
    def mean(self) -> float:
        return float(self.z.mean())

    @property
    def sd(self) -> float:
        return float(self.z.std(ddof=1))

    @property
    def mean_ci95(self) -> tuple[float, float]:
        half = float(special.stdtrit(len(self.z) - 1, 0.975) * self.sd / np.sqrt(len(self.z)))
        return self.mean - half, self.mean + half

    @property
    def sd_ci95(self) -> tuple[float, float]:
        freedom = len(self.z) - 1
        low, high = self.sd * np.sqrt(freedom / special.chdtri(freedom, [0.025, 0.975]))
        return float(low), float(high)

    @property
    def verdict(self) -> FitVerdict:
        low, high = self.mean_ci95
        if low >= -TOLERATED_SHIFT and high <= TOLERATED_SHIFT:
            return "fits"
        return "shifted" if low > 0 or high < 0 else "undecided"

    @property
    def worth_moving(self) -> bool:
        """A provisional level is worth replacing by one's own. Any other must be off, and off in its level alone."""
        if self.original.grade == "derived":
            return self.verdict != "fits"
        return self.verdict == "shifted" and not self._other_faults()

    def as_json(self) -> dict[str, Any]:
        return {
            "reference": {"name": self.original.name, "grade": self.original.grade},
            "n": len(self.z),
            "mean_z": self.mean,
            "mean_z_ci95": self.mean_ci95,
            "sd_z": self.sd,
            "sd_z_ci95": self.sd_ci95,
            "verdict": self.verdict,
            "findings": self.sentences,
        }

    @property
    def summary(self) -> str:
        return ", ".join([_VERDICT_WORDS[self.verdict], *self._other_faults()])

    @property
    def sentences(self) -> list[str]:
        return [self._level(), *self._other_faults().values(), *filter(None, [self._coverage()])]

    def reference(self, description: Description) -> Reference:
        """The original, moved so that these people's mean z is 0. Its spread and its age and sex shape stay."""
        original, (low, high) = self.original, self.mean_ci95
        people = people_words(self.sample, description.simulated)
        moved = f"moved by {number(self.mean, 2, signed=True)} z (95% CI {number(low, 2)} to {number(high, 2)})"
        return replace(
            original,
            name=description.name,
            grade="group" if original.grade == "group" else "derived",
            source=_cut(f"“{original.name}”, {moved} to the laboratory's level. Shape from: {original.source}"),
            population=description.population_of(self.sample),
            protocol=description.full_protocol,
            curves=tabulate(original, self.mean),
            ergometer=description.ergometer or original.ergometer,
            active_recovery=description.active_recovery,
            simulated=description.simulated or original.simulated,
            caveat=f"The level rests on {people}; the spread and any age trend come from “{original.name}”.",
            extended_beyond=None,
            built_in=False,
        )

    def _level(self) -> str:
        if self.verdict == "fits":
            return f"The level fits: the controls' mean is within {TOLERATED_SHIFT} SD of the reference."
        if self.verdict == "undecided":
            return f"{len(self.z)} controls are too few to tell whether the level fits; add more."
        known = PARAMETERS.get(self.parameter)
        side = "higher" if self.mean > 0 else "lower"
        distance = f"The controls score {number(abs(self.mean), 1)} SD"
        if known is None or known.worse is None:
            return f"{distance} {side} than the reference."
        if side == known.worse:
            return f"{distance} worse than the reference, so it will make healthy people look impaired."
        return f"{distance} better than the reference, so it will miss impaired patients."

    def _other_faults(self) -> dict[str, str]:
        """In a few words, and in a sentence."""
        found = {
            "spread is off": self._spread(),
            "drifts with age": self._age_trend(),
            "differs by sex": self._sex_gap(),
            "outliers": self._outliers(),
        }
        return {words: sentence for words, sentence in found.items() if sentence}

    def _spread(self) -> str | None:
        (low, high), (least, most) = self.sd_ci95, _TOLERATED_SPREAD
        if (low > 1 and self.sd > most) or (high < 1 and self.sd < least):
            more = "more" if self.sd > 1 else "less"
            return f"They vary {more} than the reference expects (SD of z {self.sd:.2f}); a shift doesn't mend that."
        return None

    def _age_trend(self) -> str | None:
        slope = self._clear_slope(self.sample.ages)
        if slope is None:
            return None
        change = number(10 * slope, 2, signed=True)
        return f"Their z changes by {change} for each decade of age; a shift doesn't mend that."

    def _sex_gap(self) -> str | None:
        gap = None if self.sample.sexes is None else self._clear_slope((self.sample.sexes == "f").astype(float))
        if gap is None:
            return None
        return (
            f"The women score {abs(gap):.1f} SD {'above' if gap > 0 else 'below'} the men; a shift doesn't mend that."
        )

    def _clear_slope(self, predictor: FloatArray) -> float | None:
        """Of z, if it is beyond chance and large enough to matter."""
        if np.ptp(predictor) == 0:
            return None
        x, z = predictor - predictor.mean(), self.z - self.mean
        slope = float(x @ z / (x @ x))
        error = np.sqrt(np.sum((z - slope * x) ** 2) / (len(z) - 2) / (x @ x))
        clear = abs(slope) > special.stdtrit(len(z) - 2, 1 - _TREND_P / 2) * error
        return slope if clear and abs(slope) * np.ptp(x) >= TOLERATED_SHIFT else None

    def _outliers(self) -> str | None:
        distances = np.abs(self.z - np.median(self.z))
        far = distances > _OUTLYING_SDS * max(1.0, _SD_PER_MEDIAN_DEVIATION * float(np.median(distances)))
        if abs(self.mean - self.z[~far].mean()) < _TRIFLING_PULL:
            return None
        return f"The mean is pulled by {counted(int(far.sum()), 'value')} far from the rest; check for slips."

    def _coverage(self) -> str | None:
        if not self.not_covered:
            return None
        return f"Left out: {counted(self.not_covered, 'control')} of an age or sex that the reference doesn't cover."


def check_reference(reference: Reference, sample: Sample) -> ReferenceCheck:
    z = z_scores(reference, sample)
    scored = np.isfinite(z)
    count, (young, old) = int(scored.sum()), reference.ages
    if count < FEWEST_CONTROLS:
        if sample.sexes is None and not ignores_sex(reference):
            raise InputError("The reference differs by sex; add a column named sex.")
        raise InputError(
            f"A check needs {FEWEST_CONTROLS} healthy people with a value, aged {young:g} to {old:g}, "
            f"and there are {count}; add {FEWEST_CONTROLS - count} more."
        )
    return ReferenceCheck(reference, sample.rows(scored), z[scored], int((~scored).sum()))


def z_scores(reference: Reference, sample: Sample) -> FloatArray:
    """NaN for a person whose age or sex the reference doesn't cover."""
    z = np.full(len(sample), np.nan)
    curves, (low, high) = reference.curves, reference.ages
    within, ages = (low <= sample.ages) & (np.floor(sample.ages) <= high), np.minimum(sample.ages, high)
    for sex, rows in sample.by_sex().items():
        if sex in reference.sexes or (sex is None and ignores_sex(reference)):
            at = np.flatnonzero(rows & within)
            if isinstance(curves, GamlssCurves):  # far quicker all at once
                z[at] = curves.z_scores(sample.values[at], ages[at], sex or "m")
            else:
                z[at] = [curves.z(sample.values[row], ages[row], sex or "m") for row in at]
    return z


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else text[: LONGEST_TEXT - 1] + "…"
