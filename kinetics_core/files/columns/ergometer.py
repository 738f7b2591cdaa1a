"""Which ergometer a file's columns come from. The wrong one would pick the wrong norm."""

from collections.abc import Mapping

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.files import remarks
from kinetics_core.files.columns.candidates import Candidates
from kinetics_core.files.log import Log
from kinetics_core.recording import Ergometer

# Tests are pedalled at 50 to 100 /min, walked at 90 to 130 steps a minute, and run at more.
_FASTEST_PEDALLING_PER_MIN = 100.0
_SLOWEST_RUNNING_PER_MIN = 135.0
# A stride of two steps covers under 3 m at the pace of a test, and a turn of the pedals 4 m or more.
_LONGEST_STRIDE_M = 3.2
_FASTEST_RUNNING_M_S = 7.0  # 25 km/h, for most of a test


def ergometer_of(
    named: Ergometer | None, channels: Mapping[str, FloatArray], candidates: Candidates, log: Log
) -> Ergometer | None:
    """The one that the file names, or else the one that its columns come from. Running outdoors counts as treadmill."""
    ergometer = named or _by_columns(channels, bool(candidates["step_length"]))
    if ergometer and not named:
        log.notes.append(remarks.ERGOMETER_BY_COLUMNS(ergometer=ergometer))
    if ergometer == "treadmill" and "work_rate" in channels:
        log.notes.append(remarks.TREADMILL_WATTS())
    return ergometer


def _by_columns(channels: Mapping[str, FloatArray], has_step_length: bool) -> Ergometer | None:
    # Treadmills report speed and may compute watts. Some cycles report a speed too, but also their cadence.
    speed, cadence = _while_moving(channels.get("speed")), _while_moving(channels.get("cadence"))
    has_watts = "work_rate" in channels
    if cadence and cadence >= _SLOWEST_RUNNING_PER_MIN:
        return "treadmill"
    if speed and cadence:
        by_the_pedals = 60 * speed / cadence > _LONGEST_STRIDE_M
        return "cycle" if by_the_pedals or (has_watts and "grade" not in channels) else "treadmill"
    if speed:
        return "cycle" if speed > _FASTEST_RUNNING_M_S and "grade" not in channels else "treadmill"
    if "grade" in channels:
        return "treadmill"
    if has_watts or (cadence and cadence <= _FASTEST_PEDALLING_PER_MIN and not has_step_length):
        return "cycle"
    return "treadmill" if cadence and has_step_length else None


def _while_moving(values: FloatArray | None) -> float | None:
    return None if values is None or not np.any(values > 0) else float(np.median(values[values > 0]))
