"""A clock that starts again with each phase, joined into one."""

from collections.abc import Sequence

import numpy as np

from kinetics_core.arrays import FloatArray, IntArray
from kinetics_core.files import remarks
from kinetics_core.files.columns import Candidates
from kinetics_core.files.log import Log
from kinetics_core.files.measurements import is_measurement, seconds_of
from kinetics_core.files.sheet import Row, column_of, key_of, text_of
from kinetics_core.files.vocabulary.phase_words import PHASE_ORDER, phase_of, phases_by_letter
from kinetics_core.recording import PhaseName

_LEAST_FALL_S = 5.0
_FIRST_ROW_WITHIN_S = 31.0  # of the start of a phase, even in 30-s averages
_LONGEST_JOIN_S = 60.0  # a longer pause by the wall clock parts two tests
_CLOCKS_AGREE_WITHIN_S = 2.0  # each may be rounded to a second
_ROWS_FOR_THE_PACE = 10
_MOST_SEARCHED_ROWS = 5_000


def joined_across_phases(
    rows: Sequence[Row], time: FloatArray, measured: IntArray, candidates: Candidates, log: Log
) -> FloatArray:
    """`time`, counting on wherever another clock, the heading or the phases show that one test goes on."""
    times = time[measured]
    starts_again = (np.diff(times) < -_LEAST_FALL_S) & (times[1:] >= 0) & (times[1:] <= _FIRST_ROW_WITHIN_S)
    falls = np.flatnonzero(starts_again).tolist()
    by_heading = _is_headed_as_phase_clock(candidates)
    joined = time.copy()
    for fall in falls:
        last, first = int(measured[fall]), int(measured[fall + 1])
        pause = _pause_by_another_clock(rows, time, measured[: fall + 2], candidates)
        if pause is not None:
            log.notes.append(remarks.JOINED_BY_OTHER_CLOCK())
        elif by_heading or (len(falls) < len(PHASE_ORDER) and _next_phase_begins(rows, last, first, candidates)):
            recent_steps = np.diff(times[max(fall - _ROWS_FOR_THE_PACE, 0) : fall + 1])
            pause = max(time[first], float(np.median(recent_steps)) if len(recent_steps) else 0.0)
            log.warnings.append(remarks.JOINED_END_TO_END())
        else:
            continue
        joined[last + 1 :] += time[last] + pause - time[first]
    return joined


def _is_headed_as_phase_clock(candidates: Candidates) -> bool:
    return any(claim.is_time_in_phase for claim in candidates["time"][0].column.claims)


def _pause_by_another_clock(
    rows: Sequence[Row], time: FloatArray, measured: IntArray, candidates: Candidates
) -> float | None:
    """Between the last two of these rows, by a clock that kept step with ours before them and runs on."""
    last, first = measured[-2:].tolist()
    earlier = int(measured[max(len(measured) - 2 - _ROWS_FOR_THE_PACE, 0)])
    for candidate in candidates["time"][1:]:
        cells = column_of([rows[earlier], rows[last], rows[first]], candidate.column.index)
        lead_up, pause = np.diff([seconds_of(cell) for cell in cells])
        in_step = lead_up > 0 and abs(lead_up - (time[last] - time[earlier])) <= _CLOCKS_AGREE_WITHIN_S
        if in_step and 0 <= pause <= _LONGEST_JOIN_S:
            return float(pause)
    return None


def _next_phase_begins(rows: Sequence[Row], last: int, first: int, candidates: Candidates) -> bool:
    for candidate in candidates.get("phase", []):
        labels = [text_of(cell) for cell in column_of([rows[last], rows[first]], candidate.column.index)]
        letters = phases_by_letter(labels)
        if letters and (letters[labels[1]] == "ramp" or key_of(labels[1]) == "r"):
            return True
    before, after = _latest_phase(rows[: last + 1]), _latest_phase(rows[last + 1 : first + 1])
    if before is None:
        return after == "recovery"  # with no label before it, nothing else is sure to belong to the same test
    return after is not None and PHASE_ORDER.index(after) > PHASE_ORDER.index(before)


def _latest_phase(rows: Sequence[Row]) -> PhaseName | None:
    words = (cell for row in reversed(rows[-_MOST_SEARCHED_ROWS:]) for cell in row if isinstance(cell, str))
    return next((phase for cell in words if not is_measurement(cell) and (phase := phase_of(text_of(cell)))), None)
