"""A recovery that the operator marked well after the load came off. It makes a slow recovery look faster."""

from collections.abc import Mapping, Sequence

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.files.log import Log
from kinetics_core.recording import Marker
from kinetics_core.text import clock

_TOLERATED_S = 15.0
_LOOK_BACK_S = 120.0


def note_late_recovery(
    time: FloatArray, channels: Mapping[str, FloatArray], markers: Sequence[Marker], log: Log
) -> None:
    marked = next((marker.time for marker in markers if marker.phase == "recovery"), None)
    load = channels.get("speed", channels.get("work_rate"))
    if marked is None or load is None:
        return
    before = (time >= marked - _LOOK_BACK_S) & (time < marked) & np.isfinite(load)
    time, load = time[before], load[before]
    if len(load) < 6:
        return
    high = np.flatnonzero(load >= 0.7 * np.sort(load)[-3])
    fell = int(high[-1]) + 1
    if fell < len(load) - 1 and marked - time[fell] > _TOLERATED_S:
        log.warnings.append(
            f"The file marks recovery at {clock(marked)}, but the load had already fallen at {clock(time[fell])}; "
            "check the start of recovery."
        )
