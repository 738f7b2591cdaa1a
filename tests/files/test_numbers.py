import numpy as np
import pytest

from kinetics_core import read
from kinetics_core.files.numbers import number_of
from tests.files.exports import BREATHS, TIME, assert_breaths, table, text


@pytest.mark.parametrize("cell", ["(9.12)", "9.12-", "9,12-", " (9,12) ", "9.12−"])
def test_an_accountants_minus(cell):
    assert number_of(cell) == -9.12


@pytest.mark.parametrize("cell", ["()", "(9.12", "9-12", "-9.12-", "(-)"])
def test_no_number(cell):
    assert np.isnan(number_of(cell))


@pytest.mark.parametrize("minus", ["({})", "{}-"])
def test_columns_with_such_negatives_are_read_whole(minus):
    def cell(value):
        return minus.format(-value) if value < 0 else value

    downhill = read(text(table(Grade=lambda row: cell(row / 4 - 10))))
    np.testing.assert_allclose(downhill.channels["grade"], np.arange(60) / 4 - 10)
    early = read(text([["Time (s)", "VO2"], *([cell(time - 120), vo2] for time, vo2 in BREATHS)]))
    assert_breaths(early, np.array(TIME) - 120)
