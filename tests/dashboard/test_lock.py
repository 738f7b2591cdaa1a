from types import SimpleNamespace

import pytest

from dashboard import lock
from dashboard.navigation import SECTIONS
from tests.dashboard.app import App
from tests.store.filling import save

WORDS, LOCKED = "three plain words", "CPET Kinetics is locked"


@pytest.fixture
def saved(app, monkeypatch):
    monkeypatch.setattr("kinetics_core.store.passphrase._COST", (16, 1, 1))
    monkeypatch.setattr("kinetics_core.store.passphrase._FIRST_DELAY_S", 0)
    app.store.passphrase.set(WORDS, idle_minutes=5)
    return save(app.store)


def unlocked(app, words=WORDS):
    return app.fill("Passphrase", words).press("Unlock")


def test_every_address_is_locked_and_unlocking_shows_what_was_asked_for(app, saved):
    for address in (address for section in SECTIONS.values() for address in section):
        assert app.open(address, test=saved.id).title == LOCKED
        assert [each.label for each in app.at.button] == ["Unlock"] and "Anna" not in app.text
    assert "not the passphrase" in unlocked(app.open("norms"), "a wrong guess").text
    assert unlocked(app).title == "Healthy norms" and "Anna" in app.text
    assert App().open().title == LOCKED


def test_the_button_locks_every_tab_and_closes_an_open_dialog(app, saved):
    other = unlocked(App().open()).press("Record")
    assert unlocked(app.open()).press("Lock").title == LOCKED
    other.widget("Name", "text_input", nth=0).set_value("Changed")
    other.press("Save changes")
    assert other.title == LOCKED and app.store.tests.get(saved.id) == saved


def test_it_locks_after_the_idle_time_and_each_use_starts_that_anew(app, saved, monkeypatch):
    clock = SimpleNamespace(now=0, time=lambda: clock.now)
    monkeypatch.setattr(lock, "time", clock)
    unlocked(app.open())
    for seconds, title in ((299, "Patients"), (299, "Patients"), (300, LOCKED), (1, LOCKED)):
        clock.now += seconds
        assert app.run().title == title


def test_removing_it_needs_it_and_setting_it_needs_it_twice(app, saved):
    unlocked(app.open("settings")).choose("Section", "Passphrase")
    app.fill("Present passphrase", "a wrong guess").press("Remove the passphrase")
    assert app.store.passphrase.is_set
    app.fill("Present passphrase", WORDS).press("Remove the passphrase")
    other = App().open()
    assert other.title == "Patients"
    app.fill("New passphrase", "other words").fill("New passphrase, again", "other wordz").press("Set the passphrase")
    assert "differ" in app.text and not app.store.passphrase.is_set
    app.fill("New passphrase", "other words").fill("New passphrase, again", "other words").press("Set the passphrase")
    assert (app.title, other.run().title) == ("Settings", LOCKED)
