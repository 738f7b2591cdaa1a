"""The Report page: one set of words in every output, versions, signing and the outbox."""

import json
from datetime import date
from io import BytesIO

import pytest

from dashboard import state
from kinetics_core import InputError
from kinetics_core.store.case import Source
from kinetics_core.store.people.duplicates import merge
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.reports.outbox import OutboxSettings
from tests.dashboard.app import App
from tests.pdf import words_of
from tests.store.filling import WITH_HEIGHT, amended, backup_of, corrected, save, signed
from tests.store.sending import Engine, real
from tests.store.staff import add_staff

OFFER = "Today's methods or settings would say something else"
COMMENT = "Physician's comment"
pytestmark = pytest.mark.usefixtures("no_preview")


def box(app, label):
    return app.widget(label, "text_area").value


def labels(app, kind):
    return [each.label for each in app.at.get(kind)]


def offered(app):
    return any(getattr(each, "label", None) == OFFER for each in app.at)


def as_json(app):
    return json.loads(app.download("JSON")[1])


def test_every_output_has_the_same_words_with_their_tabs(app):
    app.open("report", test=save(app.store).id).fill("Conclusion", "Fit.").fill(COMMENT, "Bisoprolol\t5\t1-0-1")
    assert as_json(app)["physician"] == {"conclusion": "Fit.", "comment": "Bisoprolol\t5\t1-0-1"}
    assert "Fit.\nComment: Bisoprolol\t5\t1-0-1" in app.at.code[0].value
    assert b"Fit.,Bisoprolol\t5\t1-0-1" in app.download("CSV")[1]
    assert all(words in app.download("HL7 v2.5")[1] for words in (b"Fit.", b"Bisoprolol"))
    in_pdf = words_of(app.download("Download PDF")[1])
    assert "Fit." in in_pdf and "Bisoprolol 5 1-0-1" in in_pdf
    assert "edited by the physician Fit." in app.open("review").text


def test_a_conclusion_that_is_refused_leaves_its_box_and_is_not_lost(app):
    id = save(app.store).id
    app.open("report", test=id)
    App().open("report", test=id).fill("Conclusion", "Theirs.")
    app.fill("Conclusion", "Mine.").run()
    assert (box(app, "Conclusion"), box(app, "Conclusion, not kept")) == ("Theirs.", "Mine.")
    assert "was not kept, and is not in the report" in app.text and as_json(app)["physician"]["conclusion"] == "Theirs."
    app.press("Keep this conclusion")
    assert box(app, "Conclusion") == app.view.report.shown_conclusion == "Mine." and "not kept" not in app.text

    assert "shorten it to 1000" in app.fill("Conclusion", "x" * 1001).text
    assert (box(app, "Conclusion"), box(app, "Conclusion, not kept")) == ("Mine.", "x" * 1001)
    assert "not kept" not in app.press("Discard this conclusion").text


def test_a_comment_for_a_report_that_was_signed_meanwhile_is_handed_back(app):
    saved = save(app.store)
    app.open("report", test=saved.id)
    signed(app.store, saved)
    assert "This report is signed" in app.fill(COMMENT, "Late").text and box(app, f"{COMMENT}, not kept") == "Late"


def test_an_overtaken_conclusion_is_neither_printed_nor_signed_until_it_is_confirmed(app):
    app.open("report", test=save(app.store).id).fill("Conclusion", "Fit.")
    corrected(app.store, app.view.saved, mass_kg=100)
    with pytest.raises(AssertionError, match="No download began"):  # the button was drawn before the change
        app.download("Download PDF")
    assert all(app.widget(label, "button").disabled for label in ("Download PDF", "JSON", "FHIR R4", "Sign"))
    assert not app.at.code
    assert "Fit." in words_of(app.press("My wording still holds").download("Download PDF")[1])
    assert app.view.saved.version.number == 2


def test_other_settings_are_offered_and_taking_them_keeps_both_versions(app):
    def predicted():
        return as_json(app)["parameters"]["vo2_peak"]["predicted"]

    app.open("report", test=save(app.store, details=WITH_HEIGHT).id)
    stored = predicted()
    assert not offered(app) and not any(each.label == "Version" for each in app.at.selectbox)
    app.store.settings.set(predicted="friend2018")
    app.fill(COMMENT, "Seen")
    assert predicted() == stored and offered(app) and "Equation for predicted peak V̇O₂ Wasserman" in app.text
    assert offered(app.open("review"))
    app.press("Make a new version").open("report")
    assert predicted() != stored and not offered(app) and box(app, COMMENT) == "Seen"
    assert "which version 2 has replaced" in app.choose("Version", 1).text and predicted() == stored
    assert not app.at.text_area and app.download("Download PDF")[1].startswith(b"%PDF")


@pytest.mark.parametrize("equation", ["wasserman", "friend2018"])
def test_a_correction_says_so_if_it_brings_in_other_settings(app, equation):
    app.open("report", test=save(app.store, details=WITH_HEIGHT).id)
    app.store.settings.set(predicted=equation)
    app.press("Edit details").fill("Body mass (kg)", "70").press("Apply")
    other = equation != "wasserman"
    assert ("also has today's methods and settings" in app.text) == other == app.view.saved.version.other_methods


@pytest.mark.parametrize("page", ["review", "norms", "heart-failure", "follow-up", "report"])
def test_a_saved_test_opens_though_its_file_can_no_longer_be_analysed(app, monkeypatch, page):
    def refuse(*_):
        raise InputError("This file can't be read.")

    saved = save(app.store, save(app.store, tested_on=date(2024, 1, 1)).patient.id, 1)
    state.forget_deleted()
    monkeypatch.setattr(Source, "read", refuse)
    assert "This file can't be read" not in app.open(page, test=saved.id).text and "Anna Müller" in app.text
    if page == "review":
        assert saved.report.conclusion in app.text
    if page == "report":
        assert "as it was stored" in app.text
        assert "Seen" in words_of(app.fill(COMMENT, "Seen").download("Download PDF")[1])


def test_one_person_signs_with_a_name_that_is_remembered_and_amends(app):
    first, second = save(app.store), save(app.store, Identity("Berta"), 1)
    app.open("report", test=first.id)
    assert "Mark as prepared" not in labels(app, "button")
    assert "enter yours" in app.press("Sign").press("Sign the report").text
    assert "Signed by Dr Zoë on" in app.fill("Your name", "Dr Zoë").press("Sign the report").text
    pdf = app.download("Download PDF")[1]
    app.store.settings.set(clinic="Another letterhead")
    assert app.download("Download PDF")[1] == pdf == app.store.signing.pdf(first.id, 1) and not app.at.text_area
    assert "Dr Zoë" not in words_of(app.tick("Leave out identifying details").download("Download PDF")[1])
    app.tick("Leave out identifying details", False)

    assert "without a reason" in app.press("Amend").press("Open the amendment").text
    assert "This amends version 1" in app.fill("Reason", "ECG added").press("Open the amendment").text
    assert "Signed by Dr Zoë" in app.press("Drop the amendment").press("Go back to the signed report").text
    assert app.open("report", test=second.id).press("Sign").widget("Your name", "text_input").value == "Dr Zoë"


def test_signing_is_refused_after_a_change_at_another_desk(app):
    saved = save(app.store)
    app.open("report", test=saved.id).press("Sign").fill("Your name", "Dr Zoë")
    corrected(app.store, saved, mass_kg=100)
    assert "so it was not signed" in app.press("Sign the report").text and not app.view.is_signed


def test_a_technician_prepares_and_is_offered_no_signing(app):
    id = save(app.store).id
    add_staff(app.store)
    app.open("report", test=id).sign_in("tech")
    assert "Sign" not in labels(app, "button")
    assert "Prepared by Test Technician" in app.press("Mark as prepared").text


def test_a_report_waits_visibly_for_the_outbox_and_goes_when_it_is_back(app, tmp_path):
    folder = tmp_path / "outbox"
    app.open("settings").choose("Section", "Outbox").fill("The folder's whole path", str(folder))
    assert "can't be read" in app.press("Save the outbox").text
    folder.mkdir()
    app.fill("The folder's whole path", str(folder)).fill("Receiving facility", "WARD7").press("Save the outbox")
    folder.rmdir()
    app.open("report", test=save(app.store, simulated=False).id).press("Sign").fill("Your name", "Dr Zoë")
    assert "Version 1 waits for the outbox" in app.press("Sign the report").text
    assert "yet to send 1 signed report" in app.open().text
    folder.mkdir()
    app.store.outbox.send_waiting()
    assert "It went to the outbox" in app.open("report").text and "yet to send" not in app.open().text
    (file,) = folder.iterdir()
    assert file.read_bytes() == app.open("report").download("HL7 v2.5")[1] and b"|WARD7|" in file.read_bytes()


def test_the_signer_is_told_beforehand_that_a_report_will_not_go(app, tmp_path):
    (tmp_path / "outbox").mkdir()
    app.store.outbox.set_up(OutboxSettings(str(tmp_path / "outbox")))
    saved = save(app.store, Identity("Berta"), simulated=False)
    assert "Without a record number" in app.open("report", test=saved.id).press("Sign").text


def test_the_signer_is_told_that_the_first_report_stands_under_another_record_number(app):
    test, kept = amended(app.store, signed(app.store, real(app.store))), real(app.store, 1)
    assert "under the record number" not in app.open("report", test=test.id).press("Sign").text
    merge(app.store.database, app.store.patients.get(test.patient.id), app.store.patients.get(kept.patient.id))
    assert "Version 1 was signed under the record number R0" in App().open("report", test=test.id).press("Sign").text


def test_after_a_restore_the_pages_show_what_is_held_and_what_was_set_aside(app, tmp_path):
    engine, test = Engine(app.store, tmp_path / "outbox"), signed(app.store, real(app.store))
    backup = backup_of(app.store)
    signed(app.store, amended(app.store, test))
    app.store.restore(BytesIO(backup))
    assert "A backup was restored on" in app.open().press("Record").text
    app.store.tests.delete(app.store.tests.get(test.id), "Wrong patient")
    app.store.restore(BytesIO(backup))
    assert "It is held" in app.open("settings").choose("Section", "Outbox").text
    assert "It is held" not in app.press("Don't send it").text and engine.take() == []


def test_deleting_a_signed_test_asks_why_and_leaves_its_report(app):
    test = signed(app.store, save(app.store))
    app.open().press("Record").tick("Yes, delete this test and its file, for good").press("Delete the test")
    assert "without a reason" in app.text
    app.widget("Reason", "text_input").set_value("Wrong patient")
    app.press("Delete the test").press("Record")
    assert app.store.tests.get(test.id) is None and "The test was deleted on" in app.text
    assert app.download("The withdrawn PDF")[1].startswith(b"%PDF of Anna")
