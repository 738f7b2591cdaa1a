"""What may be pooled, and what the export carries."""

import csv
from dataclasses import replace

import pytest

from kinetics_core import InputError, analyse
from kinetics_core.cohort.controls import controls_of
from kinetics_core.cohort.from_analyses import member_of
from kinetics_core.cohort.member_export import cohort_csv
from kinetics_core.cohort.member_scores import cohort_scores
from kinetics_core.cohort.members import Cohort, Member, mixed_methods
from kinetics_core.cohort.people_table.person_rows import read_table
from kinetics_core.cohort.statistics.study import cohort_statistics
from kinetics_core.cohort.statistics.study_tables import group_table
from kinetics_core.estimate import Estimate
from kinetics_core.parameters import PARAMETERS
from tests.made import MAN, only_rows, recording


def person(method="warmup", tau=40.0, **changes):
    estimates = {"tau_on": Estimate(tau, method=method), "vo2_peak_per_kg": Estimate(30.0)}
    return Member(label="test", age=50, sex="m", group="healthy", estimates=estimates, **changes)


def through_export(cohort):
    return read_table(cohort_csv(cohort).encode()).cohort()


@pytest.mark.parametrize("route", [lambda cohort: cohort, through_export])
def test_other_kinds_of_test_get_no_z_and_stay_out_of_the_statistics(route):
    cohort = route(Cohort((person(test_kind="incremental"), person(test_kind="constant_load"), person())))
    assert len(cohort.included) == 2 and "Left out: 1 test not known to be incremental." in cohort.notes
    assert [each is not None for each in cohort_scores(cohort)["vo2_peak_per_kg"].references] == [True, False, True]
    with pytest.raises(InputError, match="None of the tests is incremental"):
        cohort_statistics(Cohort(cohort.members[1:2]))


@pytest.mark.parametrize("route", [lambda cohort: cohort, through_export])
def test_methods_are_never_pooled_in_silence(route):
    statistics = cohort_statistics(route(Cohort((person(), person("protocol"), person("protocol")))))
    for notes in (statistics.notes, group_table(statistics).notes):
        assert any("from the protocol in 2 tests and from the warm-up in 1 test" in note for note in notes)
    assert mixed_methods([person(), person(), person("protocol", tau=None)], "tau_on") is None


def test_the_export_has_every_parameter_even_one_that_no_test_gave():
    whole = recording()
    member = member_of(analyse(only_rows(whole, whole.time < 950)), "no recovery")
    (row,) = csv.DictReader(cohort_csv(Cohort((member,))).splitlines())
    assert set(PARAMETERS) <= set(row) and row["tau_off"] == "" and row["tau_off_reason"]


def test_known_heart_failure_is_never_taken_for_health():
    member = member_of(analyse(recording(), replace(MAN, heart_failure=True)), "test")
    assert (member.group, member.group_assumed) == ("patient", False)


def test_every_value_and_method_comes_back_from_the_export():
    member = member_of(analyse(recording()), "test")
    (again,) = through_export(Cohort((member,))).members
    for id in Cohort((member,)).columns:
        assert (again.value(id), again.estimates[id].method) == (member.value(id), member.estimates[id].method), id


def test_a_test_that_cannot_be_believed_counts_nowhere():
    member = member_of(analyse(recording(), replace(MAN, sex="f", age=85, mass_kg=30)), "test")
    assert member.problem and not Cohort((member,)).included


def test_bounds_survive_the_export_and_the_statistics_say_that_they_leave_them_out():
    slow = replace(person(), estimates={"tau_on": replace(Estimate.unavailable("Too slow.", 120.0), method="warmup")})
    cohort = through_export(Cohort((*(person(tau=30.0 + each) for each in range(6)), slow)))
    assert [member.bound("tau_on") for member in cohort.members] == [None] * 6 + [120.0]
    statistics = cohort_statistics(cohort, ["tau_on"])
    for notes in (statistics.notes, group_table(statistics).notes, controls_of(cohort).doubts("tau_on")):
        assert any("Onset τ has only a lower bound in 1 test." in note for note in notes)
    assert cohort_statistics(Cohort(cohort.members[:6]), ["tau_on"]).bounded == ()


def test_the_export_keeps_each_persons_id_and_all_their_warnings():
    warning = "The mask leaked. " * 40 + "Check it."
    (again,) = through_export(Cohort((person(person="A-0012", warnings=(warning,)),))).members
    assert (again.person, again.warnings) == ("A-0012", (warning,))
