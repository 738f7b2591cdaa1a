"""The choices that a user has in a constant-load analysis, with their names in words."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from kinetics_core.errors import InputError

Direction = Literal["on", "off"]

SHORTEST_BOUT_S = 90.0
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
METHOD_NOTES = {
    "phase2": "One delayed exponential, without phase I. Benson's winner, and Buekers' method C.",
    "no_delay": "Method A. Its τ takes in the delay, so read it as a mean response time.",
    "with_delay": "Method B. Phase I is in the fit, which lengthens τ and shortens the delay.",
    "phase1_biexponential": "Phase I has its own exponential, and the delay is where phase II sets in.",
    "box_jenkins": "A transfer function from load to V̇O₂ with a noise model. Phase I tends to lengthen its τ.",
    "two_component": "The main response and a slow component, at their global optimum.",
    "select_order": "One component or two, whichever has the better BIC.",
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


@dataclass(frozen=True, kw_only=True)
class StepOptions:
    """The defaults are the winner of Benson et al. 2017. Times are in s; None leaves a choice to the data."""

    duration: float | None = None  # of each bout
    direction: str | None = None  # "on" where there is a rise, else "off"
    bouts: tuple[int, ...] | None = None  # which transitions of that direction, counted from 1
    watts: tuple[float, float] | None = None  # the two loads, for files that don't hold them
    combine: str = "interpolate"
    isolate: str = "time"
    drop: float | None = None  # the fixed time for phase I: 20 s, or 15 s from a loaded baseline
    fit_to: float | None = None  # the end of the fit, if before the end of the bout
    anneal: bool = False  # for the global fits, in place of the fast search
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("way to combine bouts", self.combine, COMBINATIONS)
        check_choice("way to isolate phase II", self.isolate, ISOLATIONS)
        if self.direction is not None:
            check_choice("direction", self.direction, ("on", "off"))
        for name, length in (("A bout", self.duration), ("The fit", self.fit_to)):
            if length is not None and not SHORTEST_BOUT_S <= length < float("inf"):
                raise InputError(f"{name} must last at least {SHORTEST_BOUT_S:.0f} s; give its length in seconds.")
        if self.drop is not None and not 0 <= self.drop <= 60:
            raise InputError("The time left out for phase I must be between 0 and 60 s; the usual value is 20.")
        if self.watts is not None and not (len(self.watts) == 2 and 0 <= min(self.watts) < max(self.watts) <= 2000):
            raise InputError("The loads must be two different numbers from 0 to 2000 W, such as 20 and 150.")
        if self.seed < 0:
            raise InputError("The seed can't be negative; give 0 or more.")


def check_choice(what: str, given: str, choices: Collection[str]) -> None:
    if given not in choices:
        raise InputError(f"'{given}' is not a known {what}; choose one of {', '.join(choices)}.")
