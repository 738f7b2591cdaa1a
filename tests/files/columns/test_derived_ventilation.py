import numpy as np
import pytest

from kinetics_core import ReadHints, read
from tests.files.exports import ramp_columns, written

RAMP = {name: values for name, (_, values) in ramp_columns().items()}
TRUE_VE = 1000 * RAMP["ve"]
GASES = {"Time (s)": RAMP["time"], "VO2 (mL/min)": RAMP["vo2"], "VCO2 (mL/min)": RAMP["vco2"]}
PER_O2, PER_CO2 = (TRUE_VE / RAMP["vo2"]).round(1), (TRUE_VE / RAMP["vco2"]).round(1)


def codes(recording):
    return [warning.code for warning in recording.reading.warnings]


@pytest.mark.parametrize(
    "columns",
    [
        {"VE/VO2": PER_O2, "VE/VCO2": PER_CO2},
        {"EqO2": PER_O2},
        {"V'E/V'CO2": PER_CO2},
        {"VE/VO2": PER_O2, "VE/VCO2": np.where(RAMP["time"] < 100, np.nan, PER_CO2)},
    ],
)
def test_ventilation_follows_from_either_equivalent(columns):
    recording = read(written(GASES | columns))
    np.testing.assert_allclose(recording.channels["ve"], TRUE_VE, rtol=0.003)
    assert codes(recording) == ["ve_from_equivalent"]


def test_measured_ventilation_comes_first():
    recording = read(written(GASES | {"VE/VCO2": 0.9 * PER_CO2, "VE": RAMP["ve"]}))
    np.testing.assert_allclose(recording.channels["ve"], TRUE_VE)
    assert codes(recording) == []


@pytest.mark.parametrize(("factor", "code"), [(1.03, "ve_from_equivalent"), (1.05, "equivalents_differ")])
def test_the_two_equivalents_must_agree(factor, code):
    recording = read(written(GASES | {"VE/VO2": PER_O2, "VE/VCO2": factor * PER_CO2}))
    assert (codes(recording), "ve" in recording.channels) == ([code], code == "ve_from_equivalent")


def test_ventilation_that_the_user_left_out_stays_out():
    assert "ve" not in read(written(GASES | {"VE/VO2": PER_O2}), hints=ReadHints({"ve": None})).channels
