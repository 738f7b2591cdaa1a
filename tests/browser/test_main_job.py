import json
import re
import socket
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from dashboard.navigation import SECTIONS
from dashboard.views import demo_id
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.parameters import PARAMETERS
from kinetics_core.simulate.demos import DEMOS
from tests.made import recording
from tests.pdf import pages_of, squeezed
from tests.ramp.test_real_files import TOLERANCES

CLINIC, RESEARCH, LABORATORY = ([title for _, title, _ in section.values()] for section in SECTIONS.values())
TABS = (
    "On-kinetics",
    "Ramp kinetics",
    "Off-kinetics",
    "Thresholds",
    "Ventilation",
    "Nine-panel plot",
    "Test quality",
    "What was read",
)


def file(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def open_tab(tab, name):
    tab.page.get_by_role("tab", name=name).click()
    return tab.settle()


def test_from_a_real_export_to_a_pdf_that_agrees_with_the_page_and_the_json(tab, corpus):
    name = "cosmed_omnia_treadmill.xlsx"
    tab.upload(corpus / name).shows_page("Test review").sees("Enter age, sex and body mass")
    tab.fill("Age (years)", "31").choose("Sex", "Male").fill("Body mass (kg)", "72").press("Use these")
    tab.sees("vs healthy peers")
    tab.page.reload()
    tab.shows_page("Test review").sees("31 y · male · 72 kg")
    ids = ("vo2_peak", "vo2_peak_per_kg", "off_slope", "off_reduction_60", "off_reduction_120", "tau_off")
    on_page = {id: tab.page.locator(f"tr[data-parameter={id}]").first.inner_text() for id in ids}
    for detail in TABS:
        open_tab(tab, detail).assert_clean()
    for title in CLINIC:
        tab.visit(title).sees("31 y · male · 72 kg").assert_clean()
    in_pdf = "".join(pages_of(tab.download("Download PDF")[1]))
    results = json.loads(tab.download("JSON")[1])["parameters"]
    expected = json.loads((corpus / "expected.json").read_text(encoding="utf-8"))[name]["parameters"]
    for id in ids:
        value, z, unit = results[id]["value"], results[id]["z"], results[id]["unit"]
        assert value == pytest.approx(expected.get(id, expected["vo2_peak"] / 72), **TOLERANCES.get(id, {"rel": 0.02}))
        shown = f"{value:.{PARAMETERS[id].decimals}f}{unit}".replace("-", "−")
        row = re.escape(shown) + r".{1,30}?" + ("" if z is None else re.escape(f"z{z:+.1f}".replace("-", "−")))
        assert re.search(row, squeezed(on_page[id])) and re.search(row, in_pdf), id


def test_every_page_for_each_demo_patient(tab):
    for title in (*CLINIC, *RESEARCH, *LABORATORY):
        tab.visit(title).assert_clean()
    for name, demo in DEMOS.items():
        tab.visit("Patients").press(demo.title).shows_page("Test review")
        assert tab.page.url.endswith(demo_id(name))
        for detail in TABS if name in ("healthy", "nyha3") else ():
            open_tab(tab, detail).assert_clean()
        for title in (*CLINIC[1:], *RESEARCH):
            tab.visit(title).assert_clean()
            assert title in RESEARCH or "Simulated" in tab.text


def test_files_that_need_a_word_or_an_answer(new_tab, corpus):
    tab = new_tab().open()
    tab.upload(file("letter.txt", "Dear colleague,\nsee you soon."))
    expect(tab.page.get_by_role("alert")).to_have_count(1)
    tab.upload(corpus / "vyntus_short.txt").sees("too short to analyse").assert_clean()
    tab.upload(corpus / "actes_measurements.csv").sees("18 rows joined the worklist")
    tab.press("Review").shows_page("Test review")

    def unnamed(**truth):
        rows = (line.split(",")[:3] for line in tidy_csv(recording(**truth)).splitlines()[1:])
        return file("own.csv", "time,Sensor A,Sensor B\n" + "\n".join(map(",".join, rows)))

    tab.visit("Patients").press("Discard all").press("Discard for good")
    tab.upload(unnamed()).choose("V̇O₂: column", "Sensor A").press("Read the file")
    tab.shows_page("Test review").sees("Peak V̇O₂ is 2361 mL/min")
    new_tab().open().upload(unnamed(end_vo2=2000)).shows_page("Test review").sees("Peak V̇O₂ is 197").assert_clean()


def test_the_keyboard_alone_reaches_a_result_and_corrects_it(tab):
    def tab_to(test):
        for _ in range(80):
            tab.page.keyboard.press("Tab")
            if tab.page.evaluate(f"(element => {test})(document.activeElement)"):
                return
        pytest.fail(f"Not reached: {test}")

    tab_to("element.innerText.trim() === 'Healthy'")
    tab.page.keyboard.press("Enter")
    tab.shows_page("Test review")
    tab_to("element.tagName === 'BUTTON' && element.innerText.endsWith('Adjust')")
    tab.page.keyboard.press("Enter")
    tab.sees("Adjust mode")
    tab_to("element.value === '16:00'")
    tab.page.keyboard.type("15:55\n")
    tab.sees("Entered by the user")
    tab_to("element.tagName === 'SUMMARY'")
    tab.page.keyboard.press("Enter")
    assert PARAMETERS["off_reduction_60"].explanation in tab.text


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_dashboard_listens_on_loopback_only(server):
    tables = [Path(f"/proc/net/{name}") for name in ("tcp", "tcp6")]
    rows = [
        line.split()
        for table in tables
        if table.exists()
        for line in table.read_text(encoding="utf-8").splitlines()[1:]
    ]
    listening = [row[1].split(":")[0] for row in rows if row[3] == "0A" and row[1].endswith(f":{server.port:04X}")]
    assert [socket.inet_ntoa(bytes.fromhex(each)[::-1]) for each in listening] == ["127.0.0.1"]
