"""Where warm-up, ramp and recovery begin: from the user, else markers, else the load, else the breaths."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from kinetics_core.arrays import moving_median
from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.breaths.estimated_end import estimate_recovery
from kinetics_core.breaths.estimated_start import estimate_onset, pauses
from kinetics_core.breaths.load import GLITCH_ROWS, Load, is_on_a_belt, protocol_load
from kinetics_core.breaths.load_phases import LoadPhases, end_within_bin, is_only_eased, next_bout, phases_from_load
from kinetics_core.errors import InputError
from kinetics_core.recording import PhaseName, Recording
from kinetics_core.text import clock

FoundFrom = Literal["user", "marker", "work_rate", "estimated"]
ORDER: tuple[PhaseName, ...] = ("warmup", "ramp", "recovery")
PHASE_WORDS: dict[PhaseName, str] = {"rest": "rest", "warmup": "warm-up", "ramp": "ramp", "recovery": "recovery"}
SOURCE_WORDS: dict[FoundFrom, str] = {
    "user": "entered by the user",
    "marker": "from the file's markers",
    "work_rate": "from the load",
    "estimated": "estimated from the breaths",
}

# A cart logs the belt every 5 s, and the belt needs as long again to change. Within this a marker and the load agree.
LARGEST_MISFIT_S = 15.0
_LONGEST_WINDING_DOWN_S = 30.0  # a load that stays a little lower for longer was eased so that the patient could go on
_ONE_READING_S = 5.0
_SHORTEST_WARMUP_S = 30.0  # a ramp that is marked a few seconds after the load begins leaves no warm-up
_SHORTEST_UNLOADED_S = 75.0  # a first stage of one minute at 0 W belongs to the ramp
_BEFORE_FIRST_BREATH_S = 60.0  # a cart's first breath comes a while after its clock starts
_SMOOTH_BREATHS = 15
_CLEARLY_BEFORE_S = 30.0
_HEAVIER_SHARE = 0.1  # of the top load


@dataclass(frozen=True)
class Phase:
    start: float
    stop: float
    source: FoundFrom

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
    by_load: Mapping[PhaseName, float] = field(default_factory=dict, hash=False)  # where the load alone puts each start

    def present(self) -> dict[PhaseName, Phase]:
        named: dict[PhaseName, Phase | None] = {"rest": self.rest, **{name: getattr(self, name) for name in ORDER}}
        return {name: phase for name, phase in named.items() if phase is not None}


class _Starts:
    """Boundaries in order of trust: a later offer is taken only where it fits among those already held."""

    def __init__(self, first: float, last: float, absent: Collection[PhaseName]) -> None:
        self.first, self.last, self.absent = first, last, absent
        self.held: dict[PhaseName, tuple[float, FoundFrom]] = {}

    def time(self, name: PhaseName) -> float | None:
        return self.held[name][0] if name in self.held else None

    def wanted(self, name: PhaseName) -> bool:
        return name not in self.held and name not in self.absent

    def offer(self, name: PhaseName, time: float | None, source: FoundFrom) -> bool:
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
    load = protocol_load(recording)
    from_load = phases_from_load(recording, load)
    if load is not None and recording.ergometer != "treadmill" and not from_load.after_bouts:
        marked = _with_unloaded_start_as_warmup(marked, from_load.starts)
    for name, time in _borne_out(marked, from_load, load, is_on_a_belt(recording)).items():
        starts.offer(name, _undelayed(name, time, recording, load, breaths), "marker")
    by_load = {name: _undelayed(name, time, recording, load, breaths) for name, time in from_load.starts.items()}
    marked_before_the_load = marked.get("ramp", np.inf) < by_load.get("warmup", -np.inf)
    if marked_before_the_load and not from_load.after_bouts:
        by_load["ramp"] = by_load.pop("warmup")  # the cart counts that first stage as exercise
    for name in reversed(ORDER):
        if name != "warmup" or (starts.time("ramp") or np.inf) - by_load.get(name, 0.0) >= _SHORTEST_WARMUP_S:
            starts.offer(name, by_load.get(name), "work_rate")

    if starts.wanted("recovery"):
        starts.offer("recovery", estimate_recovery(recording, breaths), "estimated")
    end = starts.time("recovery") or breaths.end
    paused = pauses(breaths)
    rest_is_marked = "ramp" in marked and any(marker.phase == "rest" for marker in recording.markers)
    may_hide_warmup = not (rest_is_marked or paused or (is_on_a_belt(recording) and "ramp" in by_load))
    if starts.wanted("ramp") or (starts.wanted("warmup") and may_hide_warmup):
        first = max([breaths.start, *(time for time in paused if time < end)])
        warmup, ramp = estimate_onset(breaths, (first, end), starts.time("warmup"), starts.time("ramp"))
        starts.offer("ramp", ramp, "estimated")
        starts.offer("warmup", warmup, "estimated")
    several_bouts = marked_bouts > 1 or bool(paused) or from_load.after_bouts
    return _phases(starts, recording, load, several_bouts, paused, by_load)


def _with_unloaded_start_as_warmup(
    marked: dict[PhaseName, float], by_load: Mapping[PhaseName, float]
) -> dict[PhaseName, float]:
    # Many hospitals mark "Exercise" where unloaded pedalling begins, and the load climbs only minutes later.
    began = marked.get("ramp", np.inf)
    if by_load.get("ramp", -np.inf) - began < _SHORTEST_UNLOADED_S or ("warmup" in marked and "warmup" in by_load):
        return marked
    kept = dict(marked)
    del kept["ramp"]
    loaded_later = by_load.get("warmup", -np.inf) > began + LARGEST_MISFIT_S
    return kept if loaded_later else {"warmup": began, **kept}


def _borne_out(
    marked: dict[PhaseName, float], from_load: LoadPhases, load: Load | None, on_a_belt: bool
) -> dict[PhaseName, float]:
    """The markers, less those that the load shows to be wrong."""
    kept, by_load = dict(marked), from_load.starts
    # Exercise has ended once the load is down. An early marker stands, since some carts go on showing the last load.
    late_by = marked.get("recovery", -np.inf) - by_load.get("recovery", np.inf)
    only_eased = late_by > _LONGEST_WINDING_DOWN_S and is_only_eased(load, by_load["recovery"], marked["recovery"])
    if late_by > LARGEST_MISFIT_S and not only_eased:
        del kept["recovery"]
    if "ramp" in by_load and (on_a_belt or from_load.after_bouts):
        # What was marked before this is standing on a still belt, or an earlier bout.
        began = by_load.get("warmup", by_load["ramp"])
        for name in ("warmup", "ramp"):
            if marked.get(name, np.inf) < began - _ONE_READING_S:
                del kept[name]
    return kept


def _undelayed(name: PhaseName, start: float, recording: Recording, load: Load | None, breaths: Breaths) -> float:
    # A start that is known only from a bin's row lies somewhere within that bin.
    delay = breaths.sampling.bin_delay_s
    if not delay or not np.any(recording.time == start):
        return start
    in_bin = end_within_bin(load, start) if name == "recovery" else None
    return start - delay if in_bin is None else in_bin


def _take_from_user(starts: _Starts, name: PhaseName, time: float) -> None:
    if not starts.first - _BEFORE_FIRST_BREATH_S <= time < starts.last:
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
    peak = breaths.time[np.argmax(moving_median(breaths.vo2, _SMOOTH_BREATHS))]
    begun = [bout for bout in bouts if bout and min(bout.values()) <= peak]
    chosen = begun[-1] if begun else bouts[0]
    return chosen, sum("ramp" in bout for bout in bouts)


def _phases(
    starts: _Starts,
    recording: Recording,
    load: Load | None,
    several_bouts: bool,
    paused: list[float],
    by_load: dict[PhaseName, float],
) -> Phases:
    names = [name for name in ORDER if name in starts.held]
    edges = [starts.held[name][0] for name in names] + [starts.last]
    if "recovery" in names:
        resumed = [marker.time for marker in recording.markers if marker.phase in ("warmup", "ramp")]
        resumed.append(next_bout(load, edges[-2]) or starts.last)
        edges[-1] = min([starts.last, *(time for time in resumed if time > edges[-2])])
    found = {name: Phase(edges[i], edges[i + 1], starts.held[name][1]) for i, name in enumerate(names)}
    rest = None
    if names and names[0] != "recovery" and edges[0] > starts.first:
        after_a_pause = any(time <= edges[0] + _CLEARLY_BEFORE_S for time in paused)
        if not after_a_pause and not _exercised_before(recording, edges[0]):
            rest = Phase(starts.first, edges[0], found[names[0]].source)
    return Phases(found.get("warmup"), found.get("ramp"), found.get("recovery"), rest, several_bouts, by_load)


def _exercised_before(recording: Recording, start: float) -> bool:
    """Whether a bout of higher load, or a marked one, came before this start."""
    if any(marker.phase == "recovery" and marker.time < start for marker in recording.markers):
        return True
    for name in ("work_rate", "speed"):
        if name in recording.channels:
            load = moving_median(np.nan_to_num(recording.channels[name]), GLITCH_ROWS)
            before = load[recording.time < start - _CLEARLY_BEFORE_S]
            after = load[recording.time >= start + LARGEST_MISFIT_S][:GLITCH_ROWS]
            if len(before) and len(after) and before.max() > after.max() + _HEAVIER_SHARE * load.max():
                return True
    return False
