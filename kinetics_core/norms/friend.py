"""Peak V̇O₂ from the FRIEND registry's percentiles, made continuous in age and extended in the tails."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.norms.reference import Reference
from kinetics_core.patient import SEXES, Sex
from kinetics_core.recording import Ergometer
from reference_data import rows_of

_PERCENTILES = np.arange(5, 96, 5)
_Z = np.array([NormalDist().inv_cdf(percentile / 100) for percentile in _PERCENTILES])
_MIDDLE = len(_Z) // 2
_DECADES = np.arange(20, 81, 10)
_FAR = 40.0  # z


@dataclass(frozen=True, eq=False)
class _FriendCurves:
    """`tables` holds decades × percentiles for each sex. A decade's figures stand at its middle."""

    tables: Mapping[Sex | None, FloatArray]

    def z(self, value: float, age: float, sex: Sex | None) -> float:
        z, logs = self._knots(age, sex)
        return float(np.interp(np.log(value), logs, z))

    def value(self, z: float, age: float, sex: Sex | None) -> float:
        return float(np.exp(np.interp(z, *self._knots(age, sex))))

    def _knots(self, age: float, sex: Sex | None) -> tuple[FloatArray, FloatArray]:
        # Beyond the outer middles the decade's own figures hold: a trend there would be invented.
        logs = np.log([np.interp(age, _DECADES + 5, column) for column in self.tables[sex].T])
        # Each tail goes on as the log-normal distribution that best fits that half of the percentiles.
        lower, upper = (np.polyfit(_Z[half], logs[half], 1)[0] for half in (slice(_MIDDLE + 1), slice(_MIDDLE, None)))
        z = np.concatenate([[_Z[0] - _FAR], _Z, [_Z[-1] + _FAR]])
        return z, np.concatenate([[logs[0] - lower * _FAR], logs, [logs[-1] + upper * _FAR]])


def friend_reference(ergometer: Ergometer) -> Reference:
    figures = {
        (row["sex"], int(row["age_min"]), int(row["percentile"])): float(row["vo2peak_ml_kg_min"])
        for row in rows_of("friend_2022_peak_vo2.csv")
        if row["modality"] == ergometer
    }
    tables: dict[Sex | None, FloatArray] = {
        sex: np.array([[figures[sex, int(decade), int(each)] for each in _PERCENTILES] for decade in _DECADES])
        for sex in SEXES
    }
    few = "; the figures for 80–89 y rest on under 80 people" if ergometer == "cycle" else ""
    return Reference(
        parameter="vo2_peak_per_kg",
        name=f"FRIEND 2022, {ergometer}",
        grade="measured",
        source="Kaminsky et al., Mayo Clin Proc 2022;97:285",
        population=f"Healthy adults in the USA{few}",
        protocol=f"{ergometer.capitalize()} tests with RER ≥ 1.10",
        ages=(20, 89),
        curves=_FriendCurves(tables),
        ergometer=ergometer,
        extended_beyond=float(_Z[-1]),
    )
