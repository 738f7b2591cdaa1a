import pytest

from kinetics_core.files.reader import read
from kinetics_core.files.tidy import tidy_csv
from tests.files.exports import table, text


@pytest.mark.parametrize(
    ("columns", "ergometer"),
    [
        ({"Cadence": 70}, "cycle"),
        ({"Cadence": 115}, None),
        ({"Cadence": 165}, "treadmill"),
        ({"Cadence": 165, "Power": 200}, "treadmill"),
        ({"Cadence": 95, "Step length": 0.7}, "treadmill"),
        ({"Cadence": 85, "GPS speed (km/h)": 10}, "treadmill"),  # strides
        ({"Cadence": 85, "GPS speed (km/h)": 24}, "cycle"),
        ({"GPS speed (km/h)": 32}, "cycle"),
    ],
)
def test_steps_are_not_taken_for_pedals(columns, ergometer):
    assert read(text(table(**columns))).ergometer == ergometer


@pytest.mark.parametrize(
    ("label", "said", "ergometer", "other"),
    [
        ("Ergometer", "Arm cycle", None, "arm_crank"),
        ("Modality", "arm", None, "arm_crank"),
        ("Belastungsgerät", "Handkurbelergometer", None, "arm_crank"),
        ("Ergometer", "Concept2 rower", None, "rowing"),
        ("Protocol", "Kayak 20 W/min", None, "other"),
        ("Ergometr", "Rower", "cycle", None),
        ("Protocol", "Study arm B, with warm-up", "cycle", None),
        ("Sport", "Rowing", "cycle", None),
    ],
)
def test_watts_do_not_make_a_cycle(label, said, ergometer, other):
    recording = read(text(table(above=[[label, said]], Watts=lambda row: 3 * row)))
    again = read(tidy_csv(recording).encode())
    assert (recording.ergometer, recording.other_ergometer) == (again.ergometer, again.other_ergometer)
    assert (recording.ergometer, recording.other_ergometer) == (ergometer, other)


@pytest.mark.parametrize(("rate", "other"), [(26, "other"), (0, None)])
def test_strokes_are_not_pedalled(rate, other):
    assert read(text(table(Watts=lambda row: 3 * row, Stroke_rate=rate))).other_ergometer == other
