"""Whether V̇O₂ can be believed at all. Where it can't, the values are shown with the reason, and nothing is judged."""

from collections.abc import Collection
from datetime import date

from kinetics_core.clinical.same_person import AGE_BY_BIRTH_YEARS, age_on
from kinetics_core.norms.builtin import builtin_references
from kinetics_core.patient import Patient
from kinetics_core.reasons import Cause, Reason
from kinetics_core.recording import Recording

BEYOND_REACH = Cause(
    "peak_beyond_reach",
    "A peak V̇O₂ of {peak:.0f} {unit} is beyond what a person of this age, sex and size reaches",
    "check the body mass, the unit of V̇O₂ and the cart's calibration, or confirm it",
)
MASS_DIFFERS = Cause(
    "mass_disagrees",
    "The file's V̇O₂ per kilogram belongs to a body mass of {implied:.0f} kg, not {stated:.0f} kg",
    "enter the right mass, or confirm this one",
)
CONFIRMED = Cause("doubt_confirmed", "{doubt}, but the physician has confirmed the value")
AGE_MISFIT = Cause(
    "age_misfit",
    "The age of {age:.0f} y does not fit the dates of birth and of the test ({by_dates} y)",
    "check all three",
)
CONFIRMABLE = (BEYOND_REACH, MASS_DIFFERS)
ON_PAGE_ONE = (MASS_DIFFERS, CONFIRMED, AGE_MISFIT)

# The limit is a multiple of FRIEND's 95th percentile on a treadmill (Kaminsky et al. 2022). The multiples are our own
# choice. Athletes keep more of their capacity with age than the registry's people do, so theirs is the larger one.
_PERCENTILE_95_Z = 1.645
_TIMES_OWN_AGE = 2.0
_TIMES_YOUNG_ADULTS = 1.6  # 99 mL/kg/min for men, and 80 for women
_YOUNG_ADULT_YEARS = 25.0
# Our choice: mass beyond these takes up little oxygen, and without a mass the larger is assumed.
_MOST_ATHLETIC_KG, _MOST_ATHLETIC_BMI = 100.0, 30.0
_MASSES_AGREE_WITHIN = 0.25  # our choice: more than between two visits, and less than between pounds and kilograms


def most_per_kg(patient: Patient) -> float:
    """In mL/kg/min. An unknown age or sex is given the benefit of the doubt."""
    curves, sex = builtin_references("treadmill")["vo2_peak_per_kg"].curves, patient.sex or "m"
    young = curves.value(_PERCENTILE_95_Z, _YOUNG_ADULT_YEARS, sex)
    own = curves.value(_PERCENTILE_95_Z, patient.age or _YOUNG_ADULT_YEARS, sex)
    return min(_TIMES_OWN_AGE * own, _TIMES_YOUNG_ADULTS * young)


def doubts_about(
    recording: Recording, patient: Patient, peak_ml_min: float | None, confirmed: Collection[str] = ()
) -> tuple[Reason, ...]:
    """A peak beyond reach, unless its code is among the `confirmed`, and the contradictions that the reader found."""
    too_high = None if BEYOND_REACH.code in confirmed else _beyond_reach(peak_ml_min, patient)
    return (*([too_high] if too_high else []), *recording.reading.contradictions)


def mass_doubt(recording: Recording, confirmed: Collection[str] = ()) -> Reason | None:
    """Says so if the stated mass is not the one that the cart divided by."""
    stated, implied = recording.patient.mass_kg, recording.reading.implied_mass_kg
    if stated is None or implied is None or MASS_DIFFERS.code in confirmed:
        return None
    return MASS_DIFFERS(implied=implied, stated=stated) if abs(implied / stated - 1) > _MASSES_AGREE_WITHIN else None


def confirmed_notices(
    recording: Recording, patient: Patient, peak_ml_min: float | None, confirmed: Collection[str]
) -> list[Reason]:
    """A doubt that was overruled still stands in the report."""
    doubts = (_beyond_reach(peak_ml_min, patient), mass_doubt(recording)) if confirmed else ()
    return [CONFIRMED(doubt=each.fact.removesuffix(".")) for each in doubts if each and each.code in confirmed]


def age_misfit(patient: Patient, tested_on: date | None) -> Reason | None:
    if patient.age is None or patient.birth_date is None or tested_on is None:
        return None
    by_dates = age_on(tested_on, patient.birth_date)
    is_off = abs(int(patient.age) - by_dates) > AGE_BY_BIRTH_YEARS
    return AGE_MISFIT(age=int(patient.age), by_dates=by_dates) if is_off else None


def _beyond_reach(peak_ml_min: float | None, patient: Patient) -> Reason | None:
    by_height = _MOST_ATHLETIC_BMI * (patient.height_cm / 100) ** 2 if patient.height_cm else None
    athletic_kg = min(mass for mass in (patient.mass_kg, by_height, _MOST_ATHLETIC_KG) if mass)
    if peak_ml_min is None or peak_ml_min <= most_per_kg(patient) * athletic_kg:
        return None
    if patient.mass_kg:
        return BEYOND_REACH(peak=peak_ml_min / patient.mass_kg, unit="mL/kg/min")
    return BEYOND_REACH(peak=peak_ml_min, unit="mL/min")
