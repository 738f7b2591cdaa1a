import numpy as np
import pytest

from kinetics_core import read
from tests.files.exports import BREATHS, TIME, VO2, table, xlsx

HEADER = ["Time", "VO2 (mL/min)"]


def mean_around(breath):
    return round(np.mean([vo2 for time, vo2 in BREATHS if abs(time - TIME[breath]) <= 15]))


def thresholds(**sheets):
    return read(xlsx(Test=table(), **sheets)).cart_thresholds


@pytest.mark.parametrize(("first", "second"), [("AT", "RC"), ("VT1", "VT2"), ("SV1", "SV2")])
def test_a_sheet_for_each_threshold_gives_the_mean_around_its_breath(first, second):
    sheets = {first: [HEADER, BREATHS[20]], second: [HEADER, BREATHS[44]], "Rest": [HEADER, BREATHS[2]]}
    assert thresholds(**sheets) == {"vt1": mean_around(20), "rcp": mean_around(44)}


def test_rows_that_name_their_threshold():
    rows = [["Point", *HEADER], ["Rest", *BREATHS[2]], ["AT", *BREATHS[20]], ["Peak", *BREATHS[-1]]]
    assert thresholds(Summary=rows) == {"vt1": mean_around(20)}


def test_a_row_that_is_no_breath_gives_its_own_value():
    assert thresholds(AT=[["VO2 (L/min)", "HR"], [1.25, 120]]) == {"vt1": 1250}


def test_a_threshold_outside_the_test_or_among_several_rows_is_not_taken():
    assert thresholds(AT=[["VO2 (mL/min)", "HR"], [max(VO2) + 1, 120]], RC=[HEADER, *BREATHS[40:43]]) == {}
