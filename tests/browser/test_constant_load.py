"""The Constant load page, from a file to a printed and a saved result."""

import json
import re

import pytest

from kinetics_core.store.store import Store
from tests.pdf import words_of


def shown_tau(tab):
    return float(re.search(r"τ is ([\d.]+) s \(95% interval", tab.text).group(1))


def open_settings(tab):
    if not tab.page.get_by_role("button", name="Fit again").is_visible():
        tab.page.get_by_text("Onsets, bouts and fitting").click()
    return tab.settle()


def test_the_real_three_bouts_go_to_a_printed_result(new_tab, corpus):
    tab = new_tab().open("constant-load").upload(corpus / "cosmed_quark_three_bouts.xlsx")
    tab.sees("from 3 on-transitions").sees("The onsets were estimated")
    open_settings(tab).fill("Onsets", "6:00, 1080, 30:00").fill("Lower load (W)", "20").fill("Higher load (W)", "220")
    tab.press("Fit again").sees("mL/min/W")
    assert "The onsets were estimated" not in tab.text
    assert shown_tau(tab) == pytest.approx(20.2, abs=0.5)  # an independent fit to the 1-s average

    _, pdf = tab.download("Download PDF")
    printed = words_of(pdf)
    assert f"τ is {shown_tau(tab)} s" in printed
    assert "Box-Jenkins" in printed
    document = json.loads(tab.download("JSON")[1])
    assert [each["onset_s"] for each in document["transitions"]] == [360, 1080, 1800]
    assert len(document["fits"]) == 7

    for name, text in [
        ("Each method", "Autocorrelation"),
        ("Averaging and phase I", "Best AICc"),
        ("Order and noise model", "[2 0], used"),
        ("What the terms mean", "63%"),
    ]:
        tab.page.get_by_role("tab", name=name).click()
        tab.sees(text).assert_clean()


def test_a_simulated_result_outlasts_a_page_change_and_is_saved(new_tab, server):
    tab = new_tab().open("constant-load").press("Three heavy bouts").sees("A slow component reaches")
    tab.visit("Patients").visit("Constant load").sees("A slow component reaches")
    tab.press("Save to a patient").fill("Name", "*Test* <b>person</b>").press("Save the result").sees("needs its date")
    tab.fill("Test date", "2024-03-01").press("Save the result").sees("Saved to *Test* <b>person</b>").assert_clean()

    store = Store(server.data)
    (patient,) = store.patients.search()
    (saved,) = store.step_results.of_patient(patient.id)
    assert patient.simulated
    assert f"τ is {shown_tau(tab)} s" in saved.summary
    assert saved.pdf.startswith(b"%PDF")


def test_a_test_without_a_step_and_bad_settings_get_a_sentence(new_tab, tmp_path):
    flat = tmp_path / "flat.csv"
    flat.write_text("time_s,vo2_ml_min\n" + "".join(f"{3 * row},{900 + row * 37 % 50}\n" for row in range(200)))
    tab = new_tab().open("constant-load").upload(flat).sees("No step up to a constant load was found")
    open_settings(tab).fill("Onsets", "soon").press("Fit again").sees("The onsets can't be read")
    tab.fill("Onsets", "9000").press("Fit again").sees("lies outside")
    tab.fill("Onsets", "240").press("Fit again").sees("no τ").assert_clean()
    tab.press("Start again").press("A pseudo-random load").sees("Box-Jenkins, from the whole test").assert_clean()
