"""One test as a reader hands it over, in the units used inside."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.patient import Patient
from kinetics_core.reasons import Cause, Reason

Ergometer = Literal["cycle", "treadmill"]
OtherErgometer = Literal["arm_crank", "rowing", "other"]
TestKind = Literal["incremental", "constant_load", "intervals", "rest", "unknown"]
PhaseName = Literal["rest", "warmup", "ramp", "recovery"]

OTHER_ERGOMETER_WORDS: dict[OtherErgometer, str] = {
    "arm_crank": "arm crank ergometer",
    "rowing": "rowing ergometer",
    "other": "other kind of ergometer",
}
OTHER_ERGOMETER = Cause(
    "not_cycle_or_treadmill",
    "The norms and limits are for cycle and treadmill tests, and don't apply to this {ergometer}",
    "enter the ergometer if the file is wrong",
)


@dataclass(frozen=True)
class Channel:
    """A measured quantity. `shown_unit` is for displays and tidy CSV: shown = inside × `scale`."""

    label: str
    shown_unit: str
    tidy_name: str
    scale: float = 1.0


# Inside: gas flows and ventilation in mL/min, tidal volume in mL, speed in m/s, pressures in mmHg.
CHANNELS = {
    "vo2": Channel("V̇O₂", "mL/min", "vo2_ml_min"),
    "vco2": Channel("V̇CO₂", "mL/min", "vco2_ml_min"),
    "ve": Channel("V̇E", "L/min", "ve_l_min", 1e-3),
    "heart_rate": Channel("Heart rate", "/min", "heart_rate_bpm"),
    "work_rate": Channel("Work rate", "W", "work_rate_w"),
    "speed": Channel("Speed", "km/h", "speed_km_h", 3.6),
    "grade": Channel("Grade", "%", "grade_percent"),
    "cadence": Channel("Cadence", "/min", "cadence_rpm"),
    "tidal_volume": Channel("Tidal volume", "L", "tidal_volume_l", 1e-3),
    "breathing_rate": Channel("Breathing rate", "/min", "breathing_rate_per_min"),
    "pet_o2": Channel("PETO₂", "mmHg", "pet_o2_mmhg"),
    "pet_co2": Channel("PETCO₂", "mmHg", "pet_co2_mmhg"),
    "spo2": Channel("SpO₂", "%", "spo2_percent"),
    "systolic": Channel("Systolic pressure", "mmHg", "systolic_mmhg"),
    "diastolic": Channel("Diastolic pressure", "mmHg", "diastolic_mmhg"),
}
LOADS = ("work_rate", "speed", "grade")  # the channels that are set, not measured


@dataclass(frozen=True)
class Marker:
    """An event, or the first row of a labelled phase. "Exercise" labels count as `ramp`; other notes have no phase."""

    time: float
    text: str
    phase: PhaseName | None = None


@dataclass(frozen=True)
class ColumnRead:
    """What one column of the file was taken for."""

    header: str
    meaning: str
    unit: str
    note: str = ""


@dataclass(frozen=True)
class FileNotes:
    """What the reader understood, for the user to check."""

    container: str = ""
    columns: tuple[ColumnRead, ...] = ()
    notes: tuple[Reason, ...] = ()  # for the record
    warnings: tuple[Reason, ...] = ()  # the user should see these unasked
    contradictions: tuple[Reason, ...] = ()  # between the channels; among the warnings too, and they bar any verdict
    implied_mass_kg: float | None = None  # what the cart divided by for its V̇O₂ per kg
    unread_loads: tuple[str, ...] = ()  # the headers of columns that look like a load, and were not understood


@dataclass(frozen=True, eq=False, kw_only=True)
class Recording:
    """Rows with positive V̇O₂ on the file's own clock, in s. Time never runs back, but may repeat.

    `channels` always has "vo2". Another channel is there only if it holds data, with NaN where a row has none.
    Gas flows are in mL/min, speed in m/s and work rate in W. `read` makes one from a file, and a script may too:

    >>> recording = Recording(time=np.array([3.0, 6.0, 9.0]), channels={"vo2": np.array([310.0, 350.0, 420.0])})
    >>> recording.sampling_interval
    3.0
    """

    time: FloatArray
    channels: Mapping[str, FloatArray]
    markers: tuple[Marker, ...] = ()
    patient: Patient = field(default_factory=Patient)
    ergometer: Ergometer | None = None
    other_ergometer: OtherErgometer | None = None  # as the file says; `ergometer` is None then, unless it is entered
    tested_on: date | None = None
    file: str = ""
    test: str | None = None  # which test, in a file that holds several
    simulated: bool = False
    ventilation_in_stpd: bool = False  # V̇E is normally BTPS; true only where it could not be converted
    reading: FileNotes = field(default_factory=FileNotes)
    # Times and values of heart rate, blood pressure, SpO₂ and load from every row that has one, with or without V̇O₂.
    vital_signs: Mapping[str, tuple[FloatArray, FloatArray]] = field(default_factory=dict)
    cart_thresholds: Mapping[str, float] = field(default_factory=dict)  # the cart's own "vt1" and "rcp", as V̇O₂

    @property
    def vo2(self) -> FloatArray:
        return self.channels["vo2"]

    @property
    def beyond_norms(self) -> Reason | None:
        """Why no norm or limit applies, if the test was done on another ergometer."""
        other = None if self.ergometer else self.other_ergometer
        return OTHER_ERGOMETER(ergometer=OTHER_ERGOMETER_WORDS[other]) if other else None

    def every_value_of(self, name: str) -> tuple[FloatArray, FloatArray] | None:
        """Times and values of a channel wherever the file has one, also in rows that hold no V̇O₂."""
        if name in self.vital_signs:
            return self.vital_signs[name]
        if name not in self.channels:
            return None
        known = np.isfinite(self.channels[name])
        return self.time[known], self.channels[name][known]

    @property
    def sampling_interval(self) -> float:
        """Median time between rows, in s."""
        steps = np.diff(self.time)
        return float(np.median(steps[steps > 0])) if np.any(steps > 0) else 0.0
