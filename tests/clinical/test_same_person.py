from dataclasses import replace
from datetime import date, timedelta
from itertools import permutations

import pytest

from kinetics_core import Patient
from kinetics_core.clinical.same_person import Seen, misfits
from kinetics_core.files.reader import read_each
from tests.conftest import shared_folder

DAY = date(2021, 6, 1)
MAN = Patient(age=60, sex="m", height_cm=180, mass_kg=100)


def against(test, *known):
    return [misfit.field for misfit in misfits(test, known)]


def later(details, years, **changes):
    aged = replace(details, **{"age": details.age + int(years), **changes})
    return Seen(aged, DAY + timedelta(days=round(365.25 * years)))


@pytest.mark.parametrize(
    ("years", "field", "inside", "outside"),
    [
        (0, "age", 62, 62.1),
        (0, "age", 58, 57.9),
        (0, "height_cm", 184, 184.1),
        (4, "height_cm", 175.3, 175.1),
        (0, "mass_kg", 92.1, 91.9),
        (1, "mass_kg", 82.1, 81.9),
        (4, "mass_kg", 75.1, 74.9),
        (4, "mass_kg", 133.2, 133.5),
    ],
)
def test_each_limit_just_inside_and_outside(years, field, inside, outside):
    assert against(later(MAN, years, **{field: inside}), Seen(MAN, DAY)) == []
    assert against(later(MAN, years, **{field: outside}), Seen(MAN, DAY)) == [field]


def test_a_child_may_grow_but_not_in_a_week():
    child = Patient(age=12, height_cm=145, mass_kg=38)
    assert against(later(child, 3, height_cm=172, mass_kg=60), Seen(child, DAY)) == []
    assert against(Seen(Patient(age=20, height_cm=180, mass_kg=70)), Seen(child)) == []
    assert against(later(child, 0.02, height_cm=172, mass_kg=60), Seen(child, DAY)) == ["height_cm", "mass_kg"]


def test_the_date_of_birth_is_held_against_the_age_and_the_day():
    record = Seen(Patient(birth_date=date(1996, 3, 1)))  # 25 on DAY
    assert [against(Seen(Patient(age=age), DAY), record) for age in (23, 24, 26, 27)] == [["age"], [], [], ["age"]]
    assert against(Seen(Patient(), date(1996, 2, 29)), record) == ["tested_on"]
    assert against(Seen(Patient(age=85)), record) == ["age"] and against(Seen(Patient(age=20)), record) == []
    assert against(Seen(record.details, DAY), Seen(MAN, DAY)) == ["age"]


def test_every_test_counts_but_only_the_nearest_mass():
    first, silent, slim = Seen(MAN, DAY), Seen(Patient(), date(2025, 1, 1)), later(MAN, 3, mass_kg=70)
    assert against(later(MAN, 4, age=85, sex="f"), first, silent) == ["sex", "age"]
    assert against(later(MAN, 4, mass_kg=70), first, slim, silent) == []


@pytest.mark.parametrize(
    ("field", "ours", "alike", "other"),
    [
        ("name", "Anna Müller", "MUELLER, Anna", "Hanna Müller"),
        ("name", "Seán O'Brien", "Sean OBrien", "Sean Brien"),
        ("record_number", "A-0012", "a0012", "A-0120"),
    ],
)
def test_spelling_tells_no_one_apart(field, ours, alike, other):
    known = Seen(Patient(**{field: ours}))
    assert [against(Seen(Patient(**{field: each})), known) for each in (alike, other)] == [[], [field]]


def test_the_16_patients_are_told_apart_and_their_own_second_visits_pass():
    files = sorted(shared_folder("clinic/patients").glob("*.xlsx"))
    people = {path.stem: read_each(path.read_bytes(), name=path.name)[0].patient for path in files}
    assert len(people) == 16
    # Two women of 70 years and 165 cm, of 140 and 115 kg: within a year, one can become the other.
    for days, alike in ((0, []), (7, []), (365, [("hf_7", "ms_7"), ("ms_7", "hf_7")])):
        day = DAY + timedelta(days=days)
        pairs = permutations(people, 2)
        assert [(a, b) for a, b in pairs if not against(Seen(people[b], day), Seen(people[a], DAY))] == alike
    for person in people.values():
        assert against(later(person, 1, mass_kg=person.mass_kg - 3), Seen(person, DAY)) == []
