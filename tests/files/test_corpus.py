"""Real exports. Expected values come from expected.json, or were read off the files."""

import csv
import json
from datetime import date

import numpy as np
import pytest

from kinetics_core.breaths.cleaning import clean_to_the_end
from kinetics_core.breaths.kind import find_kind
from kinetics_core.breaths.phases import find_phases
from kinetics_core.clinical.plausibility import doubts_about
from kinetics_core.files.reader import SeveralTests, read, read_all
from kinetics_core.files.tidy import tidy_csv
from tests.conftest import shared_folder
from tests.files.exports import WAYS_TO_SAVE, assert_same, phases


@pytest.fixture(scope="module")
def expected(corpus):
    return json.loads((corpus / "expected.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def clinic():
    files = [path for path in shared_folder("clinic").glob("*/*_*") if path.is_file()]
    return [recording for path in files for recording in read_all(path)]


@pytest.fixture(scope="module")
def recordings(corpus, expected):
    return {name: read(corpus / name) for name in expected}


def test_every_file_is_read_with_no_help(recordings, expected):
    for name, wanted in expected.items():
        recording = recordings[name]
        assert len(recording.time) == wanted["rows_with_vo2"], name
        assert recording.time[[0, -1]] == pytest.approx([wanted["first_s"], wanted["last_s"]], abs=0.06), name
        assert np.median(recording.vo2) == pytest.approx(wanted["median_vo2"], abs=0.06), name
        assert wanted.get("phase_starts_s", {}).items() <= dict(phases(recording)).items(), name
        assert recording.file == name


def test_a_long_table_gives_a_test_for_each_subject(corpus):
    tests = read_all(corpus / "actes_measurements.csv")
    assert [test.test for test in tests] == [str(number) for number in range(1, 19)]
    assert sum(len(test.time) for test in tests) == 52062
    assert tests[0].channels["heart_rate"][0] == pytest.approx(60_000 / 672)
    assert "breathing_rate" not in tests[0].channels
    with pytest.raises(SeveralTests, match="18 tests"):
        read(corpus / "actes_measurements.csv")


@pytest.mark.parametrize(
    ("name", "details"),
    [
        ("cosmed_omnia_fr_cycle_a.xls", (10, "m", 44, 143, "cycle", date(2021, 7, 15))),
        ("cosmed_omnia_de_short.xlsx", (45, "m", 67.1, 179, "treadmill", date(2015, 6, 15))),
        ("cortex_de_short.xml", (38, "m", 74.8, 178, "cycle", date(2019, 4, 19))),
        ("parvo_five_heavy_bouts.csv", (None, "m", 71, 176, "cycle", date(2025, 10, 23))),
        ("parvo_steps_30s.xlsx", (53, "f", 85.35, 169.4, "cycle", date(2024, 3, 5))),
        ("zan_treadmill_ramp", (None, "f", 60, 164, "treadmill", None)),
        ("cosmed_quark_ramp.xlsx", (None,) * 6),
    ],
)
def test_details(recordings, name, details):
    recording = recordings[name]
    patient = recording.patient
    assert (
        patient.age,
        patient.sex,
        patient.mass_kg,
        patient.height_cm,
        recording.ergometer,
        recording.tested_on,
    ) == details


def test_columns_that_are_not_what_they_seem(recordings):
    assert "work_rate" not in recordings["cortex_de_steps.xlsx"].channels  # kcal
    assert "work_rate" not in recordings["cosmed_quark_ramp.xlsx"].channels  # all zero
    assert recordings["cosmed_quark_ramp.xlsx"].patient.name is None  # the next label stands to its right
    assert recordings["cosmed_omnia_fr_cycle_a.xls"].channels["breathing_rate"][0] == pytest.approx(20.62, abs=0.01)
    assert recordings["parvo_five_heavy_bouts.csv"].channels["ve"][0] == pytest.approx(10179.652 * 1.218243)
    assert recordings["breeze_bouts_then_ramp.txt"].channels["speed"].max() == pytest.approx(9.4 * 0.44704)
    assert phases(recordings["parvo_five_heavy_bouts.csv"])[:3] == [("ramp", 240), ("recovery", 540), ("ramp", 900)]
    assert phases(recordings["zan_treadmill_ramp"])[1:] == [("warmup", 57), ("ramp", 180), ("recovery", 567)]


def test_tidy_csv_gives_every_file_back(recordings):
    for recording in recordings.values():
        assert_same(read(tidy_csv(recording).encode()), recording)


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_real_files_saved_again(corpus, recordings, way):
    for name in (
        "plain_rest_to_130w.csv",
        "breeze_no_unit_row.txt",
        "parvo_five_heavy_bouts_15s.csv",
        "vyntus_short.txt",
    ):
        lines = (corpus / name).read_text(encoding="utf-8").replace("\x1a", "").splitlines()
        rows = list(csv.reader(lines, delimiter="," if name.endswith("csv") else "\t", skipinitialspace=True))
        assert_same(read(WAYS_TO_SAVE[way](rows)), recordings[name])


def test_no_real_test_raises_a_false_alarm(recordings, clinic):
    assert len(clinic) > 50
    assert {warning.code for recording in clinic for warning in recording.reading.warnings} == {"ve_from_equivalent"}
    for recording in [*recordings.values(), *clinic]:
        peak = np.convolve(recording.vo2, np.ones(5) / 5).max()  # higher than any mean over 30 s
        assert (doubts_about(recording, recording.patient, peak), recording.reading.unread_loads) == ((), ())


def test_the_figures_of_what_is_noted_are_plain_values(recordings, clinic):
    noted = [each for test in [*recordings.values(), *clinic] for each in (*test.reading.notes, *test.reading.warnings)]
    assert {type(figure) for each in noted for figure in each.figures.values()} == {str, int, float}


def test_each_real_test_is_of_its_kind(clinic):
    with (shared_folder("clinic") / "other_protocols" / "kinds.csv").open(encoding="utf-8") as table:
        wanted = {row["file"]: row["kind"] for row in csv.DictReader(table)} | {"ms_5.xlsx": "unknown"}
    for recording in clinic:
        breaths = clean_to_the_end(recording)
        kind = find_kind(recording, breaths, find_phases(recording, breaths))
        assert kind == wanted.get(recording.file, "incremental"), recording.file


def test_cycle_ramps_give_ventilation_and_the_thresholds_on_their_own_sheets(clinic):
    with (shared_folder("clinic") / "cycle_ramps" / "thresholds.csv").open(encoding="utf-8") as table:
        wanted = {row["file"]: row for row in csv.DictReader(table)}
    ramps = [recording for recording in clinic if recording.file in wanted]
    assert len(ramps) == len(wanted)
    for ramp in ramps:
        thresholds = {name: float(wanted[ramp.file][f"{name}_ml_min"]) for name in ("vt1", "rcp")}
        assert ramp.cart_thresholds == pytest.approx(thresholds, rel=0.01), ramp.file
        assert 18 < np.nanmedian(ramp.channels["ve"] / ramp.channels["vco2"]) < 50, ramp.file


def test_what_the_cart_worked_out_itself(recordings):
    recording = recordings["cosmed_omnia_fr_cycle_a.xls"]
    assert recording.cart_thresholds == {"vt1": 1302}
    assert (recording.patient.fev1_l, recording.patient.mvv_l_min) == (1.74, None)  # its MVV is 35 × FEV₁
