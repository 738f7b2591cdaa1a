"""Follow-up works from the stored reports, and its comparison is the one in print."""

from dataclasses import replace
from datetime import date
from unittest.mock import patch

import pytest

from kinetics_core import Corrections
from kinetics_core.report.chart import Line
from kinetics_core.report.ramp.charts.follow_up import recovery_overlay, trend_chart
from tests.dashboard.app import App
from tests.made import MAN
from tests.pdf import words_of
from tests.store.filling import ANNA, WITH_HEIGHT, another_case, save, signed

WITH = "Compare the test in view with"
DIFFERENTLY = "worked out differently"
pytestmark = pytest.mark.usefixtures("no_preview")


def visits(store, *years, details=WITH_HEIGHT):
    first = save(store, tested_on=date(years[0], 1, 1), details=details)
    later = [save(store, first.patient.id, year, tested_on=date(year, 1, 1), details=WITH_HEIGHT) for year in years[1:]]
    return [first, *later]


def test_the_chosen_comparison_is_kept_and_printed(app):
    first, second, third = visits(app.store, 2023, 2024, 2025)
    assert "From 2024-01-01 to 2025-01-01" in app.open("follow-up", test=third.id).text
    assert "At the same load" in app.text
    app.choose(WITH, first.id)
    other = App().open("follow-up", test=third.id)
    assert "From 2023-01-01 to 2025-01-01" in other.text and other.view.saved.version.number == 1
    in_pdf = words_of(other.open("report").download("Download PDF")[1])
    assert "2023-01-01" in in_pdf and "2024-01-01" not in in_pdf

    assert "not in this test's report" in app.open("follow-up", test=second.id).choose(WITH, third.id).text
    signed(app.store, app.store.tests.get(third.id))
    assert "keeps the comparison" in app.open("follow-up", test=third.id).choose(WITH, second.id).text
    assert app.view.report.change.since == date(2023, 1, 1)


def test_a_demo_keeps_its_comparison_too(app):
    app.open("follow-up", demo="nyha2").choose(WITH, "demo-nyha2-1")
    first = App().open("follow-up", test="demo-nyha2-1").view.case.tested_on
    assert f"From {first} to" in app.text and str(first) in words_of(app.open("report").download("Download PDF")[1])


def test_visits_that_were_worked_out_differently_are_named_and_brought_up_to_date(app):
    first, second = visits(app.store, 2023, 2024)
    app.store.settings.set(predicted="friend2018")
    assert DIFFERENTLY not in app.open("follow-up", test=second.id).text  # both by the earlier equation
    app.open("report").press("Make a new version")
    assert DIFFERENTLY in app.open("follow-up").text and "Equation for predicted peak V̇O₂ Wasserman" in app.text
    assert DIFFERENTLY not in app.press("Bring the test of 2023-01-01 up to date").text
    assert [each.report.basis.equation for each in app.store.tests.versions(first.id)] == ["friend2018", "wasserman"]


def test_visits_of_two_earlier_releases_say_so_in_print_and_are_both_brought_up_to_date(app):
    owner = ANNA
    for year, release in ((2023, "1.0.0"), (2024, "1.1.0")):
        case, _ = another_case(year, tested_on=date(year, 1, 1), details=WITH_HEIGHT)
        with patch("kinetics_core.report.build.VERSION", release):
            last = app.store.tests.get(app.store.tests.add(owner, case, case.analyse(predicted="friend2018")))
        owner = last.patient.id
    assert "by releases 1.0.0 and 1.1.0" in words_of(app.open("report", test=last.id).download("Download PDF")[1])
    assert DIFFERENTLY in app.open("follow-up").text
    assert DIFFERENTLY not in app.press("Bring both up to date").text and "by releases" not in app.text


def test_a_signed_visit_is_not_brought_up_to_date(app):
    first, second = visits(app.store, 2023, 2024)
    signed(app.store, first)
    app.store.settings.set(predicted="friend2018")
    app.open("report", test=second.id).press("Make a new version").open("follow-up")
    assert "The test of 2023-01-01 stays as it is. It is signed" in app.text
    assert not any(button.label.startswith("Bring") for button in app.at.button)


def test_a_doubtful_test_is_left_out(app):
    doubtful, *_, last = visits(app.store, 2023, 2024, 2025, details=replace(MAN, mass_kg=12))
    assert "Left out, as no incremental test that can be judged: 2023-01-01" in app.open("follow-up", test=last.id).text
    assert "From " not in app.open("follow-up", test=doubtful.id).text


def test_no_chart_has_one_point_and_tests_of_one_day_have_names_of_their_own():
    whole = another_case()[1].report
    no_recovery = another_case(corrections=Corrections(absent=("recovery",)))[1].report
    assert trend_chart([whole, no_recovery], "off_slope", 0, 1) is None
    assert trend_chart([whole, no_recovery, whole], "off_slope", 0, 1) is not None
    curves = [each.name for each in recovery_overlay([whole, whole]).layers if isinstance(each, Line)]
    assert curves == ["2025-06-01 (2 of 2)", "2025-06-01 (1 of 2)"]
