"""The transitions of one recording: when the load stepped, which way, and for how long."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.breaths.phases import FoundFrom
from kinetics_core.errors import InputError
from kinetics_core.reasons import Reason
from kinetics_core.recording import Recording
from kinetics_core.step.changes import Load, LoadChange, marked_changes
from kinetics_core.step.estimated_changes import estimated_changes
from kinetics_core.step.options import Direction
from kinetics_core.text import in_sentence

_SAME_CHANGE_S = 45.0  # two sources that differ by less speak of one change; no bout is that short
_NEAR_MARKER_S = 15.0  # an onset estimated from V̇O₂ is seldom further off than this
_SLOW_BREATH_S = 4.0
_BEFORE_FIRST_ROW_S = 15.0  # an export may begin with the first breath or average after the onset
_LEVEL_BEFORE_S = 60.0  # V̇O₂ before a step is that of its last minute
_LEVEL_AFTER_S = (90.0, 240.0)  # after it: once it has settled, and before a slow component has grown large
_GUESS_MARGIN_S = 10.0  # a bout whose end is a guess stops this much earlier, to keep recovery out of its fit


@dataclass(frozen=True)
class Transition:
    """Times are on the file's own clock. `left_out` says why a transition is not among those fitted."""

    recording: int  # its place among the recordings
    time: float
    direction: Direction
    source: FoundFrom
    duration: float
    steady_for: float  # how long the load before it had been held; infinite at the start of a file
    vo2: tuple[float, float]  # before it, and towards its end
    load: tuple[float, float] | None = None  # before and after: watts, or a measure of a treadmill's speed and grade
    in_watts: bool = False
    left_out: Reason | None = None

    @property
    def watts(self) -> tuple[float, float] | None:
        return self.load if self.in_watts else None

    @property
    def why_left_out(self) -> str:
        """The reason as a clause, to stand inside another sentence."""
        return in_sentence(self.left_out.fact) if self.left_out else ""


def find_transitions(
    recording: Recording, breaths: Breaths, index: int, onsets: Sequence[float], duration: float | None
) -> list[Transition]:
    """Typed onsets come first, then the load, then markers, and last a guess from the breaths."""
    load = Load.of(recording)
    changes = _found_changes(recording, breaths, load)
    if onsets:
        changes = _with_typed(changes, _checked(onsets, recording), duration)
    transitions = []
    for at, change in enumerate(changes):
        start = changes[at - 1].time if at else -np.inf
        end = _end_of_stage(changes[at + 1 :], breaths)
        if not change.is_step or end <= change.time:
            continue
        transition = _described(change, index, (start, end), breaths, load)
        # Beside typed onsets, only the recoveries that follow them are wanted.
        ends_typed_bout = start in onsets and transition.direction == "off"
        if not onsets or change.time in onsets or ends_typed_bout:
            transitions.append(replace(transition, duration=min(transition.duration, duration or np.inf)))
    return transitions


def _end_of_stage(later: Sequence[LoadChange], breaths: Breaths) -> float:
    if not later:
        return breaths.end
    margin = _GUESS_MARGIN_S if later[0].source == "estimated" else 0.0
    return min(breaths.end, later[0].time - margin)


def _described(
    change: LoadChange, index: int, stretch: tuple[float, float], breaths: Breaths, load: Load | None
) -> Transition:
    (start, end), now = stretch, change.time
    earlier = (max(now - _LEVEL_BEFORE_S, (start + now) / 2), now)
    later = (now + min(_LEVEL_AFTER_S[0], (end - now) / 2), min(end, now + _LEVEL_AFTER_S[1]))
    vo2 = _typical_vo2(breaths, *earlier), _typical_vo2(breaths, *later)
    levels = None if load is None else (load.typical(*earlier), load.typical(*later))
    if levels is not None and (levels[0] == levels[1] or now <= breaths.start):
        levels = None
    before, after = levels or vo2
    direction: Direction = "on" if after >= before else "off"
    in_watts = load is not None and load.in_watts
    return Transition(index, now, direction, change.source, end - now, now - start, vo2, levels, in_watts)


def _typical_vo2(breaths: Breaths, start: float, stop: float) -> float:
    inside = breaths.vo2[(breaths.time >= start) & (breaths.time <= stop)]
    return float(float(np.median(inside)) if len(inside) else np.interp(stop, breaths.time, breaths.vo2))


def _found_changes(recording: Recording, breaths: Breaths, load: Load | None) -> list[LoadChange]:
    marked = marked_changes(recording)
    if load is not None:
        # A marker is an exact time, whereas the load is known only breath by breath.
        reach = max(recording.sampling_interval, _SLOW_BREATH_S)
        return _merged([_snapped(each, [mark.time for mark in marked], reach) for each in load.changes()], marked)
    notes = [marker.time for marker in recording.markers]
    return _merged(marked, [_snapped(each, notes, _NEAR_MARKER_S) for each in estimated_changes(breaths)])


def _snapped(change: LoadChange, marks: Sequence[float], reach: float) -> LoadChange:
    nearest = min(marks, key=lambda mark: abs(mark - change.time), default=np.inf)
    return LoadChange(nearest, "marker") if change.is_step and abs(nearest - change.time) <= reach else change


def _merged(trusted: Sequence[LoadChange], others: Sequence[LoadChange]) -> list[LoadChange]:
    new = [each for each in others if all(abs(each.time - known.time) > _SAME_CHANGE_S for known in trusted)]
    return sorted([*trusted, *new], key=lambda change: change.time)


def _with_typed(found: Sequence[LoadChange], onsets: Sequence[float], duration: float | None) -> list[LoadChange]:
    typed = [LoadChange(time, "user") for time in onsets]
    if duration is not None:
        # The user may mean only to shorten the fit, so the bout ends there only if the file shows a change too.
        ends = [time + duration for time in onsets]
        near = [end for end in ends if any(abs(each.time - end) <= 2 * _NEAR_MARKER_S for each in found)]
        typed = _merged(typed, [LoadChange(end, "user") for end in near])
    return _merged(typed, found)


def _checked(onsets: Sequence[float], recording: Recording) -> list[float]:
    first, last = recording.time[0], recording.time[-1]
    for time in onsets:
        if not first - _BEFORE_FIRST_ROW_S <= time < last:
            raise InputError(
                f"The onset at {time:g} s lies outside {recording.file or 'the recording'}, which runs from "
                f"{first:.0f} to {last:.0f} s; give times in seconds on the file's own clock."
            )
    return sorted(set(onsets))
