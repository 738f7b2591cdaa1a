"""Corrections that are possible in themselves, but not in this recording."""

from kinetics_core.breaths.cleaning import Breaths
from kinetics_core.breaths.phases import PHASE_WORDS, find_phases
from kinetics_core.errors import InputError
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.recording import Recording
from kinetics_core.text import clock


def require_breaths_to_exclude(recording: Recording, corrections: Corrections) -> None:
    first, last = float(recording.time[0]), float(recording.time[-1])
    for start, stop in corrections.excluded:
        if start > last or stop < min(first, 0):
            raise InputError(
                f"The excluded stretch from {clock(start)} to {clock(stop)} lies outside the recording; "
                f"give times between {clock(first)} and {clock(last)} on the file's own clock."
            )


def require_fitting_starts(recording: Recording, breaths: Breaths, corrections: Corrections) -> None:
    """An entered start must not pass a boundary that was left to the file, unless it picks another bout."""
    entered = {name: time for name, time in corrections.starts.items() if time not in corrections.accepted_starts}
    if not entered:
        return
    found, settled = find_phases(recording, breaths), (*corrections.starts, *corrections.absent)
    ramp, recovery = found.ramp, found.recovery
    if recovery is not None and "recovery" not in settled and recovery.stop >= breaths.end:
        for name, time in entered.items():
            if time >= recovery.start:
                raise InputError(
                    f"The {PHASE_WORDS[name]} can't start at {clock(time)}, since recovery starts at "
                    f"{clock(recovery.start)}; enter an earlier time, or the start of recovery too."
                )
    end = entered.get("recovery")
    if ramp and end is not None and end <= ramp.start and "ramp" not in settled and not found.several_bouts:
        raise InputError(
            f"Recovery can't start at {clock(end)}, since the ramp starts at {clock(ramp.start)}; "
            "enter a later time, or the start of the ramp too."
        )
