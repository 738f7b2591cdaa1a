import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinetics_core.text import clock, csv_text, file_name, in_sentence, number, number_from, seconds_from


def test_numbers_have_a_true_minus_and_no_negative_zero():
    assert [number(-1.26, 1), number(-0.04, 1), number(0.96, 1, signed=True)] == ["−1.3", "0.0", "+1.0"]


@pytest.mark.parametrize(
    ("typed", "seconds"), [("3:05", 185), ("185", 185), ("1:02:03", 3723), ("−2:30", -150), ("120,5", 120.5)]
)
def test_typed_times(typed, seconds):
    assert seconds_from(typed) == seconds


@pytest.mark.parametrize("typed", ["3:5", "3:65", "3:050", "soon", "", "1e3", "nan", "6", "6.10", "0.45", "15,30"])
def test_doubtful_times_are_not_guessed(typed):
    assert seconds_from(typed) is None


@given(st.integers(-20_000, 20_000))
def test_a_shown_time_can_be_typed_back(seconds):
    assert seconds_from(clock(seconds)) == seconds


def test_typed_numbers():
    typed = ("82,5", "82.5", " 1300", "1,300", "1.300", "nan", "")
    assert [number_from(each) for each in typed] == [82.5, 82.5, 1300, None, None, None, None]


def test_formulas_stay_text_in_csv_and_numbers_stay_numbers():
    row = next(csv.reader(io.StringIO(csv_text([["=1+1", " @x", "-a", 'a,"b"\nc', -6.4]]))))
    assert row == ["'=1+1", "' @x", "'-a", 'a,"b"\nc', "-6.4"]


@given(st.text())
def test_file_names_suit_every_platform(text):
    name = file_name(text, extension="pdf")
    assert not set(name) & set('<>:"/\\|?*\0\n') and name.count(".") == 1 and 4 < len(name.encode()) < 200


def test_file_names_keep_letters_and_avoid_devices():
    assert file_name("Zoë Иванов/../", extension="pdf") == "Zoë_Иванов.pdf"
    assert file_name("NUL", extension="pdf") == "cpet_NUL.pdf"


def test_symbols_keep_their_capital_inside_a_sentence():
    assert [in_sentence(each) for each in ("Peak RER.", "V̇O₂ fall", "OUES")] == ["peak RER", "V̇O₂ fall", "OUES"]
