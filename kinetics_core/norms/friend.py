"""Peak V̇O₂ and VT1 from the FRIEND registry's percentiles, made continuous in age and extended in the tails."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.norms.reference import Reference
from kinetics_core.patient import SEXES, Sex
from kinetics_core.recording import Ergometer
from reference_data import rows_of

_PERCENTILES = np.arange(5, 96, 5)
_Z = np.array([NormalDist().inv_cdf(percentile / 100) for percentile in _PERCENTILES])
_MEDIAN = len(_Z) // 2
_HALF_DECADE_Y = 5
_TAIL_LENGTH_Z = 40.0  # further than any value can lie


@dataclass(frozen=True, eq=False)
class _FriendCurves:
    """`tables` holds decades × percentiles for each sex. A decade's figures stand at its middle."""

    middles: FloatArray
    tables: Mapping[Sex | None, FloatArray]

    def z(self, value: float, age: float, sex: Sex | None) -> float:
        z, logs = _knots(self, age, sex)
        return float(np.interp(np.log(value), logs, z))

    def value(self, z: float, age: float, sex: Sex | None) -> float:
        return float(np.exp(np.interp(z, *_knots(self, age, sex))))


@lru_cache(maxsize=512)
def _knots(curves: _FriendCurves, age: float, sex: Sex | None) -> tuple[FloatArray, FloatArray]:
    """The z-scores of the percentiles and the logarithms of their values at this age, with a far point on each side."""
    # Beyond the outer middles the decade's own figures hold: a trend there would be invented.
    middles, table = curves.middles, curves.tables[sex]
    below = max(int(np.searchsorted(middles, age, "right")) - 1, 0)
    row = table[below]
    if middles[0] < age < middles[-1]:
        row = row + (table[below + 1] - row) / (middles[below + 1] - middles[below]) * (age - middles[below])
    logs = np.log(row)
    # Each tail goes on as the log-normal distribution that best fits that half of the percentiles.
    lower_spread = _slope(_Z[: _MEDIAN + 1], logs[: _MEDIAN + 1])
    upper_spread = _slope(_Z[_MEDIAN:], logs[_MEDIAN:])
    lowest, highest = logs[0] - lower_spread * _TAIL_LENGTH_Z, logs[-1] + upper_spread * _TAIL_LENGTH_Z
    z = np.concatenate([[_Z[0] - _TAIL_LENGTH_Z], _Z, [_Z[-1] + _TAIL_LENGTH_Z]])
    return z, np.concatenate([[lowest], logs, [highest]])


def _slope(x: FloatArray, y: FloatArray) -> float:
    centred = x - x.mean()
    return float(centred @ y / (centred @ centred))


def _curves(file: str, column: str, ergometer: Ergometer) -> _FriendCurves:
    figures = {
        (row["sex"], int(row["age_min"]), int(row["percentile"])): float(row[column])
        for row in rows_of(file)
        if row["modality"] == ergometer
    }
    decades = sorted({decade for _, decade, _ in figures})
    tables: dict[Sex | None, FloatArray] = {
        sex: np.array([[figures[sex, decade, int(each)] for each in _PERCENTILES] for decade in decades])
        for sex in SEXES
    }
    return _FriendCurves(np.array(decades, float) + _HALF_DECADE_Y, tables)


def friend_reference(ergometer: Ergometer) -> Reference:
    few = "; the figures for 80–89 y rest on under 80 people" if ergometer == "cycle" else ""
    return Reference(
        parameter="vo2_peak_per_kg",
        name=f"FRIEND 2022, {ergometer}",
        grade="measured",
        source="Kaminsky et al., Mayo Clin Proc 2022;97:285",
        population=f"Healthy adults in the USA{few}",
        protocol=f"{ergometer.capitalize()} tests with RER ≥ 1.10",
        ages=(20, 89),
        curves=_curves("friend_2022_peak_vo2.csv", "vo2peak_ml_kg_min", ergometer),
        ergometer=ergometer,
        extended_beyond=float(_Z[-1]),
    )


@cache
def friend_vt1_reference(ergometer: Ergometer) -> Reference:
    return Reference(
        parameter="vt1",
        name=f"FRIEND 2019, {ergometer}",
        grade="measured",
        source="Vainshelboim et al., Chest 2019",
        population="Healthy adults in the USA",
        protocol=f"{ergometer.capitalize()} tests; VT1 per kg of body mass",
        ages=(20, 79),
        curves=_curves("friend_2019_vt1.csv", "vt1_ml_kg_min", ergometer),
        ergometer=ergometer,
        extended_beyond=float(_Z[-1]),
        per_kg=True,
        built_in=True,
    )
