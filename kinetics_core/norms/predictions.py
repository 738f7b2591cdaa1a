"""Equations that predict a healthy adult's peak values from age, sex, body size and ergometer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from kinetics_core.errors import InputError
from kinetics_core.patient import Patient
from kinetics_core.reasons import Cause, Reason
from kinetics_core.recording import Ergometer
from kinetics_core.text import listed

Equation = Literal["wasserman", "friend2018"]
DEFAULT_EQUATION: Equation = "wasserman"
EQUATION_NAMES: dict[Equation, str] = {"wasserman": "Wasserman", "friend2018": "FRIEND 2018"}

DETAILS_MISSING = Cause("details_missing", "No value is predicted without {details}", "enter what is missing")
FOR_ADULTS = Cause("for_adults", "The usual limits and predictions are for adults")
BEYOND_EQUATION = Cause(
    "beyond_equation",
    "The FRIEND 2018 equation gives no credible value at this age and body mass",
    "choose Wasserman's equation",
)
CYCLE_ASSUMED = Cause(
    "cycle_assumed", "The ergometer is not known, so the prediction is that for a cycle", "enter the ergometer"
)

_KG_PER_POUND = 0.45359237
_CM_PER_INCH = 2.54
_WASSERMAN_ML_MIN_PER_EXCESS_KG = 6.0  # This and the next are the equation's own; `_EQUATIONS` has the sources
_WASSERMAN_TREADMILL_FACTOR = 1.11
# The equation is a straight line in body mass, and falls below zero in the very heavy. A prediction within two
# standard errors (6.6 mL/kg/min) of zero is no yardstick.
_FRIEND_LOWEST_ML_KG_MIN = 2 * 6.6


@dataclass(frozen=True)
class Prediction:
    """A predicted value in its parameter's unit. `reason` says why there is none, or what it had to assume."""

    value: float | None
    name: str
    source: str
    reason: Reason | None = None

    def percent(self, measured: float | None) -> float | None:
        return None if measured is None or self.value is None else 100 * measured / self.value


@dataclass(frozen=True)
class _Adult:
    age: float
    male: bool
    mass_kg: float
    height_cm: float
    treadmill: bool


def equation_named(name: str) -> Equation:
    """The id of an equation as a user typed it. An unknown one raises InputError."""
    for equation in EQUATION_NAMES:
        if name.lower() == equation:
            return equation
    raise InputError("The equation for predicted peak V̇O₂ must be wasserman or friend2018.")


def ideal_mass_kg(height_cm: float, male: bool) -> float:
    """As Wasserman's equation has it."""
    return 0.79 * height_cm - 60.7 if male else 0.65 * height_cm - 42.8


def _wasserman(adult: _Adult) -> float:
    ideal = ideal_mass_kg(adult.height_cm, adult.male)
    counted_kg = min(ideal, (ideal + adult.mass_kg) / 2)
    excess_kg = max(adult.mass_kg - ideal, 0)
    if adult.male:
        on_cycle = counted_kg * (50.72 - 0.372 * adult.age)
    else:
        on_cycle = (counted_kg + 43) * (22.78 - 0.17 * adult.age)
    on_cycle += _WASSERMAN_ML_MIN_PER_EXCESS_KG * excess_kg
    return on_cycle * _WASSERMAN_TREADMILL_FACTOR if adult.treadmill else on_cycle


def _friend_2018(adult: _Adult) -> float | None:
    sex, mode = 1 if adult.male else 2, 1 if adult.treadmill else 2
    pounds, inches = adult.mass_kg / _KG_PER_POUND, adult.height_cm / _CM_PER_INCH
    per_kg = 45.2 - 0.35 * adult.age - 10.9 * sex - 0.15 * pounds + 0.68 * inches - 0.46 * mode
    return per_kg * adult.mass_kg if per_kg >= _FRIEND_LOWEST_ML_KG_MIN else None


_EQUATIONS: dict[Equation, tuple[Callable[[_Adult], float | None], str]] = {
    "wasserman": (_wasserman, "Wasserman and Hansen, as tabled by Pistea et al., ERJ Open Res 2016"),
    "friend2018": (_friend_2018, "FRIEND registry, Eur J Prev Cardiol 2018;25:742"),
}


def predicted_peak_vo2(
    patient: Patient, ergometer: Ergometer | None, equation: Equation = DEFAULT_EQUATION
) -> Prediction:
    """In mL/min.

    >>> round(predicted_peak_vo2(Patient(age=60, sex="m", mass_kg=90, height_cm=175), "cycle").value)
    2277
    """
    (calculate, source), name = _EQUATIONS[equation], EQUATION_NAMES[equation]
    age, sex, mass_kg, height_cm = patient.age, patient.sex, patient.mass_kg, patient.height_cm
    if patient.is_child:
        return Prediction(None, name, source, FOR_ADULTS())
    if age is None or sex is None or mass_kg is None or height_cm is None:
        needed = {"age": age, "sex": sex, "body mass": mass_kg, "height": height_cm}
        return Prediction(None, name, source, _missing(needed))
    value = calculate(_Adult(age, sex == "m", mass_kg, height_cm, ergometer == "treadmill"))
    if value is None:
        return Prediction(None, name, source, BEYOND_EQUATION())
    return Prediction(value, name, source, None if ergometer else CYCLE_ASSUMED())


def predicted_peak_heart_rate(patient: Patient) -> Prediction:
    """In beats a minute, without a beta-blocker."""
    name, source = "Tanaka", "208 − 0.7 × age (Tanaka)"
    if patient.age is None:
        return Prediction(None, name, source, _missing({"age": None}))
    if patient.is_child:
        return Prediction(None, name, source, FOR_ADULTS())
    return Prediction(208 - 0.7 * patient.age, name, source)


def predicted_blocked_heart_rate(age: float, resting_rate: float, ergometer: Ergometer | None) -> Prediction:
    """In beats a minute, in heart failure with reduced ejection fraction on a beta-blocker."""
    value = 119 + 0.5 * resting_rate - 0.5 * age - (0 if ergometer == "treadmill" else 5)
    source = "the equation for HFrEF on a beta-blocker, PMID 21900844"
    return Prediction(value, "HFrEF on a beta-blocker", source, None if ergometer else CYCLE_ASSUMED())


def predicted_lowest_ve_vco2(patient: Patient) -> Prediction:
    """The lowest V̇E/V̇CO₂ of an incremental test.

    >>> round(predicted_lowest_ve_vco2(Patient(age=50, sex="f", height_cm=165)).value, 1)
    28.1
    """
    name, source = "Sun", "Sun et al., doi 10.1164/rccm.2202033"
    age, sex, height_cm = patient.age, patient.sex, patient.height_cm
    if patient.is_child:
        return Prediction(None, name, source, FOR_ADULTS())
    if age is None or sex is None or height_cm is None:
        return Prediction(None, name, source, _missing({"age": age, "sex": sex, "height": height_cm}))
    return Prediction(27.94 + 0.108 * age - 0.0376 * height_cm + (0.97 if sex == "f" else 0), name, source)


def predicted_o2_pulse(patient: Patient, peak_vo2: Prediction) -> Prediction:
    """In mL a beat. It comes from the two other predictions, so that it follows body size."""
    heart_rate = predicted_peak_heart_rate(patient).value
    value = peak_vo2.value / heart_rate if peak_vo2.value and heart_rate else None
    return Prediction(value, peak_vo2.name, "predicted peak V̇O₂ over predicted peak heart rate", peak_vo2.reason)


def _missing(needed: Mapping[str, object]) -> Reason:
    return DETAILS_MISSING(details=listed([name for name, value in needed.items() if value is None]))
