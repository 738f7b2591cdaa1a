import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import kinetics_core
from kinetics_core.files.tidy import tidy_csv
from tests.breaths.test_kind import REST, cycled
from tests.made import AWKWARD, recording
from tests.pdf import pages_of, squeezed

CONTRACT = ["vo2_peak", "vo2_peak_per_kg", "tau_on", "tau_on_deficit", "mrt_ramp", "tau_off", "off_slope"]
CONTRACT += ["off_reduction_60", "off_reduction_120", "ve_vco2_slope", "oues", "vt1", "rcp", "rer_peak", "hr_peak"]
CONTRACT += ["hr_recovery_60", "o2_pulse_peak", "work_rate_peak", "vo2_work_slope", "off_half_time", "off_delay"]


@pytest.fixture
def run(tmp_path):
    """In a folder with `test.csv`, and with the code page of a Windows pipe."""
    (tmp_path / "test.csv").write_text(tidy_csv(recording()), encoding="utf-8")
    environment = {
        **os.environ,
        "PYTHONIOENCODING": "cp1252",
        "PYTHONPATH": str(Path(kinetics_core.__file__).parents[1]),
    }

    def command(*arguments):
        full = [sys.executable, "-m", "kinetics_core.cli.main", *map(str, arguments)]
        return subprocess.run(full, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")

    return command


def test_json_keeps_the_contract_and_flags_override_the_file(run):
    done = run(
        "analyse", "test.csv", "--json", "--age", 66, "--sex", "f", "--height", 175, "--nyha", 2, "--ramp-start", 361
    )
    (line,) = done.stdout.splitlines()
    result = json.loads(line, parse_constant=pytest.fail)
    assert (done.returncode, result["schema"], result["file"]) == (0, 1, "test.csv")
    assert result["patient"].items() >= {"age": 66, "sex": "f", "mass_kg": 80, "height_cm": 175, "nyha": 2}.items()
    assert [(each["start_s"], each["source"]) for each in result["phases"].values()] == [
        (180, "marker"),
        (361, "user"),
        (960, "marker"),
    ]
    for id in CONTRACT:
        assert result["parameters"][id].keys() >= {
            "value",
            "unit",
            "ci95",
            "status",
            "reason",
            "z",
            "percentile",
            "reference",
        }
    assert result["parameters"]["off_slope"]["reference"]["grade"] == "derived"
    assert result["parameters"]["tau_off"]["value"] == pytest.approx(70, rel=0.02)
    assert result["conclusion"].startswith("Maximal effort.") and result["topics"]["effort"]["degree"] == "maximal"
    assert result["findings"] and "simulated" in result["warnings"][0] and "simulated" in done.stderr


def test_text_pdf_and_csv_agree(run, tmp_path):
    done = run("analyse", "test.csv", "--name", AWKWARD, "--pdf", "out.pdf", "--csv", "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    shown = f"{float(row['off_reduction_60']):.1f}%"
    assert row["name"] == f"'{AWKWARD}" and row["off_slope_grade"] == "derived" and row["simulated"] == "True"
    assert (
        shown in done.stdout
        and "V̇O₂" in done.stdout
        and squeezed(shown) in pages_of((tmp_path / "out.pdf").read_bytes())[0]
    )


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (b"", []),
        (b"Dear colleague,\nsee you soon.", []),
        (b"PK\x03\x04cut short", []),
        (b"time,VO2\n1,300\n4,320\n7,310\n", []),
        (None, ["--age", "400"]),
        (None, ["--sex", "x"]),
        (None, ["--recovery-start", "9999"]),
        (None, ["--exclude", "300"]),
        (None, ["--mass", "nan"]),
        (None, ["--reference", "test.csv"]),
        (None, ["--csv", "test.csv"]),
        (None, ["--unit", "vo2"]),
    ],
)
def test_unusable_input_gets_one_sentence_and_exit_2(run, tmp_path, content, flags):
    if content is not None:
        (tmp_path / "test.csv").write_bytes(content)
    done = run("analyse", "test.csv", "--json", *flags)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)


def test_excluded_breaths_are_counted_and_withhold_what_rests_on_them(run):
    result = json.loads(run("analyse", "test.csv", "--json", "--exclude", "500-510", "--exclude", "16:50-17:10").stdout)
    time = recording().time
    assert result["excluded_breaths"] == sum((abs(time - 505) <= 5) | (abs(time - 1020) <= 10))
    assert result["parameters"]["off_reduction_60"]["reason_codes"] == ["excluded_breaths"]


def test_in_a_batch_a_bad_file_gets_a_row_and_the_rest_go_on(run, tmp_path):
    done = run("analyse", "test.csv", "missing.csv", "test.csv", "--json", "--csv", "all.csv", "--pdf", "reports")
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert done.returncode == 1 and ["error" in each for each in results] == [False, True, False]
    with (tmp_path / "all.csv").open(encoding="utf-8-sig", newline="") as file:
        assert ["no file" in row["error"] for row in csv.DictReader(file)] == [False, True, False]
    assert len(list((tmp_path / "reports").glob("*.pdf"))) == 2


def test_a_file_of_many_tests_gives_each_or_the_chosen_one(run, corpus):
    file = corpus / "actes_measurements.csv"
    assert len(run("analyse", file, "--json").stdout.splitlines()) == 18
    assert json.loads(run("analyse", file, "--json", "--test", "7").stdout)["test"] == "7"


def test_what_convert_writes_analyse_reads(run, corpus, tmp_path):
    file = corpus / "cosmed_omnia_fr_cycle_a.xls"
    converted = run("convert", file).stdout
    (tmp_path / "tidy.csv").write_text(converted, encoding="utf-8")
    header = converted.splitlines()[0].split(",")
    assert header[:2] == ["time_s", "vo2_ml_min"] and {"work_rate_w", "phase"} <= set(header)
    original, tidy = (json.loads(run("analyse", each, "--json").stdout)["parameters"] for each in (file, "tidy.csv"))
    for id, entry in original.items():
        assert tidy[id]["value"] == (entry["value"] and pytest.approx(entry["value"], rel=1e-4)), id


def test_the_store_is_backed_up_and_restored(run, tmp_path):
    fixture = Path(__file__).parents[1] / "store" / "format-1.sqlite3"
    assert run("store", "backup", "none.sqlite3", "--data-dir", "data").returncode == 2
    assert run("store", "restore", fixture, "--data-dir", "data").returncode == 0
    assert run("store", "backup", "copy.sqlite3", "--data-dir", "data").returncode == 0
    assert b"Simulated One" in (tmp_path / "copy.sqlite3").read_bytes()
    assert run("store", "backup", "test.csv", "--data-dir", "data").returncode == 2 and (tmp_path / "test.csv").exists()


def test_every_public_name_is_there():
    assert all(getattr(kinetics_core, name) for name in kinetics_core.__all__)


def test_text_for_the_record_and_a_report_with_the_physicians_conclusion(run, tmp_path):
    flags = "--text", "--conclusion", "Fit for surgery.", "--no-nine-panels", "--pdf", "out.pdf"
    done = run("analyse", "test.csv", *flags)
    assert "Conclusion (edited by the physician): Fit for surgery.\n" in done.stdout
    assert "Peak V̇O₂ per kg: 29.5 mL/kg/min" in done.stdout and "OUES" not in done.stdout
    first, _ = pages_of((tmp_path / "out.pdf").read_bytes())
    assert "Fitforsurgery." in first


def test_an_unsure_kind_names_the_flag_that_settles_it(run, tmp_path):
    (tmp_path / "unsure.csv").write_text(tidy_csv(cycled([REST, (270, 50), REST])), encoding="utf-8")
    done = run("analyse", "unsure.csv", "test.csv")
    assert done.returncode == 0
    assert [line.split(":")[0] for line in done.stderr.splitlines() if "--kind" in line] == ["unsure.csv"]
