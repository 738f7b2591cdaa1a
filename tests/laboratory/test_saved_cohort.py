from dataclasses import replace
from datetime import date

import pytest

from kinetics_core import InputError
from kinetics_core.cohort.from_analyses import member_of
from kinetics_core.cohort.member_scores import cohort_scores
from kinetics_core.laboratory.period import Period
from kinetics_core.laboratory.saved_cohort import saved_cohort
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.store.case import Source
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store
from tests.store.filling import another_case, save


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """One patient with ramps in March and May and another kind of test in July, and a namesake tested in April."""
    store = Store(tmp_path_factory.mktemp("store"))
    first = save(store, Identity("Anna"), 1, tested_on=date(2025, 5, 1)).patient.id
    save(store, first, 2, tested_on=date(2025, 3, 1))
    case, _ = another_case(3, tested_on=date(2025, 7, 1), corrections=Corrections(kind="intervals"))
    store.tests.add(first, case, case.analyse())
    save(store, Identity("Anna"), 4, tested_on=date(2025, 4, 1))
    return store


def everyone(store):
    return {each.id for each in store.patients.search()}


@pytest.mark.parametrize(
    ("which", "period", "months", "title"),
    [
        ("last", Period(), [4, 5], "Each person's last test of all dates"),
        ("first", Period(), [3, 4], "Each person's first test of all dates"),
        ("first", Period(date(2025, 4, 1)), [4, 5], "Each person's first test from 2025-04-01 on"),
        ("every", Period(None, date(2025, 7, 1)), [3, 4, 5, 7], "Every saved test up to 2025-07-01"),
    ],
)
def test_the_cohort_takes_the_tests_asked_for_says_which_and_reads_no_file(
    store, monkeypatch, which, period, months, title
):
    monkeypatch.delattr(Source, "read")
    saved = saved_cohort(store, period, which, everyone(store))
    assert sorted(member.tested_on.month for member in saved.cohort.members) == months
    assert saved.title == title and title in saved.cohort.notes[0]
    assert (len(saved.cohort.included), len(saved.test_ids)) == (2, len(months))


def test_a_member_has_the_values_and_z_scores_of_its_own_test_and_is_healthy_only_if_chosen(store):
    analysis = another_case()[1]
    cohort = saved_cohort(store, Period(), "last").cohort
    stored, fresh = cohort.members[0], member_of(analysis, "")
    assert stored.group is None
    for id, estimate in fresh.estimates.items():
        assert replace(stored.estimates[id], reason=None, reasons=()) == replace(
            estimate, ci95=None, reason=None, reasons=()
        )
    expected = {id: score.z for id, score in analysis.scores.items() if score.z is not None and id != "vt1"}
    assert {id: scored.z[0] for id, scored in cohort_scores(cohort).items() if scored.bases} == pytest.approx(expected)


def test_an_empty_period_is_refused(store):
    with pytest.raises(InputError, match="No saved test is dated up to 2020-01-01"):
        saved_cohort(store, Period(None, date(2020, 1, 1)), "every")
