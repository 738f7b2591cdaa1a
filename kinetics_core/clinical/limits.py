"""The usual limits of a CPET report, as one table. `readings` holds each value against them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

Verdict = Literal["normal", "borderline", "abnormal"]
VERDICTS: tuple[Verdict, ...] = ("normal", "borderline", "abnormal")  # from the mildest to the gravest
Side = Literal["under", "up_to", "from", "over"]

_GUIDE = "Practical guide, doi 10.1186/s12931-021-01895-6"
_ARENA = "Arena et al. 2007, PMID 17452607"
LEAST_BREATHING_RESERVE_L_MIN = 11.0  # the guide's, beside its 15%


@dataclass(frozen=True)
class Band:
    """The figures that lie `side` of `edge`. `degree` is a code for how far they are from normal."""

    side: Side
    edge: float
    degree: str = ""
    verdict: Verdict = "abnormal"

    def holds(self, figure: float) -> bool:
        edge = self.edge
        return {"under": figure < edge, "up_to": figure <= edge, "from": figure >= edge, "over": figure > edge}[
            self.side
        ]


@dataclass(frozen=True)
class Limit:
    """`bands` run from the gravest to the mildest, and a figure in none of them is normal."""

    bands: tuple[Band, ...]
    source: str = _GUIDE
    of_predicted: bool = False  # the bands are in % of the predicted value
    needs_full_effort: bool = False

    def band_of(self, figure: float) -> Band | None:
        return next((band for band in self.bands if band.holds(figure)), None)

    def verdict_of(self, figure: float) -> Verdict:
        band = self.band_of(figure)
        return band.verdict if band else "normal"


_SHARE_OF_PEAK = Limit((), of_predicted=True, needs_full_effort=True)
_EQUIVALENT = Limit((Band("from", 35, "raised"),))
LIMITS: Mapping[str, Limit] = {
    "vo2_peak": replace(
        _SHARE_OF_PEAK,
        bands=(
            Band("under", 50, "severely_reduced"),
            Band("under", 70, "moderately_reduced"),
            Band("under", 85, "mildly_reduced"),
        ),
    ),
    "off_time_12_5": Limit(
        (Band("from", 35, "slow"),), "A study of 814 patients, doi 10.1161/CIRCULATIONAHA.124.073585"
    ),
    "ve_vco2_slope": Limit((Band("from", 35, "raised"), Band("over", 30, "slightly_raised", "borderline"))),
    # The lowest ratio equals that at VT1 (Sun et al., doi 10.1164/rccm.2202033), so it takes the same limit. It rises
    # with age, to over 30 in healthy old people, so it has no borderline band.
    "ve_vco2_lowest": _EQUIVALENT,
    "ve_vco2_at_vt1": _EQUIVALENT,
    "ve_vco2_slope_full": Limit(  # only where heart failure is known
        (
            Band("from", 45, "markedly_raised"),
            Band("from", 36, "raised"),
            Band("from", 30, "slightly_raised", "borderline"),
        ),
        _ARENA,
    ),
    "vt1": Limit((Band("under", 40, "low"),), of_predicted=True),
    "vo2_work_slope": Limit((Band("up_to", 8, "low"),)),
    "hr_peak": replace(_SHARE_OF_PEAK, bands=(Band("under", 85, "low"),)),
    "chronotropic_index": Limit((Band("under", 0.6, "low"),), "Dobre et al., PMC3858021", needs_full_effort=True),
    "hr_recovery_60": Limit((Band("up_to", 12, "slow"),), "The usual limit in reviews", needs_full_effort=True),
    "o2_pulse_peak": replace(_SHARE_OF_PEAK, bands=(Band("under", 80, "low"),)),
    "breathing_reserve": Limit((Band("under", 15, "low"),)),
    "pet_co2_rise": Limit((Band("under", 3, "blunted"),)),
    "spo2_lowest": Limit((Band("under", 95, "low"),), "PMC11273059, Table 5"),
}
