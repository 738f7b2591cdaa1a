from dataclasses import replace
from types import SimpleNamespace

import pytest

from dashboard import handover, lock, views
from dashboard.navigation import SECTIONS
from dashboard.state import store
from kinetics_core.store.access import accounts
from tests.dashboard.app import App
from tests.store.filling import another_case, export, save
from tests.store.staff import PASSWORD, QUICK_HASHER, add_staff

WORDS, LOCKED, SIGN_IN = "three plain words", "CPET Kinetics is locked", "Sign in to CPET Kinetics"
ADDRESSES = [address for section in SECTIONS.values() for address in section]


@pytest.fixture
def saved(app, monkeypatch):
    monkeypatch.setattr("kinetics_core.store.access.passphrase._COST", (16, 1, 1))
    monkeypatch.setattr("kinetics_core.store.access.secrets_file._FIRST_DELAY_S", 0)
    monkeypatch.setattr(accounts, "_HASHER", QUICK_HASHER)
    app.store.passphrase.set(WORDS, idle_minutes=5)
    return save(app.store)


@pytest.fixture
def staffed(app, saved):
    add_staff(app.store)
    return saved


def unlocked(app, words=WORDS):
    return app.fill("Passphrase", words).press("Unlock")


def tab_of(app):
    return app.at.session_state[lock.TAB]


def test_every_address_is_locked_and_unlocking_shows_what_was_asked_for(app, saved):
    for address in ADDRESSES:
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


def test_a_callback_of_a_locked_tab_changes_nothing_and_its_text_is_given_back(app, saved):
    unlocked(app.open("report", test=saved.id))
    lock.lock_every_tab()
    app.run(app.widget("Physician's comment", "text_area").set_value("Typed too late"))
    assert app.title == LOCKED and "too late" not in app.text and app.store.tests.get(saved.id) == saved
    assert unlocked(app).widget("Physician's comment, not kept", "text_area").value == "Typed too late"


def test_a_callback_of_a_locked_tab_leaves_its_cohort_as_it_was(app, saved):
    unlocked(app.open("cohort")).upload(("a.csv", export())).press("Analyse")
    lock.lock_every_tab()
    assert "1 without a group" in unlocked(app.press("Patient")).text


def test_code_that_runs_for_no_open_tab_gets_no_store_and_changes_no_draft(app):
    draft = views.view_of(views.new_draft(another_case()[0]))
    app.store.passphrase.set(WORDS)
    for attempt in (store, lambda: draft.analysis, lambda: views.view_of(draft.id)):
        with pytest.raises(lock.Locked):
            attempt()
    with pytest.raises(lock.Locked):
        views.change(draft, replace(draft.case, comment="Changed"))


def test_a_download_waits_only_for_an_open_tab_and_answers_once(app, saved):
    tab, file = tab_of(unlocked(app.open())), handover.File("name", "text/plain", b"Anna")
    first, second = handover.offer(tab, file), handover.offer(tab, file)
    assert [handover.collect(first), handover.collect(first)] == [file, None]
    app.press("Lock")
    assert handover.collect(second) is None


@pytest.mark.parametrize("with_accounts", [False, True])
def test_it_locks_after_the_idle_time_which_only_a_person_starts_anew(app, saved, monkeypatch, with_accounts):
    clock = SimpleNamespace(now=0, time=lambda: clock.now)
    monkeypatch.setattr(lock, "time", clock)
    if with_accounts:
        add_staff(app.store)
        app.store.accounts.set_idle_minutes(5)
    app.open().sign_in("doc") if with_accounts else unlocked(app.open())
    for seconds, acts, is_open in ((299, True, True), (299, False, True), (1, True, False)):
        clock.now += seconds
        if acts:
            lock.note_activity(tab_of(app).visit.token)
        assert (app.run().title == "Patients") == is_open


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


def test_the_only_physician_switches_accounts_on_and_adds_a_technician(app, saved):
    other = unlocked(App().open())
    unlocked(app.open("settings")).choose("Section", "Accounts")
    app.fill("User name", "doc").fill("Full name", "Dr <b>").tick("I am a physician")
    app.fill("New password", PASSWORD).fill("New password, again", PASSWORD).press("Switch accounts on")
    assert "Dr <b>, physician and administrator" in app.text and other.run().title == SIGN_IN
    app.fill("User name", "tech").fill("Full name", "Technician").tick(app.at.checkbox[0].label)
    for label in ("New password", "New password, again"):
        app.widget(label, "text_input", nth=0).set_value(WORDS)
    assert "can now sign in as tech" in app.press("Add the account").text
    assert other.sign_in("tech", WORDS).title == "Choose your own password" and tab_of(other).actor() is None
    other.fill("Present password", WORDS).fill("New password", PASSWORD).fill("New password, again", PASSWORD)
    assert other.press("Change my password").title == "Patients" and "Anna" in other.text
    assert "Only an administrator" in other.open("settings").choose("Section", "Access log").text


def test_each_desk_has_its_own_patient_and_the_next_person_finds_nothing_of_the_last(app, staffed):
    doc, tech = app.open("norms", test=staffed.id).sign_in("doc"), App().open("norms", demo="nyha2").sign_in("tech")
    assert "Anna" in doc.run().text and "Anna" not in tech.text
    doc.at.session_state["some-work"] = "Anna"
    lock.lock_every_tab()
    assert "Anna" in doc.run().sign_in("doc").text and "some-work" in doc.at.session_state
    lock.lock_every_tab()
    assert "Anna" not in doc.run().sign_in("tech").text and "some-work" not in doc.at.session_state
    assert [line.login for line in app.store.log.search("opened anna")] == ["doc", "doc"]


def test_a_change_of_the_account_holds_at_once(app, staffed):
    app.open().sign_in("doc")
    app.store.accounts.update("doc", "Name", ["technician"], disabled=False)
    assert not tab_of(app).actor().may("sign")
    app.store.accounts.set_password("doc", WORDS)
    assert app.run().title == SIGN_IN and app.sign_in("doc", WORDS).title == "Patients"
    for disabled in (True, False):
        app.store.accounts.update("doc", "Name", ["technician"], disabled)
    for address in ADDRESSES:
        assert app.open(address, test=staffed.id).title == SIGN_IN and "Anna" not in app.text


def test_without_accounts_the_passphrase_holds_again_but_other_desks_get_nothing(app, staffed, monkeypatch):
    app.open().sign_in("doc").store.accounts.switch_off()
    assert app.run().title == LOCKED and unlocked(app).title == "Patients"
    monkeypatch.setattr(lock, "serves_other_desks", True)
    app.store.passphrase.remove()
    assert app.run().title == SIGN_IN and "There are no accounts" in app.text


def test_an_administrator_searches_and_exports_the_log(app, staffed):
    App().open("norms", test=staffed.id).sign_in("tech").press("Sign out")
    app.open("settings").sign_in("admin").choose("Section", "Access log").fill("Search the log", "müller technician")
    assert "Opened" in app.text and "Signed out" not in app.text
    _, content = app.download("Export these lines")
    header, row = content.decode("utf-8-sig").splitlines()
    assert header.startswith("time,user_name") and ",tech,Test Technician,opened," in row and staffed.id in row
    assert app.store.log.search(most=1)[0].detail == "access log"
