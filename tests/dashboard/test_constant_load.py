"""The Constant load page, from a file to a printed and a saved result."""

import io
import json
import re
from dataclasses import replace
from datetime import date

import pytest
from PIL import Image

from dashboard.pages.constant_load.opening import open_on_constant_load
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.outputs.printing.letterhead import prepare_logo
from kinetics_core.patient import Patient
from kinetics_core.store.case import Source
from tests.conftest import shared_folder
from tests.pdf import words_of
from tests.step.made import made

ANONYMOUS = "Leave out identifying details"


def export(name="bout.csv", **response):
    return name, tidy_csv(made(**{"sd": 30, **response})).encode()


def shown_tau(app):
    return float(re.search(r"τ is ([\d.]+) s \(95% interval", app.text).group(1))


@pytest.fixture
def hand_over(app, monkeypatch):
    """Has the Patients page pass a test on, as the button of another page does."""

    def handed(*arguments):
        monkeypatch.setattr("dashboard.pages.patients.page.show", lambda: open_on_constant_load(*arguments))
        return app.open("patients").open("constant-load")

    return handed


def test_a_test_handed_over_keeps_its_corrected_details_and_onsets(hand_over):
    name, content = export(watts=None)
    source = Source(content, name)
    app = hand_over(source, replace(source.read(), patient=Patient(name="Corrected Name")))
    app.fill("Onsets", "240").press("Fit again")
    assert (app.title, shown_tau(app)) == ("Constant load", pytest.approx(30, abs=3))
    assert "estimated" not in app.text
    assert "Corrected" in app.download("Download PDF")[0]

    assert hand_over(source).widget("Onsets", "text_input").value == "240"
    hand_over(Source(export(seed=1)[1], name))
    assert app.widget("Onsets", "text_input").value == ""


@pytest.mark.parametrize(
    ("name", "words"),
    [("cyclist_1_d", "Phase II, from 1 on-transition: τ is"), ("switching_low_1", "Box-Jenkins, from the whole test")],
)
def test_real_tests_that_are_no_ramp_get_a_result(hand_over, name, words):
    app = hand_over(Source((shared_folder("clinic") / "other_protocols" / f"{name}.csv").read_bytes(), f"{name}.csv"))
    assert words in app.text
    app.assert_clean()


def test_settings_reach_the_fit_and_every_tab_draws(app):
    app.open("constant-load").upload(export(watts=None))
    assert "The onsets were estimated" in app.text
    app.fill("Onsets", "4:00").fill("Lower load (W)", "20").fill("Higher load (W)", "140")
    app.choose("Combine bouts", "stack").press("Fit again")
    assert "The onsets were estimated" not in app.text
    assert float(re.search(r"Gain ([\d.]+) mL/min/W", app.text).group(1)) == pytest.approx(10, abs=0.2)
    assert "stack the breaths" in app.text
    assert "Each error is taken on the same" in app.text and "NRMSE" not in app.text
    for tab, words in {
        "Each method": "Interpolated or smoothed points",
        "Averaging and phase I": "Best AICc",
        "Order and noise model": "[2 0], used",
        "What the terms mean": "63%",
    }.items():
        app.at.session_state["step-detail"] = tab
        assert words in app.run().text
        app.assert_clean()


def test_a_corrected_date_reaches_the_saved_and_the_downloaded_pdf(hand_over):
    name, content = export()
    source = Source(content, name)
    app = hand_over(source, replace(source.read(), tested_on=date(2024, 1, 3)))
    app.press("Save to a patient").fill("Name", "*Test* <b>person</b>").fill("Test date", "").press("Save the result")
    assert "needs its date" in app.text
    app.fill("Test date", "2024-03-01").press("Save the result")
    assert "Saved to *Test* <b>person</b>" in app.text

    (patient,) = app.store.patients.search()
    (saved,) = app.store.step_results.of_patient(patient.id)
    assert (saved.tested_on, f"τ is {shown_tau(app)} s" in saved.summary) == (date(2024, 3, 1), True)
    for pdf in (saved.pdf, app.download("Download PDF")[1]):
        assert "tested 2024-03-01" in words_of(pdf)


def test_leaving_out_names_outlasts_a_new_fit_another_page_and_another_file(app):
    app.open("constant-load").upload(export("Doe.csv")).tick(ANONYMOUS)
    app.fill("Onsets", "240").press("Fit again").open("cohort").open("constant-load")
    assert app.widget(ANONYMOUS, "toggle").value
    app.upload(export("Doe 2.csv", seed=1))
    assert "from 2 on-transitions" in app.text
    assert b"Doe" not in app.download("JSON")[1]
    app.tick(ANONYMOUS, False).run()
    assert b"Doe" in app.download("JSON")[1]
    app.tick(ANONYMOUS).press("Start again").upload(export("Doe 3.csv"))
    assert b"Doe" not in app.download("JSON")[1]


def test_settings_outlast_adding_and_removing_a_file(app):
    app.open("constant-load").upload(export("first.csv"))
    app.fill("Onsets", "240,5").choose("Combine bouts", "stack").press("Fit again")
    app.upload(("scan.pdf", b"%PDF-1.4"), export("second.csv", seed=1))
    assert "τ is" not in app.text
    document = json.loads(app.press("Remove", nth=1).download("JSON")[1])
    assert (document["files"], document["options"]["combine"]) == (["first.csv", "second.csv"], "stack")
    assert document["transitions"][0]["onset_s"] == 240.5
    document = json.loads(app.press("Remove", nth=0).download("JSON")[1])
    assert [(each["file"], each["source"]) for each in document["transitions"]] == [("second.csv", "work_rate")]


def test_a_second_save_goes_to_the_same_patient_and_a_logo_is_no_hindrance(app):
    picture = io.BytesIO()
    Image.new("RGB", (60, 20), "red").save(picture, "PNG")
    app.open("constant-load").store.settings.set(logo=prepare_logo(picture.getvalue()))
    app.upload(export()).press("Save to a patient").fill("Name", "Ann Example").fill("Test date", "2024-03-01")
    app.press("Save the result").upload(export("more.csv", seed=1))
    assert "Ann" not in words_of(app.download("Download PDF")[1])  # nobody has yet said that the new file is hers
    app.press("Save to a patient").press("Save the result")
    (patient,) = app.store.patients.search()
    assert ["Ann Example" in words_of(each.pdf) for each in app.store.step_results.of_patient(patient.id)] == [True] * 2


def test_a_result_that_is_deleted_can_be_saved_again(app):
    app.open("constant-load").upload(export()).press("Save to a patient").fill("Name", "Ann Example")
    assert app.fill("Test date", "2024-03-01").press("Save the result").widget("Saved", "button").disabled
    app.open("patients").press("Record").tick("Yes, delete the result above (2024-03-01) and its files, for good")
    assert not app.press("Delete the result").open("constant-load").widget("Save to a patient", "button").disabled


def test_a_test_without_a_step_and_bad_settings_get_a_sentence(app):
    app.open("constant-load").upload(export(amplitude=0, watts=None))
    assert "No step up to a constant load was found" in app.text
    for onsets, words in (("soon", "The onsets can't be read"), ("9000", "lies outside"), ("240", "no τ")):
        assert words in app.fill("Onsets", onsets).press("Fit again").text
    app.assert_clean()


def test_an_example_is_labelled_as_simulated(app):
    app.open("constant-load").press("Three heavy bouts")
    assert "Simulated" in app.text and "A slow component reaches" in app.text
    assert "No file at hand?" in app.press("Start again").text


def test_a_further_file_of_someone_else_is_pointed_out_and_saved_only_once_confirmed(app):
    files = [
        (f"{sex}.csv", f"Sex,{sex}\n\n".encode() + export(seed=seed)[1]) for seed, sex in enumerate(["male", "female"])
    ]
    assert "The files disagree on sex" in app.open("constant-load").upload(*files).text
    app.press("Save to a patient").fill("Name", "Ann Example").fill("Test date", "2024-03-01").press("Save the result")
    assert "confirm that they are of one person" in app.text and not app.store.patients.search()
    assert "Saved to" in app.tick("I have checked: it is the same person").press("Save the result").text
