"""Layouts that real carts use, in simulated files written from descriptions of them."""

import numpy as np
import pytest

from kinetics_core.files.reader import read, read_all
from tests.files.exports import BREATHS, TIME, VO2, assert_breaths, mmss, noted, phases, table, text, xlsx, zan


def vyaire(unit, scale, timed):
    rows = [["Time", "Speed", "Elev.", "HR", "V'O2", "V'O2/kg"], ["min", "km/h", "%", "1/min", unit, "(mL/min)/kg"]]
    rows.append([" 00:01", "-", "-", 71, "-", "-"])
    for number, (time, vo2) in enumerate(BREATHS):
        word = {0: "Rest", 10: "Test", 50: "Recovery"}.get(number)
        if word:
            rows.append([f" {mmss(time - 1)}" if timed else "", word])
        rows.append([f" {mmss(time)}", 4.5 * (10 <= number < 50), number // 10, 80 + number, vo2 / scale, vo2 / 80])
    return [*rows, [" 04:00", "-", "-", 99, "-", "-"]]


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize(("unit", "scale"), [("L/min", 1000), ("mL/min", 1)])
def test_vyaire(unit, scale, timed):
    details = [["Last Name:", "Simulated"], ["Gender:", "female", "Age:", "61 Years"], ["Weight:", "80.0 Kg"]]
    recording = read(xlsx(Patient=details, Data=vyaire(unit, scale, timed)))
    assert_breaths(recording)
    assert phases(recording) == [("rest", TIME[0] - timed), ("ramp", TIME[10] - timed), ("recovery", TIME[50] - timed)]
    assert (recording.patient.sex, recording.patient.age, recording.patient.mass_kg) == ("f", 61, 80)
    assert recording.ergometer == "treadmill"
    assert list(recording.channels) == ["vo2", "heart_rate", "speed", "grade"]
    assert recording.channels["speed"].max() == pytest.approx(1.25)
    assert noted(recording)["rows_without_vo2"] == {"rows": 2}


@pytest.mark.parametrize("finest_first", [False, True])
@pytest.mark.parametrize("pressure_header", [["Time", "SBP", "DBP"], ["Reading", "SBP", "DBP"]])
def test_stacked_tables_give_the_finest(pressure_header, finest_first):
    averages = [["5 s averages"], ["Time", "VO2"], *([mmss(t), 900 + t] for t in range(5, 190, 5)), []]
    pressures = [pressure_header, ["01:00", 120, 80], ["02:00", 150, 85], ["03:30", 170, 85], []]
    breaths = [["Breath by breath"], ["Time", "HR", "VO2"], *([mmss(t), 90, v] for t, v in BREATHS), []]
    first, last = (breaths, averages) if finest_first else (averages, breaths)
    recording = read(text([["Age", 58], [], *first, *pressures, *last]))
    assert_breaths(recording)
    assert recording.patient.age == 58


def test_breeze_events_in_the_time_column():
    rows = [["Time", "VO2", "VO2", "Work"], ["(min)", "(mL/kg/min)", "(mL/min)", "(Watts)"]]
    for number, (time, vo2) in enumerate(BREATHS):
        rows += [[event] for at, event in ((12, "Start Exercise"), (30, "AT"), (48, "Start Recovery")) if at == number]
        rows.append([mmss(time), round(vo2 / 70, 1), vo2, 3 * number])
    recording = read(text(rows))
    assert_breaths(recording)
    assert [(marker.text, marker.time, marker.phase) for marker in recording.markers] == [
        ("Start Exercise", TIME[12], "ramp"),
        ("AT", TIME[30], None),
        ("Start Recovery", TIME[48], "recovery"),
    ]


@pytest.mark.parametrize("person", ["Patient", "Subject", "Proband"])
def test_cortex_in_english(person):
    above = [["Operator"], ["Last Name", "", "Staff"], [person], ["Last Name", "", "Simulated"], ["Sex", "", "male"]]
    above += [["Date of Birth", "", "6/28/1960"], ["Start Time", "", "3/4/2021 9:15 AM"]]
    rows = [["t", "Phase", "Marker", "V'O2", "WR"], ["h:mm:ss.fff", "", "", "L/min", "W"]]
    names = ["Rest", "Warm Up", "Exercise", "Recovery"]
    rows += [[f"0:{mmss(t)}.250", names[n // 15], "", v / 1000, 40 * (n // 15)] for n, (t, v) in enumerate(BREATHS)]
    recording = read(xlsx(above + rows))
    assert_breaths(recording, np.add(TIME, 0.25))
    assert phases(recording) == [
        (name, TIME[15 * n] + 0.25) for n, name in enumerate(["rest", "warmup", "ramp", "recovery"])
    ]
    assert (recording.patient.name, recording.patient.age, str(recording.tested_on)) == ("Simulated", 60, "2021-03-04")
    assert recording.channels["work_rate"][-1] == 120


def test_pnoe():
    rows = [["T(sec)", "PHASE", "HR(bpm)", "VO2(ml/min)", "VCO2(ml/min)", "VE(l/min)", "BF(bpm)", "EE(kcal/min)"]]
    recording = read(text(rows + [[t, "", 100, v, v - 50, v / 40, 22, 5] for t, v in BREATHS], ";"))
    assert_breaths(recording)
    first = {name: values[0] for name, values in recording.channels.items()}
    assert first == {"vo2": 300, "vco2": 250, "ve": 7500, "heart_rate": 100, "breathing_rate": 22}


def test_zan():
    recording = read(zan())
    assert_breaths(recording)
    assert phases(recording) == [("rest", 0), ("ramp", 61), ("recovery", 150)]
    assert (recording.patient.name, recording.patient.sex, recording.patient.mass_kg) == ("Müller", "f", 60)
    assert recording.channels["ve"][0] == pytest.approx(18_000)  # 0.6 L every 2 s


def test_parvo_header_over_four_rows_and_events_after_the_table():
    rows = [["STPD to BTPS", 1.2], ["TIME", "VO2", "VE", "VE/", "Heart"], ["", "STPD", "STPD", "VO2", "Rate"]]
    rows += [
        ["min", "L/min", "L/min", "BT/ST", "bpm"],
        ["-----"],
        *([t / 60, v / 1000, v / 40, 30, 90] for t, v in BREATHS),
    ]
    rows += [[], ["Max VO2", 2.1, "L/min", 30], ["Exercise Time", "2:00"], ["Events"], [0.5, "Start Exercise"]]
    recording = read(text([*rows, [2.5, "Stop Exercise"]], ","))
    assert_breaths(recording)
    assert phases(recording) == [("ramp", 30), ("recovery", 150)]
    assert (recording.channels["ve"][0], recording.channels["heart_rate"][0]) == (9000, 90)
    assert not recording.ventilation_in_stpd
    assert read(text(rows[1:], ",")).ventilation_in_stpd


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        (["Zeit", "V'O2", "HF", "Leistung", "Phase"], ["Ruhe", "Erwärmung", "Belastung", "Erholung"]),
        (["Temps", "VO2", "FC", "Puissance", "Phase"], ["Repos", "Échauffement", "Effort", "Récupération"]),
        (["Tiempo", "VO2", "FC", "Carga", "Fase"], ["Reposo", "Calentamiento", "Ejercicio", "Recuperación"]),
        (["Tempo", "VO2", "FC", "Potenza", "Fase"], ["Riposo", "Riscaldamento", "Esercizio", "Recupero"]),
        (["Time", "V̇O₂", "HR", "Load", "Status"], ["REST", "Unloaded pedalling", "Stage 1", "Cool down"]),
    ],
)
def test_languages(header, labels):
    rows = [header, *([t, v, 100, 2 * n, labels[n // 15]] for n, (t, v) in enumerate(BREATHS))]
    recording = read(text(rows, ";", "utf-8" if "Status" in header else "cp1252"))
    assert_breaths(recording)
    assert list(recording.channels) == ["vo2", "heart_rate", "work_rate"]
    assert phases(recording) == list(zip(["rest", "warmup", "ramp", "recovery"], TIME[::15], strict=True))


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " ", "   "])
@pytest.mark.parametrize("header", [[["time", "vo2"]], [["Time (s)", "VO2 (mL/min)"]], []])
def test_only_time_and_vo2(header, separator):
    assert_breaths(read(text(header + BREATHS, separator)))


def test_a_header_repeated_on_each_page():
    rows = table()
    assert_breaths(read(text([*rows[:25], [], ["Page 2"], rows[0], *rows[25:]])))


def test_averages_and_a_summary_on_other_sheets_are_the_same_test():
    means = [[stop, np.mean([v for t, v in BREATHS if stop - 19 < t <= stop])] for stop in range(19, 191, 19)]
    summary = [["Point", "Time", "VO2"], ["AT", "-", 1200], ["Peak", "-", 2100], ["Predicted", 0, 2500]]
    book = xlsx(Averages=[["Time", "VO2"], *means], Breaths=table(), Summary=summary)
    (recording,) = read_all(book)
    assert_breaths(recording, TIME, VO2)
    assert not recording.reading.warnings


def test_a_printed_report_with_blank_fields():
    lines = [
        "Name: Simulated Person    Age: 55",
        " Time      VO2   VE BTPS    RER    HR",
        "  min    L/min     L/min          BPM",
    ]
    lines += [f"{mmss(t)}    {v / 1000:.3f}      {v / 40:4.1f}   0.91   {100 if t > 20 else ''}" for t, v in BREATHS]
    recording = read("\n".join(lines).encode() + b"\n")
    assert_breaths(recording)
    assert (recording.patient.name, recording.patient.age) == ("Simulated Person", 55)
    assert recording.channels["ve"][0] == 7500
    assert np.isnan(recording.channels["heart_rate"]).sum() == 6


def test_a_summary_under_the_table_adds_no_breath_and_no_phase():
    rows = [["Phase", "Time", "VO2"], *(["Exercise", mmss(t), v] for t, v in BREATHS), []]
    recording = read(text([*rows, ["Rest", "00:30", 400], ["AT", "01:30", 1200], ["Peak", "03:10", 2000]]))
    assert_breaths(recording)
    assert phases(recording) == [("ramp", TIME[0])]


def test_labels_with_more_words():
    labels = ["Rest (seated)", "Warm up 20W", "Ramp 15 W/min", "Rest"]
    recording = read(text(table(Phase=lambda n: labels[n // 15])))
    assert phases(recording) == list(zip(["rest", "warmup", "ramp", "recovery"], TIME[::15], strict=True))
    notes = {5: "Start test", 30: "Stage 3", 55: "Recovery 2 min"}
    assert not phases(read(text(table(Marker=lambda n: notes.get(n, "")))))
