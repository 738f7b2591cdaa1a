"""The drawn test reaches 2000 mL/min at 880 s, and recovers from 960 s."""

import pytest

from kinetics_core import analyse, read
from kinetics_core.ramp.measure import measure
from tests.conftest import shared_folder
from tests.ramp.drawn import drawn, through


def codes(remarks):
    return {id: remark.code for id, remark in remarks.items()}


def remarks(*points):
    return codes(measure(drawn(through((360, 500), (880, 2000), *points)), None).remarks)


def test_a_usual_recovery_needs_no_remark():
    assert remarks((960, 2000), (1140, 800)) == {}


@pytest.mark.parametrize(("top", "expected"), [(969, {}), (972, {"vo2_peak": "peak_in_recovery"})])
def test_a_peak_well_into_recovery_is_named(top, expected):
    assert remarks((top - 20, 2000), (top, 2100), (top + 20, 2000), (1140, 500)) == expected


@pytest.mark.parametrize(("level", "expected"), [(1880, {}), (1870, {"off_time_12_5": "left_peak"})])
def test_so_is_an_end_of_exercise_over_halfway_to_the_mark(level, expected):
    assert remarks((920, 2000), (930, level), (975, level), (1100, 800)) == expected


def test_a_dip_at_the_end_explains_a_small_fall_beside_a_mark_that_was_reached():
    dip = (940, 2000), (945, 1820), (960, 1820), (962, 2000)
    assert remarks(*dip, (1140, 900)) == {"off_reduction_60": "fall_from_lower_level"}
    assert remarks(*dip, (1140, 400)) == {}


@pytest.mark.parametrize(
    ("file", "id", "code"),
    [("hf_1", "off_reduction_60", "fall_from_lower_level"), ("hf_5", "vo2_peak", "peak_in_recovery")],
)
def test_real_patients_whose_values_seem_to_disagree_get_their_remark(file, id, code):
    analysis = analyse(read(shared_folder("clinic") / "patients" / f"{file}.xlsx"))
    assert codes(analysis.measurements.remarks) == {id: code}
