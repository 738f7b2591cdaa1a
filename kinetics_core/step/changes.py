"""Moments at which the load changes, read from the load itself or from markers."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kinetics_core.arrays import FloatArray, runs
from kinetics_core.breaths.load import load_of
from kinetics_core.breaths.phases import FoundFrom
from kinetics_core.recording import Recording
from kinetics_core.step.options import SHORTEST_BOUT_S

_SLEW_S = 12.0  # an ergometer or a belt needs a moment to reach its new load
_LONGEST_BREATH_S = 8.0
_LEAST_JUMP_SHARE = 0.04  # of the load's range, between two rows
_LEVEL_WINDOW_S = 20.0  # on each side of a jump, for the level of a measured load
_WOBBLE_SHARE = 0.12  # of the load; a measured one strays this far as the cadence changes
_STILL_ROWS = 6  # a load that holds for this many rows was set, not measured
_IRREGULAR_SHARE = 0.25  # of the test's time, spent in ramps or short stages
_FEWEST_PULSES = 5  # of a pseudo-random load
# A stage drifts if its last seconds differ from its first by more than a share of the load.
_STAGE_START_S, _STAGE_END_S, _DRIFT_SHARE = 50.0, 30.0, 0.1
_FIRST_MARKER_S = 10.0  # a marker earlier than this only opens the recording


@dataclass(frozen=True)
class LoadChange:
    """A step, or else the start of something that is no constant load, such as a ramp."""

    time: float
    source: FoundFrom
    is_step: bool = True


@dataclass(frozen=True, eq=False)
class Load:
    """Work rate, or a measure of a treadmill's speed and grade, at the rows that have one."""

    time: FloatArray
    level: FloatArray
    in_watts: bool
    unfiltered: FloatArray  # `level` is cleared of glitches, which takes the shortest pulses with it

    @classmethod
    def of(cls, recording: Recording) -> "Load | None":
        measured = load_of(recording)
        if measured is None or np.ptp(measured[1]) == 0:
            return None
        (time, level), watts = measured, recording.channels.get("work_rate", np.zeros(1))
        if np.ptp(np.nan_to_num(watts)) == 0:
            return cls(time, level, False, level)
        complete = len(time) == len(watts) and np.all(np.isfinite(watts))
        return cls(time, level, True, watts if complete else level)

    def typical(self, start: float, stop: float) -> float:
        inside = self.level[(self.time > start) & (self.time < stop)]
        return float(np.median(inside) if len(inside) else np.interp(start, self.time, self.level))

    def changes(self) -> list[LoadChange]:
        least = _LEAST_JUMP_SHARE * float(np.ptp(self.level))
        rows = self._jumps(least)
        found = [LoadChange(self._moment(row), "work_rate") for row in rows]
        for first, stop in pairwise([0, *rows, len(self.time)]):
            drifting = self._start_of_drift(first, stop, least)
            if drifting is not None:
                found.append(LoadChange(drifting, "work_rate", is_step=False))
        return sorted(found, key=lambda change: change.time)

    def is_irregular(self) -> bool:
        """Whether much of the test is a ramp or a run of short stages, as in a pseudo-random sequence."""
        changes = self.changes()
        if not changes:
            return True  # the load varies, yet no step was found in it
        if len(changes) <= 2 and all(change.is_step for change in changes):
            return False  # one bout, however short
        lengths = np.diff([*(change.time for change in changes), self.time[-1]])
        loose = [not each.is_step or length < SHORTEST_BOUT_S for each, length in zip(changes, lengths, strict=True)]
        return bool(lengths @ loose > _IRREGULAR_SHARE * lengths.sum())

    def is_pseudo_random(self) -> bool:
        """Whether an irregular load goes up and down many times, as opposed to rising once."""
        high = self.level > np.mean(np.percentile(self.level, [5, 95]))
        return len(runs(high)) >= _FEWEST_PULSES and self.is_irregular()

    def _jumps(self, least: float) -> list[int]:
        """The first row of each new load. A measured load wobbles, so a jump counts only if the level moves with it."""
        rows: list[int] = []
        last = -np.inf
        for row in (np.flatnonzero(np.abs(np.diff(self.level)) > least) + 1).tolist():
            now = self.time[row]
            before = self.typical(min(now - _LEVEL_WINDOW_S, self.time[row - 1] - 1), now)
            after = self.typical(now - 1e-6, now + _LEVEL_WINDOW_S)
            level_moves = abs(after - before) > max(2 * least, _WOBBLE_SHARE * min(before, after))
            if not (level_moves or self._is_exact(row)):
                continue
            still_slewing = now - last <= _SLEW_S and (after - before) * self._rise(rows[-1]) > 0
            if not still_slewing:
                rows.append(row)
            last = now
        return rows

    def _is_exact(self, row: int) -> bool:
        """A load that was set, not measured, holds still on both sides of its jump."""
        before, after = self.level[max(row - _STILL_ROWS, 0) : row], self.level[row : row + _STILL_ROWS]
        return bool(np.ptp(before) == 0 and np.ptp(after) == 0)

    def _rise(self, row: int) -> float:
        return float(self.level[row] - self.level[row - 1])

    def _moment(self, row: int) -> float:
        # The load changed somewhere between two rows; after a pause in the recording, probably near the second.
        usual = max(_LONGEST_BREATH_S, float(np.median(np.diff(self.time))))
        return float(self.time[row] - min(self.time[row] - self.time[row - 1], usual) / 2)

    def _start_of_drift(self, first: int, stop: int, least: float) -> float | None:
        time, level = self.time[first:stop], self.level[first:stop]
        early = level[(time >= time[0] + _SLEW_S) & (time <= time[0] + _STAGE_START_S)]
        if len(early) == 0:
            return None
        held = float(np.median(early))
        if abs(np.median(level[time >= time[-1] - _STAGE_END_S]) - held) <= max(2 * least, _DRIFT_SHARE * held):
            return None
        # The drift starts where the load last lay within its usual scatter.
        wobble = 3 * float(np.median(np.abs(early - held))) + 0.1 * least
        return float(time[np.flatnonzero(np.abs(level - held) <= wobble)[-1]])


def marked_changes(recording: Recording) -> list[LoadChange]:
    """Each marker that starts a phase. One that repeats the running phase is kept: it may start the next bout."""
    times = sorted({marker.time for marker in recording.markers if marker.phase is not None})
    return [
        LoadChange(time, "marker") for time in times if recording.time[0] + _FIRST_MARKER_S < time < recording.time[-1]
    ]
