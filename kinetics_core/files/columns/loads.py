"""Columns that are headed as a load, but hold something else."""

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.files import remarks
from kinetics_core.files.columns.candidates import Candidate, Candidates
from kinetics_core.files.columns.rows import KeptRows
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import column_of, key_of
from kinetics_core.reasons import Cause

_KCAL_PER_LITRE_O2, _KJ_PER_KCAL = 4.9, 4.184
_PEDALLING_PER_MIN = (40, 120)
_HIGHEST_CODE, _HIGHEST_COUNT = 9, 19  # of an event, and of stages; no test ends at so few watts
# A watt costs about 10 mL/min. Five times that, and a restless rest, must explain the rise in V̇O₂.
_MOST_ML_MIN_PER_WATT, _RISE_WITH_NO_LOAD_ML_MIN = 50, 300
_FEWEST_WATTS = 12  # at the end of a test; the user is asked about less
_SPARSE_SHARE = 0.2
# The cart's energy for a litre of oxygen depends on RER, so its sum agrees with ours only so closely.
_ENERGY_SCALE_WITHIN, _ENERGY_SHAPE_WITHIN = 0.15, 0.04


def with_pedal_speed(candidates: Candidates, breaths: KeptRows) -> Candidates:
    """Beside watts and no grade, a "Speed" of about 60 with no unit is that of the pedals."""

    def moving(candidate: Candidate) -> FloatArray:
        values = numbers_of(column_of(breaths.rows, candidate.column.index))
        return values[values > 0]

    speed = next(iter(candidates["speed"]), None)
    if speed is None or speed.unit or speed.foreign_unit or speed.chosen or not candidates["work_rate"]:
        return candidates
    values = moving(speed)
    like_pedals = len(values) and _PEDALLING_PER_MIN[0] <= float(np.median(values)) <= _PEDALLING_PER_MIN[1]
    if not like_pedals or any(len(moving(grade)) for grade in candidates["grade"]):
        return candidates
    return {**candidates, "speed": [], "cadence": [*candidates["cadence"], speed]}


def not_watts(values: FloatArray, candidate: Candidate, breaths: KeptRows) -> Cause | None:
    """Why this column of work is not in watts, if it isn't."""
    low, high = np.percentile(breaths.vo2, (10, 90)).tolist()
    too_few = high - low > _RISE_WITH_NO_LOAD_ML_MIN + _MOST_ML_MIN_PER_WATT * np.nanmax(values)
    if holds_codes(values):
        return remarks.MARKERS_NOT_WATTS
    if too_few or np.nanmax(values) < _FEWEST_WATTS:
        return remarks.TOO_FEW_WATTS
    if key_of(candidate.header) in ("w", "work") and adds_up_energy(values, breaths):
        return remarks.ENERGY_NOT_WATTS
    return None


def holds_codes(values: FloatArray) -> bool:
    """Whether the numbers name events or count stages."""
    rows = np.flatnonzero(values > 0)
    numbers = values[rows]
    if not len(rows) or np.any(numbers % 1):
        return False
    in_runs = np.mean(np.diff(rows, prepend=-2) == 1)
    isolated = len(rows) < _SPARSE_SHARE * len(values) and in_runs < 0.25
    counts_up = numbers[0] <= 2 and np.all(np.isin(np.diff(numbers), (0, 1)))
    # Blanks may stand between two readings of a load, but zeros can't.
    among_zeros = isolated and np.mean(values == 0) > 0.5
    is_count = counts_up and (isolated or numbers.max() <= _HIGHEST_COUNT)
    return bool(numbers.max() <= _HIGHEST_CODE or among_zeros or is_count)


def adds_up_energy(values: FloatArray, breaths: KeptRows) -> bool:
    total = np.nan_to_num(values)
    if np.any(np.diff(total) < 0):
        return False
    litres = np.cumsum(breaths.vo2 * np.diff(breaths.time, prepend=breaths.time[0])) / 60_000
    for energy in (litres * _KCAL_PER_LITRE_O2, litres * _KCAL_PER_LITRE_O2 * _KJ_PER_KCAL):
        scale = total[-1] / max(energy[-1], 1e-9)
        same_shape = np.abs(total - scale * energy).max() < _ENERGY_SHAPE_WITHIN * total[-1]
        if abs(scale - 1) < _ENERGY_SCALE_WITHIN and same_shape:
            return True
    return False
