"""Constant-load kinetics from recordings: the one call that a script needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from kinetics_core.breaths.cleaning import clean
from kinetics_core.errors import InputError
from kinetics_core.reasons import Reason
from kinetics_core.recording import Recording
from kinetics_core.step.bout_warnings import warnings_on, warnings_on_recordings
from kinetics_core.step.changes import Load
from kinetics_core.step.fit import StepFit
from kinetics_core.step.methods import run_methods
from kinetics_core.step.options import METHODS, StepOptions, check_choice
from kinetics_core.step.prepared_bouts import PreparedBouts, prepare
from kinetics_core.step.selection import NOT_CHOSEN, select
from kinetics_core.step.transitions import Transition, find_transitions
from kinetics_core.text import clock

Onsets = Sequence[float] | Sequence[Sequence[float]]

_FEWEST_ROWS, _SHORTEST_TEST_S = 10, 60.0  # less is a fragment, in which no method could find anything


@dataclass(frozen=True, eq=False)
class StepAnalysis:
    """`fits` is keyed by method, and `leading` names the one to show first."""

    recordings: tuple[Recording, ...]
    options: StepOptions
    transitions: tuple[Transition, ...]
    prepared: PreparedBouts | None  # None for a test without a usable step
    fits: Mapping[str, StepFit]
    leading: str
    own_warnings: tuple[Reason, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the reader, then those of the analysis."""
        return tuple(warning.sentence for warning in (*self.reader_warnings, *self.own_warnings))

    @property
    def reader_warnings(self) -> tuple[Reason, ...]:
        """These can quote a file's text."""
        return tuple(dict.fromkeys(warning for each in self.recordings for warning in each.reading.warnings))

    @property
    def used(self) -> tuple[Transition, ...]:
        return tuple(each for each in self.transitions if each.left_out is None)

    @property
    def simulated(self) -> bool:
        return any(recording.simulated for recording in self.recordings)


def analyse_steps(
    recordings: Recording | Sequence[Recording],
    *,
    onsets: Onsets = (),
    method: str | None = None,
    options: StepOptions | None = None,
) -> StepAnalysis:
    """Fits the V̇O₂ response to the repeats of one step in load, in one recording or across several.

    Args:
        recordings: One person's tests, as `read` gives them.
        onsets: When the load changed, in s on each file's own clock: one list for all recordings, or a list for
            each. Without them the transitions are found from the load, from markers or from V̇O₂.
        method: "phase2", "no_delay", "with_delay", "phase1_biexponential", "box_jenkins", "two_component",
            "select_order" or "all". By default phase II is fitted. It is joined and led by Box-Jenkins for a
            pseudo-random test or one without a step, and by the best order for a bout with a slow component.
        options: How the bouts are chosen, combined and fitted.

    Returns:
        An analysis with `warnings`, the name of the `leading` method, and `fits[method].estimates[id]`. The ids are
        "tau", "delay" and "mrt" in s, "baseline" and "amplitude" in mL/min, and "gain" in mL/min/W. A value that the
        data don't support is an `Estimate` with a reason and no value.

    Raises:
        InputError: No transition can be fitted, an onset lies outside its file, or a file is given twice.

    >>> from math import exp
    >>> from kinetics_core import read
    >>> rows = [f"{t},{2000 - 1200 * exp(-max(t - 255, 0) / 30):.1f}" for t in range(0, 600, 3)]
    >>> recording = read("\\n".join(["time_s,vo2_ml_min", *rows]).encode(), name="step.csv")
    >>> result = analyse_steps(recording, onsets=[240])
    >>> round(result.fits[result.leading].estimates["tau"].value)
    30
    """
    recordings = (recordings,) if isinstance(recordings, Recording) else tuple(recordings)
    options = options or StepOptions()
    if method is not None:
        check_choice("method", method, [*METHODS, "all"])
    typed = _onsets_for_each(onsets, recordings)
    breaths = [clean(recording) for recording in recordings]
    found = [
        transition
        for index, recording in enumerate(recordings)
        for transition in find_transitions(recording, breaths[index], index, typed[index], options.duration)
    ]
    transitions = select(found, breaths, options)
    used = [each for each in transitions if each.left_out is None]
    load = Load.of(recordings[0]) if len(recordings) == 1 and not typed[0] else None
    if load is not None and not load.is_irregular():
        load = None
    if not used and (load is None or method not in (None, "all", "box_jenkins")):
        raise InputError(_nothing_to_fit(transitions, options, has_other_input=load is not None))

    prepared = prepare(used, breaths, options) if used else None
    fits, leading = run_methods(method, prepared, None if load is None else (breaths[0], load), options)
    warnings = (*warnings_on(recordings, transitions, options), *warnings_on_recordings(recordings, len(used), load))
    return StepAnalysis(recordings, options, tuple(transitions), prepared, fits, leading, warnings)


def _onsets_for_each(onsets: Onsets, recordings: Sequence[Recording]) -> list[list[float]]:
    if not recordings:
        raise InputError("There is no recording to analyse; give at least one file.")
    for index, recording in enumerate(recordings):
        if len(recording.time) < _FEWEST_ROWS or np.ptp(recording.time) < _SHORTEST_TEST_S:
            raise InputError(f"{recording.file or 'The recording'} is too short for kinetics; export the whole test.")
        if any(np.array_equal(recording.vo2, other.vo2) for other in recordings[:index]):
            raise InputError(f"{recording.file or 'A recording'} is there twice and would count double; remove one.")
    lists = [np.atleast_1d(each).astype(float).tolist() for each in onsets]
    if all(np.ndim(each) == 0 for each in onsets):
        return [[time for (time,) in lists]] * len(recordings)
    if len(lists) != len(recordings):
        raise InputError("The lists of onsets don't match the files; give one list for all files, or one for each.")
    return lists


def _nothing_to_fit(transitions: Sequence[Transition], options: StepOptions, *, has_other_input: bool) -> str:
    if has_other_input:
        return "The test has no step to a load that is held long enough; use the method box_jenkins."
    if not transitions:
        kind = "step down" if options.direction == "off" else "step up"
        return f"No {kind} to a constant load was found; enter the onsets if this is a constant-load test."

    def chosen_then_length(each: Transition) -> tuple[bool, float]:
        return each.left_out != NOT_CHOSEN(), each.duration

    likeliest = max(transitions, key=chosen_then_length)
    return f"The transition at {clock(likeliest.time)} can't be fitted ({likeliest.why_left_out}); check the onsets."
