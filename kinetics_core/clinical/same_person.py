"""Whether a test is of the person that it is said to be of. Many exports name no one, so the body is compared too.

A misfit is only ever a question. So the limits, which are our own choice, lie just beyond what rounding and
ordinary life explain: a needless question costs one tick, and a missed one puts a test in the wrong record.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from kinetics_core.names import record_key, same_name
from kinetics_core.patient import SEX_WORDS, Patient
from kinetics_core.text import in_sentence, listed

_DAYS_A_YEAR = 365.25
AGE_YEARS = 2.0  # each of two ages may have been rounded, one up and one down
AGE_BY_BIRTH_YEARS = 1  # carts round an age up or down
HEIGHT_CM, HEIGHT_CM_A_YEAR = 4.0, 0.2  # shoes, or a height that was only asked for; and the loss in old age
MASS_SHARE, MASS_SHARE_A_YEAR = 0.08, 0.10  # clothes and a course of diuretics; and a diet that works
MOST_MASS_SHARE = 0.25  # however long ago
_GROWTH_CM_A_YEAR, _GROWTH_SHARE_A_YEAR = 12.0, 0.25  # of height and of mass, at the height of puberty

_LABELS = {
    "name": "Name",
    "record_number": "Record number",
    "birth_date": "Date of birth",
    "tested_on": "Test date",
    "sex": "Sex",
    "age": "Age",
    "height_cm": "Height",
    "mass_kg": "Body mass",
}


@dataclass(frozen=True)
class Seen:
    """A person as one test describes them. A patient's record is one without a day."""

    details: Patient
    day: date | None = None


@dataclass(frozen=True)
class Misfit:
    field: str
    of_test: str
    of_patient: str

    @property
    def label(self) -> str:
        return _LABELS[self.field]


def misfits(test: Seen, known: Sequence[Seen]) -> list[Misfit]:
    """What speaks against `test` being of the person who is `known`. Each field is named once, by the nearest day.

    Body mass drifts, so it is held only against the nearest day that has one. All else must fit every day.
    """
    nearest_first = sorted(known, key=lambda other: _years_apart(test, other))
    found: dict[str, Misfit] = {}
    for other in nearest_first:
        for misfit in (*_by_record(test, other), *_by_birth(test, other), *_by_body(test, other)):
            found.setdefault(misfit.field, misfit)
    weighed = next((other for other in nearest_first if other.details.mass_kg), None)
    if weighed and (by_mass := _by_mass(test, weighed)):
        found["mass_kg"] = by_mass
    return [found[field] for field in _LABELS if field in found]


def named_fields(found: Sequence[Misfit]) -> str:
    """Such as "sex and body mass"."""
    return listed([in_sentence(misfit.label) for misfit in found])


def doubt_of_same_person(one: Patient, one_day: date | None, other: Patient, other_day: date | None) -> str | None:
    """In one sentence, for two tests that are compared."""
    found = misfits(Seen(other, other_day), [Seen(one, one_day)])
    return f"The tests disagree on {named_fields(found)}: check that they are of the same person." if found else None


def agreements(one: Patient, other: Patient) -> dict[str, bool]:
    """Of name, record number and date of birth, whether each one that both know agrees."""
    found = {}
    if one.name and other.name:
        found["name"] = same_name(one.name, other.name)
    if one.record_number and other.record_number:
        found["record_number"] = record_key(one.record_number) == record_key(other.record_number)
    if one.birth_date and other.birth_date:
        found["birth_date"] = one.birth_date == other.birth_date
    return found


def age_on(day: date, born: date) -> int:
    """In whole years."""
    return day.year - born.year - ((day.month, day.day) < (born.month, born.day))


def _by_record(test: Seen, other: Seen) -> Iterator[Misfit]:
    ours, theirs = test.details, other.details
    for field, agrees in agreements(ours, theirs).items():
        if not agrees:
            yield Misfit(field, str(getattr(ours, field)), str(getattr(theirs, field)))
    if ours.sex and theirs.sex and ours.sex != theirs.sex:
        yield Misfit("sex", SEX_WORDS[ours.sex], SEX_WORDS[theirs.sex])


def _by_birth(test: Seen, other: Seen) -> Iterator[Misfit]:
    """The date of birth that one side knows, against the day and the age of the other."""
    if born := other.details.birth_date:
        if test.day and test.day < born:
            yield Misfit("tested_on", str(test.day), f"born {born}")
        elif _too_old_or_young(test, born):
            yield Misfit("age", _figure(test, "age", "years"), f"born {born}")
    if (born := test.details.birth_date) and (_too_old_or_young(other, born) or (other.day and other.day < born)):
        yield Misfit("age", f"born {born}", _figure(other, "age", "years") or f"tested on {other.day}")


def _too_old_or_young(seen: Seen, born: date) -> bool:
    # A test without a date was done today at the latest, so it can only be too old.
    if seen.details.age is None:
        return False
    excess = int(seen.details.age) - age_on(seen.day or date.today(), born)
    return (abs(excess) if seen.day else excess) > AGE_BY_BIRTH_YEARS


def _by_body(test: Seen, other: Seen) -> Iterator[Misfit]:
    ours, theirs = test.details, other.details
    if ours.age and theirs.age and test.day and other.day:
        passed = (test.day - other.day).days / _DAYS_A_YEAR
        if abs(ours.age - theirs.age - passed) > AGE_YEARS:
            yield Misfit("age", _figure(test, "age", "years"), _figure(other, "age", "years"))
    if ours.height_cm and theirs.height_cm:
        years = _years_apart(test, other)
        if ours.is_child or theirs.is_child:
            allowed = HEIGHT_CM + _GROWTH_CM_A_YEAR * years
        else:
            allowed = HEIGHT_CM + (HEIGHT_CM_A_YEAR * years if math.isfinite(years) else 0.0)
        if abs(ours.height_cm - theirs.height_cm) > allowed:
            yield Misfit("height_cm", _figure(test, "height_cm", "cm"), _figure(other, "height_cm", "cm"))


def _by_mass(test: Seen, other: Seen) -> Misfit | None:
    """A misfit of body mass. The change is a share of the larger mass, so the order of the tests does not matter."""
    ours, theirs, years = test.details, other.details, _years_apart(test, other)
    if not ours.mass_kg or not theirs.mass_kg:
        return None
    if ours.is_child or theirs.is_child:
        allowed = MASS_SHARE + _GROWTH_SHARE_A_YEAR * years
    else:
        allowed = min(MASS_SHARE + MASS_SHARE_A_YEAR * years, MOST_MASS_SHARE)
    if abs(ours.mass_kg - theirs.mass_kg) <= allowed * max(ours.mass_kg, theirs.mass_kg):
        return None
    return Misfit("mass_kg", _figure(test, "mass_kg", "kg"), _figure(other, "mass_kg", "kg"))


def _years_apart(one: Seen, other: Seen) -> float:
    """Infinite where a day is not known."""
    return abs((one.day - other.day).days) / _DAYS_A_YEAR if one.day and other.day else math.inf


def _figure(seen: Seen, field: str, unit: str) -> str:
    value = getattr(seen.details, field)
    return "" if value is None else f"{round(value, 1):g} {unit}" + (f" on {seen.day}" if seen.day else "")
