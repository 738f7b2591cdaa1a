"""Where warm-up, ramp and recovery begin: from the user, else markers, else the load, else the breaths."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from kinetics_core.arrays import moving_median
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.breaths.estimated_phases import estimate_onset, estimate_recovery, has_several_bouts
from kinetics_core.breaths.load import next_bout, starts_from_load
from kinetics_core.errors import InputError
from kinetics_core.recording import PhaseName, Recording
from kinetics_core.text import clock

Source = Literal["user", "marker", "work_rate", "estimated"]
ORDER: tuple[PhaseName, ...] = ("warmup", "ramp", "recovery")
PHASE_WORDS: dict[PhaseName, str] = {"rest": "rest", "warmup": "warm-up", "ramp": "ramp", "recovery": "recovery"}
SOURCE_WORDS: dict[Source, str] = {
    "user": "entered by the user",
    "marker": "from the file's markers",
    "work_rate": "from the load",
    "estimated": "estimated from the breaths",
}


@dataclass(frozen=True)
class Phase:
    start: float
    stop: float
    source: Source

    @property
    def duration(self) -> float:
        return self.stop - self.start


@dataclass(frozen=True)
class Phases:
    """A phase that isn't there is None. Each lasts until the next, and recovery until the load rises again."""

    warmup: Phase | None
    ramp: Phase | None
    recovery: Phase | None
    rest: Phase | None
    several_bouts: bool

    def present(self) -> dict[PhaseName, Phase]:
        named: dict[PhaseName, Phase | None] = {"rest": self.rest, **{name: getattr(self, name) for name in ORDER}}
        return {name: phase for name, phase in named.items() if phase is not None}


class _Starts:
    """Boundaries in order of trust: a later offer is taken only where it fits among those already held."""

    def __init__(self, first: float, last: float, absent: Collection[PhaseName]) -> None:
        self.first, self.last, self.absent = first, last, absent
        self.held: dict[PhaseName, tuple[float, Source]] = {}

    def time(self, name: PhaseName) -> float | None:
        return self.held[name][0] if name in self.held else None

    def wanted(self, name: PhaseName) -> bool:
        return name not in self.held and name not in self.absent

    def offer(self, name: PhaseName, time: float | None, source: Source) -> bool:
        if time is None or not self.wanted(name) or time >= self.last:
            return False
        for other, (start, _) in self.held.items():
            if (start >= time) if ORDER.index(other) < ORDER.index(name) else (start <= max(time, self.first)):
                return False
        self.held[name] = (time, source)
        return True


def find_phases(
    recording: Recording,
    breaths: Breaths,
    given: Mapping[PhaseName, float] | None = None,
    absent: Collection[PhaseName] = (),
) -> Phases:
    starts = _Starts(breaths.start, breaths.end, absent)
    for name, time in (given or {}).items():
        _take_from_user(starts, name, time)
    marked, marked_bouts = _marked_starts(recording, breaths)
    for name, time in marked.items():
        starts.offer(name, time, "marker")
    from_load = starts_from_load(recording)
    for name in reversed(ORDER):
        # A ramp that is marked or entered a few seconds after the load begins leaves no warm-up.
        if name != "warmup" or (starts.time("ramp") or np.inf) - from_load.get(name, 0.0) >= 30:
            starts.offer(name, from_load.get(name), "work_rate")

    several_bouts = marked_bouts > 1 or has_several_bouts(breaths)
    if starts.wanted("recovery"):
        starts.offer("recovery", estimate_recovery(breaths), "estimated")
    rest_is_marked = "ramp" in marked and any(marker.phase == "rest" for marker in recording.markers)
    # Pedals can turn with no load, but a belt that stands still hides no warm-up.
    on_a_belt = recording.ergometer == "treadmill" and "speed" in recording.channels and "ramp" in from_load
    if not several_bouts and (starts.wanted("ramp") or (starts.wanted("warmup") and not (rest_is_marked or on_a_belt))):
        end = starts.time("recovery") or breaths.end
        warmup, ramp = estimate_onset(breaths, end, starts.time("warmup"), starts.time("ramp"))
        starts.offer("ramp", ramp, "estimated")
        starts.offer("warmup", warmup, "estimated")
    return _phases(starts, recording, several_bouts)


def _take_from_user(starts: _Starts, name: PhaseName, time: float) -> None:
    # A cart's first breath comes a few seconds after its clock starts.
    if not starts.first - 60 <= time < starts.last:
        raise InputError(
            f"The start of the {PHASE_WORDS[name]} lies outside the recording; "
            f"give a time between {clock(starts.first)} and {clock(starts.last)} "
            f"({starts.first:.0f} and {starts.last:.0f} s) on the file's own clock."
        )
    if starts.wanted(name) and not starts.offer(name, time, "user"):
        raise InputError("Warm-up, ramp and recovery must start in that order; correct the times.")


def _marked_starts(recording: Recording, breaths: Breaths) -> tuple[dict[PhaseName, float], int]:
    """The marked starts of the bout with the highest V̇O₂, and the number of bouts."""
    bouts: list[dict[PhaseName, float]] = [{}]
    for marker in sorted(recording.markers, key=lambda marker: marker.time):
        if marker.phase in ("warmup", "ramp") and "recovery" in bouts[-1]:
            bouts.append({})
        if marker.phase in ORDER:
            bouts[-1].setdefault(marker.phase, marker.time)
    peak = breaths.time[np.argmax(moving_median(breaths.vo2, 15))]
    begun = [bout for bout in bouts if bout and min(bout.values()) <= peak]
    return (begun or bouts)[-1 if begun else 0], sum("ramp" in bout for bout in bouts)


def _phases(starts: _Starts, recording: Recording, several_bouts: bool) -> Phases:
    names = [name for name in ORDER if name in starts.held]
    edges = [starts.held[name][0] for name in names] + [starts.last]
    if "recovery" in names:
        resumed = [marker.time for marker in recording.markers if marker.phase in ("warmup", "ramp")]
        resumed.append(next_bout(recording, edges[-2]) or starts.last)
        edges[-1] = min([starts.last, *(time for time in resumed if time > edges[-2])])
    found = {name: Phase(edges[i], edges[i + 1], starts.held[name][1]) for i, name in enumerate(names)}
    rest = None
    if names and names[0] != "recovery" and edges[0] > starts.first and not _exercised_before(recording, edges[0]):
        rest = Phase(starts.first, edges[0], found[names[0]].source)
    return Phases(found.get("warmup"), found.get("ramp"), found.get("recovery"), rest, several_bouts)


def _exercised_before(recording: Recording, start: float) -> bool:
    """Whether a bout of higher load, or a marked one, came before this start."""
    if any(marker.phase == "recovery" and marker.time < start for marker in recording.markers):
        return True
    for name in ("work_rate", "speed"):
        if name in recording.channels:
            load = moving_median(np.nan_to_num(recording.channels[name]), 5)
            before, after = load[recording.time < start - 30], load[recording.time >= start + 15][:5]
            if len(before) and len(after) and before.max() > after.max() + 0.1 * load.max():
                return True
    return False
