"""V̇O₂ against the load."""

from collections.abc import Mapping

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.files import remarks
from kinetics_core.files.checks.block_medians import FEWEST_ROWS_TO_CHECK
from kinetics_core.files.log import Log
from kinetics_core.reasons import Cause, Reason

WATTS_DIFFER = Cause(
    "load_disagrees",
    "A V̇O₂ of {vo2:.0f} mL/min can't come with {watts:.0f} W",
    "check the units and the calibration, and leave the load out if it is what is wrong",
)
WATTS_AT_REST = Cause("load_at_rest", "The load keeps changing while V̇O₂ is that of rest", remarks.CHECK_COLUMNS)
# A watt costs about 10 mL/min, and moving heavy legs up to 700 more. Half to twice that is let pass.
_ML_MIN_PER_WATT, _UNLOADED_ML_MIN = (5.0, 20.0), 700.0
_LEAST_ML_MIN_PER_STEADY_WATT = 7.0  # the resting V̇O₂ included
_RESTING_ML_MIN, _SHARE_AT_REST = 500.0, 0.08
# By the ACSM's equation for walking, in mL/kg for each metre along and up. Running costs up to twice as much.
_RESTING_ML_KG_MIN, _ML_KG_PER_M, _ML_KG_PER_M_UP = 3.5, 0.1, 1.8
_TIMES_THE_COST_OF_WALKING = (0.35, 3.0)
_MASSES_KG = (25.0, 160.0)


def watts_contradiction(channels: Mapping[str, FloatArray]) -> Reason | None:
    watts = channels.get("work_rate")
    if watts is None or np.sum(watts > 0) < FEWEST_ROWS_TO_CHECK:
        return None
    if _pedals_at_rest(watts, channels["vo2"]):
        return WATTS_AT_REST()
    lowest_vo2, highest_vo2 = np.percentile(channels["vo2"], (5, 95)).tolist()
    lasting, highest = np.percentile(watts[watts > 0], (75, 98)).tolist()  # V̇O₂ can't keep up with a short sprint
    too_high = highest_vo2 - lowest_vo2 > _UNLOADED_ML_MIN + _ML_MIN_PER_WATT[1] * highest
    too_low = highest_vo2 < _ML_MIN_PER_WATT[0] * lasting
    return WATTS_DIFFER(vo2=round(highest_vo2, -1), watts=highest) if too_high or too_low else None


def _pedals_at_rest(watts: FloatArray, vo2: FloatArray) -> bool:
    # A cart may show the coming load through the rest, but that stands still, as a heart rate does not.
    resting = vo2 < np.minimum(_RESTING_ML_MIN, _LEAST_ML_MIN_PER_STEADY_WATT * np.nan_to_num(watts))
    return bool(resting.mean() > _SHARE_AT_REST and np.mean(np.diff(watts[resting]) != 0) > 1 / 3)


def check_speed(channels: Mapping[str, FloatArray], mass_kg: float | None, log: Log) -> None:
    """Only a warning, since holding the rail or carrying a pack changes the cost, and no score rests on speed."""
    if np.sum(channels.get("speed", np.zeros(1)) > 0) < FEWEST_ROWS_TO_CHECK:
        return
    metres = 60 * np.nan_to_num(channels["speed"])
    climb = np.maximum(np.nan_to_num(channels.get("grade", 0.0)), 0) / 100
    cost = _RESTING_ML_KG_MIN + float(np.percentile(metres * (_ML_KG_PER_M + _ML_KG_PER_M_UP * climb), 95))
    vo2 = float(np.percentile(channels["vo2"], 95))
    lightest, heaviest = (mass_kg, mass_kg) if mass_kg else _MASSES_KG
    least, most = _TIMES_THE_COST_OF_WALKING
    if not least * cost * lightest <= vo2 <= most * cost * heaviest:
        log.warnings.append(remarks.SPEED_MISFIT(vo2=round(vo2, -1)))
