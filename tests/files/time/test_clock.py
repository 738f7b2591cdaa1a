from datetime import datetime, time, timedelta

import numpy as np
import pytest

from kinetics_core.errors import InputError
from kinetics_core.files.hints import NeedsAnswer, ReadHints
from kinetics_core.files.reader import read, read_all
from tests.files.exports import BREATHS, TIME, VO2, assert_breaths, mmss, noted, table, text, warned, xlsx


def timed(header, write, times=TIME):
    return [[header, "VO2"], *([write(t), v] for t, v in zip(times, VO2, strict=True))]


def hms(seconds):
    return f"{seconds // 3600}:{mmss(seconds % 3600)}"


@pytest.mark.parametrize(
    ("header", "write"),
    [
        ("Time", str),
        ("Time", lambda t: t / 60),
        ("Time", lambda t: t * 1000),
        ("Time", lambda t: t / 86400),
        ("t (s)", lambda t: t / 86400),
        ("time_min", lambda t: t / 60),
        ("Time (min)", lambda t: t / 1440),
        ("Zeit in s", str),
        ("TimeSec", str),
        ("Time [ms]", lambda t: t * 1000),
        ("Time (min)", mmss),
        ("Time (min)", lambda t: mmss(t).replace(":", ".")),
        ("Time", lambda t: f"00:{mmss(t)},0"),
    ],
)
def test_ways_to_write_the_time(header, write):
    assert_breaths(read(text(timed(header, write))))


@pytest.mark.parametrize("start", [0, 1350, 3500])
@pytest.mark.parametrize("container", ["workbook", "text"])
def test_minutes_that_excel_took_for_hours(container, start):
    times = [start + t for t in TIME]
    if container == "workbook":
        data = xlsx(timed("Time", lambda t: timedelta(minutes=t) if t < 3600 else timedelta(seconds=t), times))
    else:
        data = text(timed("Time", lambda t: hms(t) if t >= 3600 else mmss(t) + ":00" * (t >= 1440), times))
    assert_breaths(read(data), times)


def test_true_whole_minutes_stay_minutes():
    times = list(range(60, 3660, 60))
    assert_breaths(read(xlsx(timed("Time", lambda t: time(t // 3600, t // 60 % 60), times))), times)


@pytest.mark.parametrize(
    ("start", "write"),
    [
        (3500, lambda t: hms(t) if t >= 3600 else mmss(t)),
        (3500, lambda t: mmss(t % 3600)),
        (3500, mmss),
        (41_000, hms),
        (86_300, lambda t: hms(t % 86_400)),
        (46_700, lambda t: (datetime(2024, 1, 1) + timedelta(seconds=t)).strftime("%I:%M:%S %p")),
        (41_000, lambda t: (datetime(2024, 1, 31) + timedelta(seconds=t)).isoformat()),
        (-100, lambda t: "-" * (t < 0) + mmss(abs(t))),
    ],
)
def test_clocks_that_pass_an_hour_or_start_elsewhere(start, write):
    times = [start + t for t in TIME]
    assert_breaths(read(text(timed("Time", write, times))), times)


def test_times_that_repeat_are_kept():
    times = [t // 6 * 6 for t in TIME]
    assert_breaths(read(text(timed("Time", mmss, times))), times)


@pytest.mark.parametrize("count", [1, 2, 25])
def test_last_rows_at_zero(count):
    recording = read(text(timed("Time", hms) + [["00:00:00", 500]] * count))
    assert_breaths(recording)
    assert noted(recording)["rows_at_zero"] == {"rows": count}


def test_a_gap_while_the_mask_was_off():
    times = [t + 300 * (t > 100) for t in TIME]
    recording = read(text(timed("Time", mmss, times)))
    assert_breaths(recording, times)
    assert "There are no breaths from 1:40 to 6:44." in [note.sentence for note in recording.reading.notes]


@pytest.mark.parametrize("slip", [1, 99_999])
def test_one_wrong_time_costs_one_row(slip):
    rows = table()
    rows[31][0] = slip
    assert_breaths(read(text(rows)), np.delete(TIME, 30), np.delete(VO2, 30))


def test_rows_sorted_another_way():
    assert_breaths(read(text([["Time", "VO2"], *BREATHS[::-1]])))
    with pytest.raises(InputError, match="sort the table by time"):
        read(text([["Time", "VO2"], *sorted(BREATHS, key=lambda breath: breath[1] % 7)]))


def test_a_clock_that_starts_again_begins_another_test():
    first, second = read_all(text(table() + BREATHS[:40]))
    assert_breaths(first)
    assert_breaths(second, TIME[:40], VO2[:40])
    assert warned(second, "starts again")


def test_seconds_under_a_heading_of_minutes_are_asked_about():
    data = text(timed("Time (min)", lambda t: 2 * t))
    with pytest.raises(NeedsAnswer, match="impossible length"):
        read(data)
    assert_breaths(read(data, hints=ReadHints(units={"time": "s"})), np.multiply(TIME, 2))


def test_a_time_of_day_without_seconds_is_refused():
    with pytest.raises(InputError, match="whole minutes"):
        read(text(timed("Time", lambda t: f"11:{30 + t // 60}")))


def test_elapsed_time_wins_over_the_time_of_day():
    rows = [["Time (Clock)", "Time", "VO2"], *([hms(40_000 + t), mmss(t), v] for t, v in BREATHS)]
    assert_breaths(read(text(rows)))
    rows[0][:2] = ["Time", "Elapsed"]
    assert_breaths(read(text(rows)))


def test_a_clock_that_starts_again_with_each_phase():
    starts, names = [0, TIME[19], TIME[39]], ["Rest", "Exercise", "Recovery"]
    rows = [[t - starts[n // 20], v, names[n // 20]] for n, (t, v) in enumerate(BREATHS)]
    recording = read(text([["Time", "VO2", "Phase"], *rows]))
    np.testing.assert_allclose(recording.time, TIME, atol=1)
    assert warned(recording, "end to end")


def test_minutes_and_seconds_in_two_columns():
    assert_breaths(read(text([["min", "sec", "VO2"], *([t // 60, t % 60, v] for t, v in BREATHS)])))


def test_hundredths_after_a_second_colon():
    assert_breaths(
        read(text(timed("Time", lambda t: f"{mmss(t)}:{7 * t % 100:02d}"))), [t + 7 * t % 100 / 100 for t in TIME]
    )


def test_time_stamps_count_from_the_first_breath():
    assert_breaths(read(text(timed("Timestamp", lambda t: 1_700_000_000 + t))), np.subtract(TIME, TIME[0]))


def test_another_clock_does_not_stand_in_for_an_empty_one():
    with pytest.raises(NeedsAnswer, match="no running time"):
        read(text([["Time", "Duration", "VO2"], *(["", max(t - 60, 0), v] for t, v in BREATHS)]))


def test_minutes_shown_as_a_time_of_day_count_on_past_24():
    times = [1350 + time for time in TIME]
    rows = [[f"{time // 60 % 24}:{time % 60:02d}:00", vo2] for time, vo2 in zip(times, VO2, strict=True)]
    assert_breaths(read(text([["Time", "VO2"], *rows])), times)


def test_the_date_that_pandas_puts_before_a_bare_time_adds_no_day():
    assert_breaths(read(text([["Time", "VO2"], *([f"1900-01-01 00:{mmss(time)}", vo2] for time, vo2 in BREATHS)])))
