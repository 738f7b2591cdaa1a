"""A saved report stays as it was made, until a person makes a new version."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date
from io import BytesIO
from pathlib import Path

import pytest

from kinetics_core import Corrections, InputError
from kinetics_core.outputs.ramp.json_and_csv import report_json
from kinetics_core.outputs.ramp.pdf import Printout
from kinetics_core.report.stored import to_stored
from kinetics_core.store.case import EditedConclusion
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.reports.versions import forget_unpacked
from tests.made import MAN
from tests.pdf import words_of
from tests.store.filling import ANNA, WITH_HEIGHT, corrected, save, signed
from tests.store.test_safety import sql


def numbers(report):
    return report_json(report)["parameters"], report.cards, report.conclusion


def test_words_change_no_number_even_when_they_come_with_another_analysis(store):
    saved = save(store, details=WITH_HEIGHT)
    case = replace(saved.case, comment="Seen", conclusion=EditedConclusion("Fit.", saved.report.conclusion_basis))
    by_friend = case.analyse(predicted="friend2018")
    assert numbers(by_friend.report) != numbers(saved.report)
    store.tests.update(saved, case, by_friend)
    forget_unpacked()
    now = store.tests.get(saved.id)
    assert numbers(now.report) == numbers(saved.report) and now.report.basis.equation == "wasserman"
    assert (now.version.number, now.report.shown_conclusion, now.report.physician.comment) == (1, "Fit.", "Seen")


def test_words_that_could_not_be_printed_are_refused(store):
    saved = save(store)
    store.tests.reword(saved, replace(saved.case, comment="x" * 1200))
    saved = store.tests.get(saved.id)
    with pytest.raises(InputError, match="too long"):
        store.tests.reword(saved, replace(saved.case, comment="x" * 1201))


def test_a_correction_makes_a_version_and_the_earlier_one_keeps_its_numbers_and_words(store):
    first = save(store, comment="Before")
    second = corrected(store, first, mass_kg=100)
    store.tests.reword(second, replace(second.case, comment="After"))
    new, old = store.tests.versions(first.id)
    assert [(each.number, each.cause) for each in (old, new)] == [(1, "saved"), (2, "corrected")]
    assert to_stored(old.report) == to_stored(first.report) and new.report.physician.comment == "After"
    per_kg = [each.report.values["vo2_peak_per_kg"].estimate.value for each in (old, new)]
    assert per_kg[1] == pytest.approx(per_kg[0] * 80 / 100)


def test_an_unsigned_report_bears_the_patients_present_name_and_keeps_none(store):
    saved = save(store, details=replace(MAN, name="As in the file"))
    store.patients.update(saved.patient, replace(ANNA, name="Anna Schmidt"))
    assert store.tests.get(saved.id).report.patient.name == "Anna Schmidt"
    assert "As in the file" not in to_stored(store.tests.get(saved.id).report)


def test_the_comparison_is_with_the_chosen_earlier_test_while_that_is_there(store):
    days = [date(year, 1, 1) for year in (2023, 2024, 2025, 2026)]
    third = save(store, tested_on=days[2])
    first, second, later = (save(store, third.patient.id, at + 1, tested_on=days[at]) for at in (0, 1, 3))
    stranger = save(store, Identity("Berta"), 5, tested_on=date(2022, 1, 1))

    def since(chosen):
        test = store.tests.get(third.id)
        store.tests.reword(test, replace(test.case, compared_with=chosen and chosen.id))
        return store.tests.get(third.id).report.change.since

    assert [since(each) for each in (None, later, stranger, first)] == [days[1], days[1], days[1], days[0]]
    store.tests.delete(first)
    assert store.tests.get(third.id).report.change.since == days[1]
    store.tests.delete(second)
    assert store.tests.get(third.id).report.change is None


def test_the_markers_of_heart_failure_are_given_for_every_earlier_visit(store):
    first = save(store, tested_on=date(2023, 1, 1))
    save(store, first.patient.id, 1, tested_on=date(2024, 1, 1))
    last = save(store, first.patient.id, 2, details=replace(MAN, question="heart_failure"))
    assert [row[0] for row in last.report.question.course.rows] == ["2023-01-01", "2024-01-01", "2025-06-01"]


@pytest.mark.parametrize(
    "unjudged",
    [
        {"details": replace(MAN, nyha=3, mass_kg=12)},
        {"details": replace(MAN, nyha=3), "corrections": Corrections(kind="intervals")},
    ],
    ids=["197 mL/kg/min", "no ramp"],
)
def test_a_test_that_is_not_judged_enters_neither_follow_up_nor_groups(store, unjudged):
    sound = save(store, simulated=False, details=replace(MAN, nyha=2), tested_on=date(2024, 1, 1))
    doubtful = save(store, sound.patient.id, 1, simulated=False, **unjudged)
    last = save(store, sound.patient.id, 2, simulated=False, tested_on=date(2026, 1, 1))
    assert doubtful.report.values["vo2_peak"].estimate.value > 2000 and not doubtful.report.is_judged
    assert last.earlier_id == sound.id and last.report.change.since == date(2024, 1, 1)
    assert [each.id for each in store.tests.latest_with_a_class()] == [sound.id]
    assert [(each.comparable, bool(each.values)) for each in store.tests.digests()] == [
        (True, True),
        (False, False),
        (True, True),
    ]


def test_a_digest_follows_the_current_version_and_names_nobody(store):
    saved = save(store, details=replace(MAN, diagnosis="Telltale", ecg=("st_depression",)))
    test = signed(store, corrected(store, saved, mass_kg=100))
    save(store, saved.patient.id, 1, tested_on=date(2025, 6, 2))
    (digest,) = store.tests.digests(date(2025, 6, 1), date(2025, 6, 1))
    assert (digest.test_id, digest.signed_at) == (saved.id, test.version.sign_off.at)
    assert (digest.ergometer, digest.exercise_s, digest.recovery_s) == ("cycle", 600, pytest.approx(180, abs=3))
    assert digest.values["vo2_peak_per_kg"] == pytest.approx(digest.values["vo2_peak"] / 100)
    assert digest.safety == ["st_depression"] and digest.methods["tau_on"] == "warmup"
    assert digest.withheld["breathing_reserve"] and "breathing_reserve" not in digest.values
    assert (digest.details.mass_kg, digest.details.name, digest.details.diagnosis) == (100, None, None)
    assert [each.signed_at for each in store.tests.digests(first_day=date(2025, 6, 2))] == [None]


@pytest.mark.parametrize("name", ["format-1.sqlite3", "format-2.sqlite3"])
def test_the_results_of_an_earlier_format_are_version_1(store, name, tmp_path):
    content = (Path(__file__).parent / name).read_bytes()
    (tmp_path / "old").write_bytes(content)
    with closing(sqlite3.connect(tmp_path / "old")) as old:
        kept = {id: json.loads(results) for id, results in old.execute("SELECT id, results FROM tests")}
    store.restore(BytesIO(content))
    digests = {digest.test_id: digest for digest in store.tests.digests()}
    assert kept and set(digests) == set(kept) and sql(store, "SELECT id FROM tests WHERE digest IS NULL") == []
    for id, results in kept.items():
        test = store.tests.get(id)
        report, values = test.report, {id: entry["value"] for id, entry in results["parameters"].items()}
        assert {id: value.estimate.value for id, value in report.values.items()} == values
        assert digests[id].values["vo2_peak"] == values["vo2_peak"]
        assert (test.version.number, report.basis.version) == (1, results["version"])
        assert (report.patient.name, report.physician.comment) == (test.patient.identity.name, test.case.comment)
        assert report.physician.conclusion == (test.case.conclusion.text if test.case.conclusion else "")

        store.tests.bring_up_to_date(test, test.case.analyse())
        new, first = store.tests.versions(id)
        assert new.report.charts and numbers(first.report) == numbers(report)


def test_a_report_of_an_earlier_format_can_be_signed_as_it_was(store):
    store.restore(BytesIO((Path(__file__).parent / "format-1.sqlite3").read_bytes()))
    test = store.tests.get(store.tests.digests()[-1].test_id)
    store.signing.sign(test, Printout().pdf, "Test Physician")
    assert numbers(store.tests.get(test.id).report) == numbers(test.report)
    words = words_of(store.signing.pdf(test.id, 1))
    assert "Slower than last year." in words and "Test Physician" in words


@pytest.mark.parametrize("born_when_saved", [date(1975, 1, 1), date(1930, 1, 1)])
def test_the_remark_on_an_age_that_does_not_fit_follows_the_date_of_birth(store, born_when_saved):
    details = replace(MAN, age=50, birth_date=born_when_saved)
    test = save(store, Identity("Bert", birth_date=born_when_saved), details=details)

    def report_if_born(year):
        store.patients.update(store.patients.get(test.patient.id), Identity("Bert", birth_date=date(year, 1, 1)))
        return store.tests.get(test.id).report

    for year, by_dates in ((1930, [95]), (1975, []), (1940, [85])):
        report = report_if_born(year)
        said = [f"The age of 50 y does not fit the dates of birth and of the test ({age} y)." for age in by_dates]
        assert [each for each in report.remarks if "does not fit" in each] == said
        assert [each.fact for each in report.warnings if each.code == "age_misfit"] == said
    assert "(85 y)" in " ".join(signed(store, store.tests.get(test.id)).report.remarks)
