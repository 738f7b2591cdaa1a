"""Columns are checked against what they claim to be, and damaged numbers are never misread."""

from datetime import date

import numpy as np
import pytest

from kinetics_core.errors import InputError
from kinetics_core.files.hints import NeedsAnswer, NeedsMass
from kinetics_core.files.reader import read
from tests.files.exports import BREATHS, TIME, VO2, assert_breaths, noted, table, text, warned, xlsx


def oxygen(header, write, above=()):
    return [*above, ["Time", header], *([t, write(v)] for t, v in BREATHS)]


@pytest.mark.parametrize(
    "write",
    [
        lambda v: f"{v:,}",
        lambda v: f"{v:,}".replace(",", "."),
        lambda v: f"{v:,.1f}",
        lambda v: f"{v:,.1f}".translate(str.maketrans(",.", ".,")),
        lambda v: f"{v:,}".replace(",", "\u202f"),
        lambda v: f"{v:,.2f}".replace(",", "'"),
        lambda v: f"{v / 1000:.3f}".replace(".", ","),
        lambda v: f"{v / 1000:.3f}".lstrip("0"),
        lambda v: f"{v:.4E}",
    ],
)
def test_ways_to_write_a_number(write):
    assert_breaths(read(text(oxygen("VO2", write), ";")))


def test_a_unit_that_the_values_contradict():
    recording = read(text(oxygen("VO2 (L/min)", str)))
    assert_breaths(recording)
    assert warned(recording, "were read in mL/min")
    with pytest.raises(NeedsAnswer, match="can't be V̇O₂ in mL/min"):
        read(text(oxygen("VO2 (mL/min)", lambda v: v / 80)))


@pytest.mark.parametrize("header", ["VO2", "VO2/Kg", "VO2 (ml/kg/min)", "vo2_ml_min_kg"])
def test_vo2_per_kilogram_needs_a_mass(header):
    with pytest.raises(NeedsMass):
        read(text(oxygen(header, lambda v: v / 80)))
    assert_breaths(read(text(oxygen(header, lambda v: v / 80)), mass_kg=80))
    assert_breaths(read(text(oxygen(header, lambda v: v / 80, [["Weight", 80]])), mass_kg=70))


def test_a_very_low_vo2_per_kilogram_is_not_taken_for_litres():
    with pytest.raises(NeedsAnswer, match="L/min or in mL/kg/min"):
        read(text(oxygen("VO2", lambda v: 3 + v / 500)))


def test_two_columns_of_vo2():
    rows = [["Time", "VO2", "VO2.1", "VO2 (L/min)"], *([t, v / 70, v, round(v / 1000, 2)] for t, v in BREATHS)]
    assert_breaths(read(text(rows)))
    with pytest.raises(NeedsAnswer, match="they differ"):
        read(text([["Time", "VO2", "VO2"], *([t, v, 1.2 * v] for t, v in BREATHS)]))


@pytest.mark.parametrize("write", [lambda v: v / 1000 if v >= 1000 else v, lambda v: v if v >= 1000 else v / 1000])
def test_decimal_marks_that_a_spreadsheet_mistook(write):
    rows = [["Time", "VO2"], *([t, write(v)] for t, v in BREATHS[:26])]
    with pytest.raises(InputError, match="a thousand times"):
        read(xlsx(rows))


def test_noise_while_the_mask_is_off_is_no_such_mistake():
    rows = table()
    for row, value in zip(rows[30:34], (1, 3, 2, 1), strict=True):
        row[1] = value
    assert len(read(text(rows)).time) == 60


def test_numbers_that_became_dates_are_reported():
    recording = read(xlsx(oxygen("VO2", lambda v: date(2024, 5, 1) if 1000 < v < 1130 else v / 1000)))
    assert warned(recording, "can't be read")


@pytest.mark.parametrize("cell", [">.39", "-", "", "---", "#DIV/0!", "NaN", "inf", "0", "-12"])
def test_a_cell_that_is_no_measurement(cell):
    rows = table(HR=90, Empty="", SpO2=0)
    rows[11][1] = rows[21][2] = cell
    recording = read(text(rows))
    assert_breaths(recording, np.delete(TIME, 10), np.delete(VO2, 10))
    assert np.flatnonzero(np.isnan(recording.channels["heart_rate"])).tolist() == [19]
    assert list(recording.channels) == ["vo2", "heart_rate"]


@pytest.mark.parametrize("work", [lambda n: n // 15, lambda n: n // 12 if n % 12 == 0 else "", lambda n: 1 + n // 5])
def test_a_work_column_of_marker_numbers(work):
    recording = read(text(table(Work=work)))
    assert "work_rate" not in recording.channels
    assert "markers_not_watts" in noted(recording)


def test_zero_watts_are_a_work_rate():
    watts = [0] * 20 + list(range(5, 155, 5)) + [0] * 10
    assert read(text(table(Work=watts.__getitem__))).channels["work_rate"].tolist() == watts


def test_energy_is_not_taken_for_watts():
    time = np.arange(0, 1800, 3)
    vo2 = 500 + 1.5 * time
    kcal = np.round(np.cumsum(vo2) * 3 / 60_000 * 5)
    assert "work_rate" not in read(text([["t", "VO2", "W"], *zip(time, vo2, kcal, strict=True)])).channels
    assert "work_rate" in read(text([["t", "VO2", "W"], *zip(time, vo2, time * 0.15, strict=True)])).channels


@pytest.mark.parametrize(
    ("header", "cell", "channel", "value"),
    [
        ("PETCO2 (kPa)", 5, "pet_co2", 37.503),
        ("PETCO2", 5, "pet_co2", 37.503),
        ("PetO2", 105, "pet_o2", 105),
        ("Speed [mph]", 5, "speed", 2.2352),
        ("v (m/s)", 3, "speed", 3),
        ("VT", 1.5, "tidal_volume", 1500),
        ("VT", 1500, "tidal_volume", 1500),
        ("RR", 24, "breathing_rate", 24),
        ("RR", 500, "heart_rate", 120),
        ("Load (kpm/min)", 600, "work_rate", 98.04),
        ("BP", "150/85", "systolic", 150),
        ("BP", "150/85", "diastolic", 85),
        ("SpO2", "97%", "spo2", 97),
    ],
)
def test_units(header, cell, channel, value):
    assert read(text(table(**{header: cell}))).channels[channel][0] == pytest.approx(value, rel=1e-4)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("RR (%)", 80), ("BR", 60), ("VO2/HR", 12), ("HR Amb", 45), ("VE/VCO2", 30), ("VCO2", 25), ("HR", 900)],
)
def test_look_alikes_are_left_out(header, cell):
    assert list(read(text(table(**{header: cell}))).channels) == ["vo2"]


def test_a_header_one_field_short():
    numbered = [["Time", "VO2"], *([n, *breath] for n, breath in enumerate(BREATHS, 1))]
    assert_breaths(read(text(numbered, ",")))
    assert_breaths(read(text([["Time", "VO2"], *([*breath, ""] for breath in BREATHS)])))
    unnamed_last = read(text([["Time", "VO2"], *([*breath, 77] for breath in BREATHS)]))
    assert_breaths(unnamed_last)
    assert warned(unnamed_last, "more fields")


@pytest.mark.parametrize("write", [lambda v: f"{v:,}", lambda v: f"{v / 1000:.3f}".replace(".", ",")])
def test_bare_commas_inside_comma_separated_numbers(write):
    with pytest.raises(InputError, match="tabs or semicolons"):
        read(text(oxygen("VO2", write), ","))


@pytest.mark.parametrize(
    "rows", [table(), oxygen("VO2", lambda v: f"{v / 1000:.3f}"), table(HR=123), [row[::-1] for row in table()]]
)
def test_a_file_cut_anywhere_gives_only_whole_values(rows):
    data = text(rows, ",")
    for length in range(len(data) // 2, len(data), 3):
        recording = read(data[:length])
        count = len(recording.time)
        assert count >= data[:length].count(b"\n") - 1
        assert_breaths(recording, TIME[:count], VO2[:count])
        assert np.nanmin(recording.channels.get("heart_rate", [123])) == 123


def test_a_whole_last_row_needs_no_line_end():
    assert_breaths(read(text(table()).rstrip()))


def test_vco2_comes_from_the_exchange_ratio_only_where_it_is_missing():
    np.testing.assert_allclose(read(text(table(RER=0.9))).channels["vco2"], 0.9 * np.array(VO2))
    both = table(RER=0.9, VCO2=lambda row: VO2[row] + 1)
    np.testing.assert_allclose(read(text(both)).channels["vco2"], np.array(VO2) + 1)


@pytest.mark.parametrize("heading", ["Speed (RPM)", "Speed"])
def test_the_speed_of_pedals_is_cadence_and_no_treadmill(heading):
    recording = read(text(table(Work=lambda row: 3 * row, **{heading: 62})))
    assert (set(recording.channels), recording.ergometer) == ({"vo2", "work_rate", "cadence"}, "cycle")


@pytest.mark.parametrize("codes", [lambda row: (0, 1, 3, 5)[row // 15], lambda row: {9: 4, 30: 17, 44: 8}.get(row, 0)])
def test_marker_numbers_are_not_watts_in_a_patient_whose_vo2_hardly_rises(codes):
    rows = [["Time", "VO2", "Work"], *([time, 200 + 5 * row, codes(row)] for row, time in enumerate(TIME))]
    assert "work_rate" not in read(text(rows)).channels
