"""What a load costs in oxygen above rest, by the usual equations. They compare loads, and predict nobody's V̇O₂."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kinetics_core.arrays import FloatArray

# Our round figures, in mL/min: for turning the pedals at all, and for each watt.
PEDALLING_COST, COST_PER_WATT = 250.0, 10.0
# The ACSM's net O₂ cost for each metre, on the level and upwards (Bushman 2020, doi 10.1249/FIT.0000000000000577).
_WALKING_COST, _RUNNING_COST = (0.1, 1.8), (0.2, 0.9)
RUNNING_M_S = 134 / 60  # the running equation holds from here
HELD_S = 10  # a load that is turned up just as the patient stops lasts less


def highest_held(each_second: FloatArray) -> float:
    """The highest load that was kept up for long enough to be worked at."""
    return float(sliding_window_view(each_second, min(HELD_S, len(each_second))).min(axis=1).max())


def belt_cost(speed: FloatArray, grade: FloatArray, running: bool | None = None) -> FloatArray:
    """In mL/kg/min, from m/s and per cent. Unless `running` says otherwise, the gait goes by the speed."""
    slope = grade / 100
    walk, run = (60 * speed * (level + upwards * slope) for level, upwards in (_WALKING_COST, _RUNNING_COST))
    return np.where(speed > RUNNING_M_S if running is None else running, run, walk)
