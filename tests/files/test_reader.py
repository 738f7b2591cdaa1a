"""Several tests in one file, the reader's questions, and the user's answers."""

import json
import pickle

import pytest

from kinetics_core.errors import InputError
from kinetics_core.files.hints import NeedsAnswer, ReadHints
from kinetics_core.files.reader import SeveralTests, Unusable, read, read_all, read_each, table_preview
from tests.files.exports import BREATHS, LONG, TIME, VO2, assert_breaths, phases, table, text, warned, xlsx


def test_the_user_picks_among_several_tests():
    with pytest.raises(SeveralTests, match="“A”, “B”") as raised:
        read(text(LONG))
    assert pickle.loads(pickle.dumps(raised.value)).tests == ("A", "B")
    with pytest.raises(SeveralTests, match="no test “C”"):
        read(text(LONG), test="C")
    recording = read(text(LONG), test="B")
    assert_breaths(recording, TIME, [2 * v for v in VO2])
    assert (recording.test, recording.patient.age) == ("B", 70)


def test_an_unusable_test_neither_vanishes_nor_sinks_the_rest():
    data = text(LONG + [["C", t, 0, 60] for t in TIME])
    assert [type(outcome) is Unusable for outcome in read_each(data)] == [False, False, True]
    assert [warned(test, "“C” in this file can't be read") for test in read_all(data)] == [True, True]
    with pytest.raises(InputError, match="no positive numbers"):
        read(data, test="C")


def foreign(name="Simulated", breaths=BREATHS):
    return text(
        [["Nimi", name], [], ["Kello", "Happi", "Syke"], ["s", "ml/min", "1/min"], *([*b, 90] for b in breaths)]
    )


def test_unknown_headers_are_asked_about():
    with pytest.raises(NeedsAnswer, match="--column time=HEADER --column vo2=HEADER") as raised:
        read(foreign())
    question = pickle.loads(pickle.dumps(raised.value))
    assert question.headers == ("Kello (s)", "Happi (ml/min)", "Syke (1/min)")
    assert question.preview[0] == ("3", "300", "90")
    assert [(ask.kind, ask.meaning, ask.choices) for ask in question.asks] == [
        ("column", meaning, question.headers) for meaning in ("time", "vo2")
    ]
    assert question.signature == table_preview(foreign("Another", BREATHS[5:])).signature
    assert question.signature != table_preview(text(table())).signature

    answer = ReadHints({"time": "Kello (s)", "vo2": "happi", "heart_rate": "Column 3"})
    recording = read(foreign(), hints=ReadHints.from_dict(json.loads(json.dumps(answer.to_dict()))))
    assert_breaths(recording)
    assert recording.channels["heart_rate"][0] == 90


def test_the_preview_leaves_out_details_beside_the_table():
    def export(name):
        beside = [["Last name", name, ""], ["Age", 61, ""]] + [["", "", ""]] * 60
        return xlsx([[*left, *right] for left, right in zip(beside, table(), strict=False)])

    assert table_preview(export("One")) == table_preview(export("Other"))
    assert table_preview(export("One")).headers == ("Time", "VO2")


def test_two_bare_columns_that_could_be_heart_rate_are_asked_about():
    with pytest.raises(NeedsAnswer):
        read(text([t, 80 + 2 * n] for n, t in enumerate(TIME)))


def test_the_user_corrects_a_reading():
    data = text(table(Speed=5, HR=90, Phase=lambda n: "Rest" if n < 9 else "Exercise"))
    assert warned(read(data), "states no unit")
    recording = read(data, hints=ReadHints({"heart_rate": None, "phase": None}, {"speed": "mph"}))
    assert list(recording.channels) == ["vo2", "speed"]
    assert recording.channels["speed"][0] == pytest.approx(2.2352)
    assert not phases(recording)
    assert not recording.reading.warnings


@pytest.mark.parametrize(
    ("hints", "cause"),
    [
        ({"columns": {"lactate": "La"}}, "choose among"),
        ({"columns": {"time": None}}, "without its time"),
        ({"columns": {"vo2": "Absent"}}, "no column “Absent”"),
        ({"columns": {"spo2": "VO2"}}, "V̇O₂"),
        ({"columns": {"pet_co2": "HR"}}, "choose another column or unit"),
        ({"columns": ["vo2"]}, "damaged"),
        ({"units": {"vo2": "gallons"}}, "its units are"),
        ({"units": {"vo2": "L/min"}}, "can't be V̇O₂ in L/min"),
        ({"date_order": "ymd"}, "dmy"),
    ],
)
def test_answers_that_cannot_be_right(hints, cause):
    with pytest.raises(InputError, match=cause):
        read(text(table(HR=90)), hints=ReadHints.from_dict(hints))


def test_tables_side_by_side_keep_their_own_columns():
    rows = [["Time", "VO2", "HR", "", "Time", "VO2", "HR"], *([2 * t, v + 500, 80, "", t, v, 120] for t, v in BREATHS)]
    recording = read(text(rows), hints=ReadHints({"vo2": "VO2 #2"}))
    assert_breaths(recording)
    assert recording.channels["heart_rate"][0] == 120


def test_the_limit_on_rows_holds_for_each_test_and_not_for_the_file(monkeypatch):
    monkeypatch.setattr("kinetics_core.files.size_limits.MAX_ROWS_OF_A_TEST", 61)
    assert [len(test.time) for test in read_all(text(LONG))] == [60, 60]
    monkeypatch.setattr("kinetics_core.files.size_limits.MAX_ROWS_OF_A_TEST", 59)
    with pytest.raises(InputError, match="over 59 rows"):
        read_all(text(LONG))
