"""What each channel showed at rest, at the first threshold and at the end of exercise."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from kinetics_core.arrays import moving_mean
from kinetics_core.breaths.phases import Phase
from kinetics_core.patient import Patient
from kinetics_core.ramp.by_load import LoadPoint, by_load
from kinetics_core.ramp.measure import Measurements
from kinetics_core.ramp.peak import end_of_exercise
from kinetics_core.ramp.prepared import RampTest
from kinetics_core.ramp.pressures import (
    CUFF_AFTER_PEAK_S,
    CuffReading,
    Pressures,
    cuff_readings,
    nearest_reading,
    pressure_response,
)
from kinetics_core.ramp.stage_values import WINDOW_S, Values, exercise_means, is_too_high_for_rest, values_over
from kinetics_core.reasons import Cause, Reason
from kinetics_core.recording import LOADS

TOO_HIGH_FOR_REST = Cause(
    "too_high_for_rest", "V̇O₂ before the ramp ({vo2:.0f} mL/min) is too high for rest, so there are no resting values"
)

_LONGEST_REST_S = 60.0
_SHORTEST_REST_S = 20.0  # some five breaths
# V̇O₂ this many times that of the "rest" shows that exercise came before it, so that it is a pause.
_EARLIER_EXERCISE_RATIO = 3.0
_BREATHS_IN_A_BOUT = 9  # more than a sigh or a cough can raise
_CUFF_BEFORE_PEAK_S, _CUFF_AROUND_VT1_S = 180.0, 60.0

# The peak column repeats these parameters, so that no value is given in two ways.
_PEAK_PARAMETERS = {
    "vo2": "vo2_peak",
    "rer": "rer_peak",
    "heart_rate": "hr_peak",
    "o2_pulse": "o2_pulse_peak",
    "work_rate": "work_rate_peak",
}


@dataclass(frozen=True)
class Stages:
    """Each stage's values by name, in the units used inside. What the file doesn't support is left out.

    The names are those of the channels, and `time` (on the file's clock), `rer`, `o2_pulse`, `ve_vo2` and `ve_vco2`.
    """

    rest: Mapping[str, float]
    vt1: Mapping[str, float]
    peak: Mapping[str, float]
    no_rest: Reason | None = None  # why what was taken for rest is none
    pressures: Pressures = field(default_factory=Pressures)
    by_load: tuple[LoadPoint, ...] = ()


def read_stages(test: RampTest, measurements: Measurements, patient: Patient) -> Stages:
    """A blood pressure that was entered replaces the file's."""
    readings, rest, no_rest = cuff_readings(test), _at_rest(test), None
    if rest and is_too_high_for_rest(rest["vo2"], patient.mass_kg):
        rest, no_rest = {}, TOO_HIGH_FOR_REST(vo2=rest["vo2"])
    elif test.phases.rest is not None and not _follows_exercise(test, test.phases.rest):
        rest |= _pressure(nearest_reading(readings, test.phases.rest.stop, -np.inf, test.phases.rest.stop))
    _enter_pressure(rest, patient.rest_systolic_mmhg, patient.rest_diastolic_mmhg)

    start, end = _exercise_start(test), end_of_exercise(test, measurements.peak)
    # In a short test, a reading from the first half of exercise is nearer to rest than to peak.
    at_peak = nearest_reading(readings, end, max(end - _CUFF_BEFORE_PEAK_S, (start + end) / 2), end + CUFF_AFTER_PEAK_S)
    peak = _at_peak(test, measurements, end, at_peak)
    _enter_pressure(peak, patient.peak_systolic_mmhg, patient.peak_diastolic_mmhg)
    pressures = pressure_response(
        _with_entered_peak(readings, at_peak, patient, end), (start, end), rest.get("systolic")
    )
    return Stages(rest, _at_vt1(test, measurements, readings), peak, no_rest, pressures, by_load(test))


def _at_rest(test: RampTest) -> Values:
    rest = test.phases.rest
    if rest is None or rest.stop - _start_of_rest(test, rest) < _SHORTEST_REST_S or _follows_exercise(test, rest):
        return {}
    values = values_over(test, _start_of_rest(test, rest), rest.stop)
    return {name: value for name, value in values.items() if name not in LOADS}


def _start_of_rest(test: RampTest, rest: Phase) -> float:
    return max(rest.start, rest.stop - _LONGEST_REST_S, test.breaths.start)


def _follows_exercise(test: RampTest, rest: Phase) -> bool:
    start = _start_of_rest(test, rest)
    earlier = moving_mean(test.breaths.vo2, _BREATHS_IN_A_BOUT)[test.breaths.time < start]
    return bool(len(earlier) and earlier.max() > _EARLIER_EXERCISE_RATIO * test.vo2.mean(start, rest.stop).value)


def _at_vt1(test: RampTest, measurements: Measurements, readings: Sequence[CuffReading]) -> Values:
    threshold = measurements.thresholds.vt1
    time, vo2 = threshold.time, measurements.estimates["vt1"].value
    if time is None or vo2 is None:
        return {}
    values = values_over(test, time - WINDOW_S / 2, time + WINDOW_S / 2) | {"time": time, "vo2": vo2}
    # The threshold's own load and heart rate stand, so that the table agrees with the plots.
    values |= threshold.load
    if "heart_rate" in values:
        values["heart_rate"] = threshold.heart_rate or values["heart_rate"]
        values["o2_pulse"] = vo2 / values["heart_rate"]
    earliest = max(time - _CUFF_AROUND_VT1_S, _exercise_start(test))
    return values | _pressure(nearest_reading(readings, time, earliest, time + _CUFF_AROUND_VT1_S))


def _at_peak(test: RampTest, measurements: Measurements, end: float, reading: CuffReading | None) -> Values:
    if measurements.estimates["vo2_peak"].value is None:
        return {}
    values = values_over(test, end - WINDOW_S, end) | {"time": end}
    for name, id in _PEAK_PARAMETERS.items():
        values.pop(name, None)
        if (value := measurements.estimates[id].value) is not None:
            values[name] = value
    if "ve" in values and (means := exercise_means(test, "ve")) is not None:
        values["ve"] = float(means.max())
    return values | _pressure(reading)


def _exercise_start(test: RampTest) -> float:
    first = test.phases.warmup or test.phases.ramp
    return first.start if first else test.breaths.start


def _pressure(reading: CuffReading | None) -> Values:
    if reading is None:
        return {}
    return {"systolic": reading.systolic} | ({"diastolic": reading.diastolic} if reading.diastolic else {})


def _with_entered_peak(
    readings: Sequence[CuffReading], replaced: CuffReading | None, patient: Patient, end: float
) -> list[CuffReading]:
    systolic, diastolic = patient.peak_systolic_mmhg, patient.peak_diastolic_mmhg
    if systolic is not None:
        return [*(each for each in readings if each != replaced), CuffReading(end, systolic, diastolic)]
    return [replace(each, diastolic=diastolic) if diastolic and each == replaced else each for each in readings]


def _enter_pressure(values: Values, systolic: float | None, diastolic: float | None) -> None:
    if systolic is not None:
        values["systolic"] = systolic
        values.pop("diastolic", None)  # it belongs to the reading that was replaced
    if diastolic is not None:
        values["diastolic"] = diastolic
