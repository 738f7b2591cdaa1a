"""Test review, Healthy norms and Heart failure show what was stored."""

from dataclasses import replace

import pytest

from dashboard import views
from kinetics_core.errors import InputError
from kinetics_core.store.patients import Identity
from tests.made import MAN, case_of, recording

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
