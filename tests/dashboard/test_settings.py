from dataclasses import replace
from datetime import date

from dashboard.pages.settings.page import SECTIONS
from kinetics_core.files.hints import ReadHints
from kinetics_core.norms.reference_file import parse_reference
from tests.dashboard.test_reference_builder import VERSION_1
from tests.made import MAN
from tests.store.filling import another_case


def section(app, title):
    return app.open("settings").choose("Section", title)


def test_each_section_opens_alone(app):
    for title in SECTIONS:
        section(app, title).assert_clean()
        assert [each.value for each in app.at.subheader if each.value in SECTIONS] == [title]


def test_a_saved_reference_is_switched_on_and_off(app):
    app.store.references.add(parse_reference(VERSION_1))
    section(app, "Norms").tick("Switched on")
    assert len(app.store.references.switched_on()) == 1
    app.tick("Switched on", False)
    assert not app.store.references.switched_on()


def test_the_limits_for_surgery_reach_the_report_and_a_slip_is_refused(app):
    label = "Peak V̇O₂ under (mL/kg/min)"
    assert "between 5 and 35" in section(app, "Limits for surgery").fill(label, "150").press("Save the limits").text
    app.fill(label, "34,5").press("Save the limits")
    case, _ = another_case(details=replace(MAN, question="preoperative"))  # a peak of about 30 mL/kg/min
    (peak,) = (item for item in app.open("review", case=case).view.report.question.items if item.id == "peak_vo2")
    assert peak.met and "34.5" in peak.text


def test_daily_backups_start_at_once_and_the_last_good_one_is_shown(app, tmp_path):
    (tmp_path / "daily").mkdir()
    assert "No backup is on record" in section(app, "Backups").text
    app.fill("A folder for daily backups, best on another disk", str(tmp_path / "daily")).press("Back up daily")
    assert f"last good backup is of {date.today()}" in app.text and len(list((tmp_path / "daily").iterdir())) == 1
    app.choose("Section", "Watched folder").fill("The folder's whole path", str(tmp_path / "daily"))
    assert "folders that lie apart" in app.press("Watch this folder").text


def test_one_answer_about_columns_is_forgotten_and_the_other_stays(app):
    app.store.settings.remember_answer("a", ReadHints({"vo2": "Happi"}))
    app.store.settings.remember_answer("b", ReadHints(units={"vo2": "L/min"}))
    assert "is “Happi”" in section(app, "Column answers").text and "is in L/min" in app.text
    app.press("Forget", nth=0)
    assert list(app.store.settings.answers()) == ["b"] and "Happi" not in app.text
