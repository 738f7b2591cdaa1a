import numpy as np
import pytest

from kinetics_core import ReadHints, read
from kinetics_core.files.hints import NeedsAnswer
from tests.files.exports import BREATHS, assert_breaths, mmss, noted, ramp_columns, text, written

RAMP = {name: values for name, (_, values) in ramp_columns().items()}
NAMES = {"VO2": "vo2", "VCO2": "vco2", "VE": "ve", "HR": "hr"}


def tagged(pattern, scale=1.0):
    return {pattern.format(name): RAMP[key] * (1 if key == "hr" else scale) for name, key in NAMES.items()}


def export(*groups):
    return written({"Time (s)": RAMP["time"]} | {name: values for group in groups for name, values in group.items()})


def assert_whole(recording, scale=1.0):
    for name, wanted in (("vo2", RAMP["vo2"]), ("vco2", RAMP["vco2"]), ("ve", 1000 * RAMP["ve"])):
        np.testing.assert_allclose(recording.channels[name], scale * wanted, rtol=1e-6)
    np.testing.assert_allclose(recording.channels["heart_rate"], RAMP["hr"])


@pytest.mark.parametrize("pattern", ["{}_I", "K5_{}", "{}.x", "{}_1", "cosmed k5 {}", "{} BxB", "{}_10s_avg"])
def test_a_tag_on_every_heading(pattern):
    recording = read(export(tagged(pattern)))
    assert_whole(recording)
    assert "shared_tag" in noted(recording) and recording.patient.mass_kg == 70


def test_a_tag_between_the_name_and_its_unit():
    columns = {"t_I (s)": RAMP["time"], "VO2_I (L/min)": RAMP["vo2"] / 1000, "Load_I (W)": RAMP["watts"]}
    recording = read(written(columns))
    np.testing.assert_allclose(recording.channels["work_rate"], RAMP["watts"])
    assert [column.unit for column in recording.reading.columns] == ["s", "L/min", "W"]


def test_two_tags_give_a_question_and_the_answer_brings_its_siblings():
    data = export(tagged("{}_A"), tagged("{}_B", 1.2))
    with pytest.raises(NeedsAnswer):
        read(data)
    assert_whole(read(data, hints=ReadHints({"vo2": "VO2_B"})), 1.2)


def test_tagged_headings_yield_to_plain_ones_unless_they_are_chosen():
    data = export(tagged("{}"), tagged("{}_B", 1.2))
    assert_whole(read(data))
    assert_whole(read(data, hints=ReadHints({"vo2": "VO2_B"})), 1.2)


@pytest.mark.parametrize("pattern", ["{}_pred", "delta {}", "{} max", "X/{}"])
def test_words_that_make_another_quantity_are_no_tag(pattern):
    with pytest.raises(NeedsAnswer):
        read(export(tagged(pattern)))


@pytest.mark.parametrize(
    ("header", "cell"),
    [("mm:ss", mmss), ("Chrono", mmss), ("Time since start (min)", lambda time: time / 60), ("Zeit ab Beginn", int)],
)
def test_the_only_clock_is_time(header, cell):
    assert_breaths(read(text([[header, "VO2"], *([cell(time), vo2] for time, vo2 in BREATHS)])))


@pytest.mark.parametrize(
    ("headers", "cells"), [(["Breath"], lambda time: [time]), (["A", "B"], lambda time: [mmss(time), mmss(time + 9)])]
)
def test_a_counter_or_two_clocks_give_a_question(headers, cells):
    with pytest.raises(NeedsAnswer, match="time"):
        read(text([[*headers, "VO2"], *([*cells(time), vo2] for time, vo2 in BREATHS)]))
