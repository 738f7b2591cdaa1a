"""The cuff's readings, and the response of blood pressure to exercise."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinetics_core.ramp.prepared import RampTest

# A cuff is read every two or three minutes, and its last reading often ends just after exercise.
CUFF_AFTER_PEAK_S = 60.0
_LONGEST_REPEAT_S = 30.0  # the same value after a longer silence is a new reading


@dataclass(frozen=True)
class CuffReading:
    time: float
    systolic: float
    diastolic: float | None = None


@dataclass(frozen=True)
class Pressures:
    """In mmHg, and systolic but for the last. None where there is no such reading.

    A reading that ends just after exercise may be the `highest`. It is never the `lowest`, since pressure
    falls in everyone who has stopped.
    """

    before: float | None = None
    highest: float | None = None
    lowest: float | None = None
    highest_diastolic: float | None = None


def cuff_readings(test: RampTest) -> list[CuffReading]:
    systolic, diastolic = (test.recording.every_value_of(name) for name in ("systolic", "diastolic"))
    if systolic is None:
        return []
    times, pressures = systolic
    lower = {} if diastolic is None else dict(zip(*(each.tolist() for each in diastolic), strict=True))
    # Some carts repeat a reading in every row until the next. Only its first row tells when it was taken.
    repeats = (np.diff(pressures, prepend=np.nan) == 0) & (np.diff(times, prepend=-np.inf) <= _LONGEST_REPEAT_S)
    readings = zip(times[~repeats].tolist(), pressures[~repeats].tolist(), strict=True)
    return [CuffReading(time, pressure, lower.get(time)) for time, pressure in readings]


def nearest_reading(readings: Sequence[CuffReading], near: float, earliest: float, latest: float) -> CuffReading | None:
    within = [reading for reading in readings if earliest <= reading.time <= latest]
    return min(within, key=lambda reading: abs(reading.time - near), default=None)


def pressure_response(
    readings: Sequence[CuffReading], exercise: tuple[float, float], before: float | None
) -> Pressures:
    start, stop = exercise
    raised = [reading for reading in readings if start < reading.time <= stop + CUFF_AFTER_PEAK_S]
    during = [reading.systolic for reading in raised if reading.time <= stop]
    return Pressures(
        before=before,
        highest=max((reading.systolic for reading in raised), default=None),
        lowest=min(during, default=None),
        highest_diastolic=max((reading.diastolic for reading in raised if reading.diastolic), default=None),
    )
