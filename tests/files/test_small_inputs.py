"""One synthetic file for each kind of fault that was met in a real export. Expected values are in expected.json."""

import csv
import io
import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from kinetics_core import Corrections, analyse, read, to_json
from kinetics_core.files.hints import ReadHints
from kinetics_core.files.reader import table_preview
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.outputs.ramp.record_text import record_text
from tests.files.exports import WAYS_TO_SAVE, assert_same

FOLDER = Path(__file__).parent / "small_inputs"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@cache
def recording_of(name):
    return read(FOLDER / name)


@pytest.mark.parametrize("name", EXPECTED)
def test_each_kind_is_read_with_no_help(name):
    recording, wanted = recording_of(name), EXPECTED[name]
    assert len(recording.time) == wanted["rows_with_vo2"]
    assert recording.time[[0, -1]] == pytest.approx([wanted["first_s"], wanted["last_s"]], abs=12)
    assert np.median(recording.vo2) == pytest.approx(wanted["median_vo2"], rel=0.01)
    assert {detail: getattr(recording.patient, detail) for detail in wanted.get("patient", {})} == wanted.get(
        "patient", {}
    )
    assert set(wanted.get("channels", [])) <= recording.channels.keys()
    assert set(wanted.get("columns", [])) <= set(tidy_csv(recording).partition("\n")[0].strip().split(","))
    if "not_ergometer" in wanted:
        assert recording.ergometer is None and recording.other_ergometer == name.removesuffix(".csv")
    assert recording.ergometer == wanted.get("ergometer", recording.ergometer)
    if "phase_starts_s" in wanted:
        phases = analyse(recording).phases
        starts = {phase: getattr(phases, phase).start for phase in wanted["phase_starts_s"]}
        assert starts == pytest.approx(wanted["phase_starts_s"], abs=12)


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_each_kind_saved_again(way):
    for name in (name for name in EXPECTED if name.endswith((".csv", ".txt"))):
        text = (FOLDER / name).read_bytes().decode("cp1252" if name.startswith("vyntus") else "utf-8")
        rows = list(csv.reader(io.StringIO(text), delimiter=next(mark for mark in "\t;," if mark in text[-200:])))
        assert_same(read(WAYS_TO_SAVE[way](rows)), recording_of(name))


@pytest.mark.parametrize("name", [name for name in EXPECTED if "test_kind" in EXPECTED[name]])
def test_a_test_that_is_not_incremental(name):
    assert analyse(recording_of(name)).test_kind == EXPECTED[name]["test_kind"]


@pytest.mark.parametrize(
    ("name", "signature", "columns"),
    [
        ("calibre_timer.csv", "f066bd70ff34f1f5", {"time": "Timer (s)"}),
        ("vyntus_phase_clock.txt", "e54dbb5dbaeeb7f8", {"time": "t-ph (min)"}),
        ("parvo_load_prog.csv", "aa5b7fc647008ce8", {"work_rate": "LOAD (PROG W)"}),
    ],
)
def test_answers_of_the_first_release_still_apply(name, signature, columns):
    """The signatures and the form of the answers are those that it stored."""
    saved = {"columns": columns, "units": {}, "date_order": None}
    assert table_preview(FOLDER / name).signature == signature
    assert ReadHints.from_dict(saved).to_dict() == saved
    assert_same(read(FOLDER / name, hints=ReadHints.from_dict(saved)), recording_of(name))


@pytest.mark.parametrize("ergometer", ["arm_crank", "rowing"])
def test_another_ergometer_gives_values_and_no_verdict(ergometer):
    recording = recording_of(f"{ergometer}.csv")
    analysis = analyse(recording)
    told, as_cycle = to_json(analysis), to_json(analyse(recording, corrections=Corrections(ergometer="cycle")))
    assert (told["ergometer"], told["other_ergometer"], as_cycle["other_ergometer"]) == (None, ergometer, None)
    for key in ("z", "verdict", "percent_of_predicted"):
        assert {each[key] for each in told["parameters"].values()} == {None}
        assert as_cycle["parameters"]["vo2_peak"][key] or as_cycle["parameters"]["vo2_peak_per_kg"][key]
    assert {each["class"] for each in told["classes"].values()} == {None}
    assert told["parameters"]["vo2_peak"]["value"] == as_cycle["parameters"]["vo2_peak"]["value"] > 1900
    assert "Other ergometer" in record_text(analysis.report) and "V̇E/V̇CO₂" in record_text(analysis.report)
