import csv
import io
import json
import sys

import numpy as np
import pytest

from kinetics_core.cli.main import main
from kinetics_core.norms.reference_file import load_reference
from reference_data import text_of


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def command(line):
        monkeypatch.setattr(sys, "argv", ["cpet-kinetics", *line.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return command


@pytest.fixture
def tables(tmp_path):
    rng = np.random.default_rng(0)
    people = [(rng.uniform(20, 80), sex) for sex in "mf" * 300]
    rows = [f"{age},{sex},{rng.normal(60 - 0.3 * age - 12 * (sex == 'f'), 4)}\n" for age, sex in people]
    (tmp_path / "grip.csv").write_text("age,sex,Grip\n" + "".join(rows), encoding="utf-8")
    (tmp_path / "adults.csv").write_text(text_of("independent_healthy_adults.csv"), encoding="utf-8")


def test_any_column_can_be_fitted_and_its_centiles_read(run, tables):
    assert run("reference fit grip.csv --value grip --out grip.json")[0] == 0
    code, out, _ = run("reference centiles grip.json --ages 30,70 --sex f")
    header, *rows = csv.reader(io.StringIO(out))
    assert (code, header) == (0, ["age", "p3", "p15", "p50", "p85", "p97"])
    truth = [[age, *(48 - 0.3 * age + 4 * z for z in (-1.881, -1.036, 0, 1.036, 1.881))] for age in (30, 70)]
    assert np.array(rows, dtype=float) == pytest.approx(np.array(truth), abs=1.5)
    assert run("reference centiles grip.json --ages 30")[::2] == (
        2,
        "The reference differs by sex; choose m or f (on the command line, --sex).\n",
    )
    assert "covers ages 20 to 80" in run("reference centiles grip.json --ages 95 --sex m")[2]
    checked = json.loads(run("reference check grip.csv --reference grip.json --json")[1])["checks"]
    assert checked["Grip"]["verdict"] == "fits"


def test_the_independent_adults_are_checked_and_the_norms_moved_to_them(run, tables):
    before = json.loads(run("reference check adults.csv --json --recalibrate ours.json --name Ours")[1])["checks"]
    after = json.loads(run("reference check adults.csv --json --reference ours.json")[1])["checks"]
    # Worked out separately, when the provisional curves were derived.
    for id, mean in {"off_slope": -1.1, "off_reduction_60": 2.4, "off_reduction_120": 2.0}.items():
        assert before[id]["mean_z"] == pytest.approx(mean, abs=0.1)
        assert (after[id]["mean_z"], after[id]["reference"]["name"]) == (pytest.approx(0, abs=0.01), "Ours")
    assert "level is off" in run("reference check adults.csv")[1]


def test_from_simulated_files_to_statistics_and_a_simulated_reference(run, tmp_path):
    assert run("simulate cohort --out study --healthy 10 --patients 10")[0] == 0
    (tmp_path / "study" / "notes.txt").write_text("Remember to calibrate.", encoding="utf-8")
    code, out, err = run("cohort study/people.csv --files study --json --csv all.csv --tables tables.csv")
    result = json.loads(out)
    assert (code, result["simulated"], [each["file"] for each in result["failed"]]) == (1, True, ["notes.txt"])
    assert "notes.txt: " in err
    assert result["comparisons"]["vo2_peak_per_kg"]["difference"]["estimate"]["value"] < 0
    assert json.loads(run("cohort all.csv --json")[1])["comparisons"] == result["comparisons"]
    assert "Table 3" in (tmp_path / "tables.csv").read_text(encoding="utf-8-sig")
    run("reference check all.csv --value off_slope --recalibrate moved.json")
    assert load_reference("moved.json").simulated


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("reference fit adults.csv --value off_slope --out x.json", "there are 19; add 21 more"),
        ("reference fit grip.csv --value strength --out x.json", "choose among Grip"),
        ("reference fit grip.csv --out x.json", "with --value"),
        ("reference fit grip.csv --value grip --out grip.csv", "overwrite"),
        ("reference fit grip.csv --value grip --out x.json --family gamma", "choose normal"),
        ("reference check grip.csv", "no reference for these values"),
        ("reference centiles grip.csv --ages 30", "not a CPET Kinetics reference"),
        ("cohort absent.csv", "no file or folder"),
        ("simulate cohort --out . --healthy 1", "not empty"),
    ],
)
def test_unusable_input_gets_one_sentence_and_exit_code_2(run, tables, tmp_path, line, message):
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not (tmp_path / "x.json").exists()


def test_tests_taken_for_healthy_are_called_so_in_every_output_until_the_user_says(run, tmp_path):
    (tmp_path / "t.csv").write_text("age,sex,nyha,tau_off\n50,m,,60\n51,m,,70\n60,m,2,90\n,m,2,90\n", encoding="utf-8")
    _, out, err = run("cohort t.csv --tables tables.csv")
    written = (tmp_path / "tables.csv").read_text(encoding="utf-8-sig")
    assert out.count("Taken for healthy: 2 tests") == out.count("Table ") and "--unlabelled" in err
    assert "Taken for healthy: 2 tests" in written and "Left out: 1 test with no age" in written
    for word, groups in {"patient": ["NYHA II", "Patients, no class"], "none": ["NYHA II"]}.items():
        assert list(json.loads(run(f"cohort t.csv --json --unlabelled {word}")[1])["groups"]) == groups


def test_a_carts_export_alone_is_a_cohort_of_one_test(run, corpus, tmp_path):
    (tmp_path / "cart").write_bytes((corpus / "zan_treadmill_ramp").read_bytes())
    run("cohort cart --csv all.csv")
    (row,) = csv.DictReader((tmp_path / "all.csv").read_text(encoding="utf-8-sig").splitlines())
    assert row["file"] == "cart" and float(row["vo2_peak"]) > 500
