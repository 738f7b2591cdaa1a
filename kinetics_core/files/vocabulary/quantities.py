"""Every kind of column that the reader knows: its units, and the values that it can take.

The names of columns, and spellings of units that belong to one language, are in the tables in `languages`.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from kinetics_core.recording import CHANNELS


@dataclass(frozen=True)
class Unit:
    name: str
    factor: float  # to the unit used inside
    spellings: str = ""


@dataclass(frozen=True)
class Quantity:
    """Values outside `limits` are missing. `usual` holds the column's 95th percentile, and so tells units apart.

    Both are in the units used inside. They are no norms, but lie well beyond any patient or athlete.
    """

    units: tuple[Unit, ...] = ()
    limits: tuple[float, float] = (-math.inf, math.inf)
    usual: tuple[float, float] = (-math.inf, math.inf)


SECONDS = Unit("s", 1, "sec, secs, second, seconds")
MINUTES = Unit("min", 60, "mins, minute, minutes")
MILLISECONDS = Unit("ms", 1e-3, "msec, millis, milliseconds")
HOURS = Unit("h", 3600, "hours")
CLOCK = Unit(
    "h:mm:ss",
    1,
    "hh:mm:ss, mm:ss, m:ss, m:s, h:m:s, min:sec, min:s, h:min:s, hh:mm, h:mm, hh:mm:ss.z, "
    "h:mm:ss.f, h:mm:ss.ff, h:mm:ss.fff, hh:mm:ss.f, hh:mm:ss.ff, hh:mm:ss.fff, h:mm:ss.ms, hh:mm:ss.ms, mm:ss.f, "
    "mm:ss.ms, mm:ss.z, mm:ss.s, hh:mm:ss.s, hh:mm:ss.sss, hh:mm:ss.zzz",
)
TIME_OF_DAY = Unit("time of day", 1, "clock")
PER_KG = Unit(
    "mL/kg/min",
    1,
    "mL/min/kg, mL/kg/m, mL/kg, mL kg-1 min-1, mL min-1 kg-1, mL per kg per min, mL per min per kg",
)
ML_MIN = Unit("mL/min", 1, "mL min-1, mL/m, mL, mL per min, cc/min, mlpm, smlpm, sccm, mL/minute, mL per minute")
L_MIN = Unit(
    "L/min",
    1000,
    "L min-1, L/m, L, L per min, lpm, slpm, slm, lt/min, litres/min, liters/min, litre/min, liter/min, "
    "L/minute, litres/minute, liters/minute",
)
_PER_MIN = Unit(
    "/min",
    1,
    "1/min, min-1, per min, bpm, b/min, br/min, brpm, beats/min, beat/min, breaths/min, n/min, rpm, rev/min, cpm, "
    "r/min, spm, steps/min, strokes/min",
)
_RATIO = Unit("ratio", 1, "L/L, mL/mL")
_PERCENT = Unit("%", 1, "percent, pct, %grd, %grade")
_PRESSURES = (Unit("mmHg", 1, "torr"), Unit("kPa", 7.50062))
_WORK_RATES = (Unit("W", 1, "watt, watts"), Unit("kpm/min", 0.1634, "kgm/min"))
_SPEEDS = (
    Unit("km/h", 1 / 3.6, "kph, kmph, km h-1, km/hr"),
    Unit("mph", 0.44704, "mi/h, miles/h"),
    Unit("m/s", 1, "m s-1, m/sec"),
    Unit("m/min", 1 / 60),
)
_VOLUMES = (Unit("L", 1000, "litres, liters"), Unit("mL", 1))

QUANTITIES: Mapping[str, Quantity] = {
    "time": Quantity((SECONDS, MINUTES, MILLISECONDS, HOURS, CLOCK, TIME_OF_DAY)),
    "vo2": Quantity((ML_MIN, L_MIN, PER_KG), limits=(0, 15_000), usual=(120, 8_000)),
    "vo2_per_kg": Quantity((PER_KG,), limits=(0, 200), usual=(2, 110)),
    "vco2": Quantity((ML_MIN, L_MIN), limits=(1, 15_000), usual=(100, 9_000)),
    "rer": Quantity((_RATIO,), limits=(0.3, 3), usual=(0.7, 2)),
    "ve": Quantity((L_MIN, ML_MIN), limits=(100, 400_000), usual=(3_000, 300_000)),
    "ve_per_vo2": Quantity((_RATIO,), limits=(5, 250), usual=(15, 150)),
    "ve_per_vco2": Quantity((_RATIO,), limits=(5, 250), usual=(15, 150)),
    "heart_rate": Quantity((_PER_MIN,), limits=(20, 260), usual=(35, 240)),
    "beat_interval": Quantity((Unit("ms", 1, "msec"),), limits=(230, 3_000), usual=(250, 2_000)),
    "work_rate": Quantity(_WORK_RATES, limits=(0, 2_500), usual=(0, 1_500)),
    "speed": Quantity(_SPEEDS, limits=(0, 30), usual=(0, 25)),
    "grade": Quantity((_PERCENT,), limits=(-30, 45), usual=(-30, 45)),
    "cadence": Quantity((_PER_MIN,), limits=(0, 250), usual=(0, 220)),
    "stroke_rate": Quantity((_PER_MIN,), limits=(0, 150), usual=(10, 150)),
    "step_length": Quantity(),
    "tidal_volume": Quantity(_VOLUMES, limits=(10, 9_000), usual=(150, 7_000)),
    "breathing_rate": Quantity((_PER_MIN,), limits=(1, 150), usual=(5, 110)),
    "pet_o2": Quantity(_PRESSURES, limits=(30, 700), usual=(55, 160)),
    "pet_co2": Quantity(_PRESSURES, limits=(3, 100), usual=(14, 85)),
    "spo2": Quantity((_PERCENT,), limits=(40, 100), usual=(60, 100)),
    "systolic": Quantity(_PRESSURES, limits=(40, 330), usual=(60, 320)),
    "diastolic": Quantity(_PRESSURES, limits=(20, 200), usual=(30, 180)),
    "blood_pressure": Quantity(_PRESSURES[:1]),
    "phase": Quantity(),
    "marker": Quantity(),
    "subject": Quantity(),
    "visit": Quantity(),
}
OXYGEN = frozenset({"vo2", "vo2_per_kg"})

LABELS = {name: channel.label for name, channel in CHANNELS.items()} | {
    "time": "Time",
    "vo2_per_kg": "V̇O₂ per kg",
    "rer": "RER",
    "ve_per_vo2": "V̇E/V̇O₂",
    "ve_per_vco2": "V̇E/V̇CO₂",
    "beat_interval": "Beat interval",
    "stroke_rate": "Stroke rate",
    "step_length": "Step length",
    "blood_pressure": "Blood pressure",
    "phase": "Phase",
    "marker": "Marker",
    "subject": "Subject",
    "visit": "Visit",
}


def in_a_sentence(meaning: str) -> str:
    """Its label, in lower case unless that is a symbol."""
    label = LABELS[meaning]
    return label.lower() if label[1:].islower() and label.isascii() else label
