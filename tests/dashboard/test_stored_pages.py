"""Test review, Healthy norms and Heart failure show what was stored."""

from dataclasses import replace
from io import BytesIO
from pathlib import Path

import pytest

from dashboard import views
from kinetics_core.errors import InputError
from kinetics_core.store.people.patients import Identity
from tests.made import MAN, case_of, recording
from tests.store.filling import save

MARKS = ("data-parameter", '"cards"', '"conclusion"')
PAGES = {
    "review": (
        "detail",
        ["Values", "Rest, VT1 and peak", "Off-kinetics", "Thresholds", "Ventilation", "Nine-panel plot"],
    ),
    "norms": ("pictures", ["Recovery", "Recovery times", "Peak V̇O₂ and VT1"]),
    "heart-failure": ("groups", ["Peak V̇O₂ and recovery", "Sicker patients"]),
}


def shown(app, page):
    """The tables, the cards and the charts of each tab."""
    key, tabs = PAGES[page]
    parts = []
    for tab in tabs:
        app.at.session_state[key] = tab
        markup = [each.proto.body for each in app.open(page).at.get("html")]
        parts += [each for each in markup if any(kind in each for kind in MARKS)]
        parts += [chart.proto.spec for chart in app.at.get("plotly_chart")]
    return [part for part in parts if "Stored" not in part]  # but for the table of what differs


@pytest.mark.parametrize("page", PAGES)
def test_a_saved_test_is_shown_unchanged_whatever_its_file_gives_today(app, page, monkeypatch):
    details = replace(MAN, nyha=2, height_cm=178)
    case, other = case_of(recording(), details=details), case_of(recording(recovery_s=70), details=replace(MAN, age=80))
    before = shown(app.open(page, test=app.store.tests.add(Identity("Anna"), case, case.analyse())), page)
    assert len(before) >= 6

    today = other.analyse()
    monkeypatch.setattr(views, "analysis_of", lambda case: today)
    assert shown(app, page) == before and app.widget("Make a new version", "button")

    def unreadable(case):
        raise InputError("Unreadable.")

    monkeypatch.setattr(views, "analysis_of", unreadable)
    assert shown(app, page) == before and "can no longer be analysed" in app.text


@pytest.mark.parametrize("name", ["format-1.sqlite3", "format-2.sqlite3"])
def test_a_version_from_an_older_store_has_its_values_and_says_that_it_has_no_charts(app, name):
    app.store.restore(BytesIO((Path(__file__).parents[1] / "store" / name).read_bytes()))
    reports = {id: app.store.tests.get(id).report for id in sorted(app.store.tests.ids())}
    id, report = next((id, report) for id, report in reports.items() if report.is_judged)
    app.open("review", test=id).assert_clean()
    assert "no charts" in app.text and report.values["vo2_peak"].result in app.text and not app.at.get("plotly_chart")
    assert "no charts" in app.open("norms").text and report.values["off_slope"].z in app.text
    assert "earlier release" in app.open("heart-failure").text
    for page in PAGES:
        shown(app, page)
    assert app.open("review").press("Make a new version").at.get("plotly_chart")


def test_a_signed_test_offers_no_correction(app):
    saved = save(app.store)
    app.open("review", test=saved.id).press("Adjust")
    app.store.signing.sign(saved, lambda report: b"%PDF", "Dr Test")
    app.at.session_state["detail"] = "Ventilation"
    labels = {button.label for button in app.run().at.main.button}
    assert "Conclusion" in app.text and not labels & {"Adjust", "Undo", "Mark as oscillatory"}
