"""The choices that a user has in a constant-load analysis, with their names in words."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from kinetics_core.errors import InputError

Direction = Literal["on", "off"]

SHORTEST_BOUT_S = 90.0  # phase I and two or three time constants of a healthy response
_LONGEST_DROP_S = 60.0
_HIGHEST_WATTS = 2000.0
DEFAULT_METHOD = "phase2"
METHODS = {
    "phase2": "Phase II",
    "no_delay": "No delay",
    "with_delay": "With delay",
    "phase1_biexponential": "Phase I modelled",
    "box_jenkins": "Box-Jenkins",
    "two_component": "Two components",
    "select_order": "Best order",
}
COMBINATIONS = {
    "interpolate": "Interpolate to 1 s and average",
    "bin": "Average in bins",
    "stack": "Stack the breaths",
    "separate": "Fit each bout, then average",
    "smooth": "Smooth to 1 s",
}
ISOLATIONS = {
    "time": "A fixed time",
    "derivative": "Steepest change",
    "smoothed_derivative": "Steepest change, smoothed",
    "chi_squared": "Best reduced χ²",
    "r_squared": "Best adjusted R²",
    "tau_interval": "Narrowest interval for τ",
    "aicc": "Best AICc",
}

# A sign, minutes where a colon and two digits follow, and seconds.
_TIME = re.compile(r"([-−]?)(?:(\d{1,4}):(?=[0-5]\d))?(\d{1,6}(?:\.\d+)?)")
# One or two digits can't be a later onset, so the comma before them is a decimal mark.
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d{1,2}(?![\d:.]))")


@dataclass(frozen=True, kw_only=True)
class StepOptions:
    """How `analyse_steps` chooses and fits the bouts. None leaves a choice to the data.

    The defaults are the way that Benson et al. 2017 found most accurate.

    Args:
        duration: The length of each bout, in s. At least 90.
        direction: "on" fits the rise and "off" the recovery. By default it is "on" wherever there is a rise.
        bouts: Which transitions of that direction to fit, counted from 1. By default, the largest set of like steps.
        watts: The lower and the higher load in W, for files that don't hold them.
        combine: How repeats are averaged: "interpolate", "bin", "stack", "separate" or "smooth".
        isolate: How the start of phase II is found: "time", or one of the other keys of `ISOLATIONS`.
        drop: The time left out for phase I, in s, from 0 to 60. By default 20, or 15 from a loaded baseline.
        fit_to: The end of the fit in s from the onset, if it is to end before the bout does. At least 90.
        anneal: Whether the fits of two components use simulated annealing in place of the fast search.
        seed: For annealing.

    Raises:
        InputError: A value is outside its range, or is none of the choices.

    >>> StepOptions(direction="off", fit_to=240).combine
    'interpolate'
    """

    duration: float | None = None
    direction: str | None = None
    bouts: tuple[int, ...] | None = None
    watts: tuple[float, float] | None = None
    combine: str = "interpolate"
    isolate: str = "time"
    drop: float | None = None
    fit_to: float | None = None
    anneal: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("way to combine bouts", self.combine, COMBINATIONS)
        check_choice("way to isolate phase II", self.isolate, ISOLATIONS)
        if self.direction is not None:
            check_choice("direction", self.direction, ("on", "off"))
        for name, length in (("A bout", self.duration), ("The fit", self.fit_to)):
            if length is not None and not SHORTEST_BOUT_S <= length < float("inf"):
                raise InputError(f"{name} must last at least {SHORTEST_BOUT_S:.0f} s; give its length in seconds.")
        if self.drop is not None and not 0 <= self.drop <= _LONGEST_DROP_S:
            raise InputError(
                f"The time left out for phase I must be between 0 and {_LONGEST_DROP_S:.0f} s; the usual value is 20."
            )
        if self.watts is not None and not _are_two_loads(self.watts):
            raise InputError(
                f"The loads must be two different numbers from 0 to {_HIGHEST_WATTS:.0f} W, such as 20 and 150."
            )
        if self.seed < 0:
            raise InputError("The seed can't be negative; give 0 or more.")


def _are_two_loads(watts: Collection[float]) -> bool:
    return len(watts) == 2 and 0 <= min(watts) < max(watts) <= _HIGHEST_WATTS


def onsets_from(text: str) -> list[float]:
    """Typed times, in s or as m:ss. Where semicolons part them, every comma between digits is a decimal mark.

    >>> onsets_from("360,5, 1080,30:00"), onsets_from("360,250; 1080")
    ([360.5, 1080.0, 1800.0], [360.25, 1080.0])
    """
    pointed = re.sub(r"(?<=\d),(?=\d)", ".", text) if ";" in text.strip("; ") else _DECIMAL_COMMA.sub(".", text)
    times = []
    for word in re.findall(r"[^\s,;]+", pointed):
        match = _TIME.fullmatch(word)
        if match is None:
            raise InputError("The onsets can't be read; write them in seconds or as m:ss, such as 360, 18:00.")
        sign, minutes, seconds = match.groups()
        times.append((-1 if sign else 1) * (60 * int(minutes or 0) + float(seconds)))
    return times


def check_choice(what: str, given: str, choices: Collection[str]) -> None:
    if given not in choices:
        raise InputError(f"'{given}' is not a known {what}; choose one of {', '.join(choices)}.")
