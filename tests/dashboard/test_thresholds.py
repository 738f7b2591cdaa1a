"""The Thresholds and Ventilation tabs. Moves with the mouse are tested in a browser."""

import re

import numpy as np

from tests.made import case_of, recording, with_channels

VT1_FIELD = "First threshold (VT1), as V̇O₂ in mL/min"


def open_tab(app, name, source):
    app.at.session_state["detail"] = name
    return app.open("review", case=case_of(source))


def press(app, name, label):
    """AppTest forgets which tab is open."""
    app.at.session_state["detail"] = app.at.session_state["adjusted-part"] = name
    return app.press(label)


def open_editor(app, source):
    return press(open_tab(app, "Thresholds", source), "Thresholds", "Move or confirm the thresholds")


def test_a_suggestion_is_confirmed_with_one_button_and_reset_with_another(app):
    open_editor(app, recording(end_rer=0.98))
    suggested = app.view.analysis.estimates["vt1"]
    assert suggested.status == "caution" and app.widget(VT1_FIELD, "text_input").placeholder.startswith("Suggested")
    assert app.widget("Respiratory compensation, as V̇O₂ in mL/min", "text_input").placeholder == "Not found"
    press(app, "Thresholds", "Confirm VT1").assert_clean()
    confirmed = app.view.analysis.estimates["vt1"]
    assert (confirmed.value, confirmed.status) == (round(suggested.value), "ok")
    assert "Confirmed by the physician" in app.text
    assert press(app, "Thresholds", "Reset VT1").view.analysis.estimates["vt1"] == suggested


def test_a_threshold_is_typed(app):
    open_editor(app, recording())
    assert app.widget(VT1_FIELD, "text_input").placeholder.startswith("Found automatically")
    press(app.fill(VT1_FIELD, "1500"), "Thresholds", "Move thresholds")
    assert app.view.case.corrections.vt1 == 1500 and "1500 mL/min" in app.text
    assert "enter 1400" in press(app.fill(VT1_FIELD, "1.4"), "Thresholds", "Move thresholds").text
    assert press(app, "Thresholds", "Reset VT1").widget(VT1_FIELD, "text_input").value == ""


def test_a_proposed_oscillation_is_dismissed_or_confirmed(app):
    source = recording()
    open_tab(app, "Ventilation", with_channels(source, ve=source.channels["ve"] + 4000 * np.sin(source.time / 10)))
    assert re.search(r"cycles of about 6[234] s and (7\.9|8\.0) L/min", app.text)
    for label, state in (
        ("Dismiss oscillation", "dismissed"),
        ("Undo this decision", "possible"),
        ("Confirm oscillation", "confirmed"),
    ):
        assert press(app, "Ventilation", label).view.analysis.oscillatory_ventilation == state


def test_a_file_with_oxygen_alone_gets_reasons_in_place_of_plots(app):
    source = recording()
    bare = with_channels(source, **dict.fromkeys(set(source.channels) - {"vo2", "work_rate"}))
    for name, said in (("Thresholds", "no V̇CO₂"), ("Ventilation", "no ventilation"), ("Nine-panel plot", "not hold")):
        assert said in open_tab(app, name, bare).text
        app.assert_clean()
