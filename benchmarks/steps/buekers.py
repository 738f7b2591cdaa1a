"""Box-Jenkins beside methods A, B and C on the same breaths, and on a pseudo-random load."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.steps.scoring import ONSET_S, Tally, print_table, subjects
from kinetics_core.fitting.delayed_exponentials import Component
from kinetics_core.simulate.step import LoadSteps, circulation_test, exponential_test
from kinetics_core.step.box_jenkins import fit_bouts
from kinetics_core.step.exponentials import fit_no_delay, fit_phase2, fit_with_delay
from kinetics_core.step.options import StepOptions
from kinetics_core.step.step_analysis import analyse_steps

_AS_IN_THE_PAPER = StepOptions(combine="smooth", fit_to=180.0)
_METHODS = {"A": fit_no_delay, "B": fit_with_delay, "C": fit_phase2, "Box-Jenkins": lambda each, _: fit_bouts(each)}


def against_exponentials(count: int) -> None:
    header = ["Response", "Method", "Error of τ, s", "RMS error, s", "Coverage", "Median NRMSE", "Withheld"]
    rows = (row for response in ("Exponential", "With phase I") for row in _compared(response, count))
    print_table(f"One bout, smoothed, first 180 s; {count} subjects", header, rows)


def _compared(response: str, count: int) -> Iterator[list[str]]:
    tallies: dict[str, Tally] = defaultdict(Tally)
    misfits: dict[str, list[float]] = defaultdict(list)
    for rng, subject, noise in subjects(count, seed=4):
        if response == "Exponential":
            truth = Component(subject.amplitude, rng.uniform(8, 18), subject.tau)
            recording = exponential_test(rng, LoadSteps.bouts(high=subject.watts_after), 870, [truth], noise)
        else:
            recording = circulation_test(rng, subject, noise)
        prepared = analyse_steps(recording, onsets=[ONSET_S], options=_AS_IN_THE_PAPER).prepared
        assert prepared is not None
        for name, method in _METHODS.items():
            fit = method(prepared, _AS_IN_THE_PAPER)
            tallies[name].add(fit.estimates["tau"], subject.tau)
            misfits[name] += [fit.nrmse] if fit.nrmse else []
    for name, tally in tallies.items():
        nrmse = f"{np.median(misfits[name]):.1f}%"
        yield [response, name, tally.error, f"{tally.rmse:.2f}", tally.coverage, nrmse, tally.withheld]


def recovery(count: int) -> None:
    rows = []
    for name, protocol in (("Step", LoadSteps.bouts(1, 30, 110)), ("Pseudo-random", LoadSteps.pseudo_random(30, 110))):
        tallies = {id: Tally() for id in ("gain", "delay", "tau")}
        for rng, _, noise in subjects(count, seed=5):
            truth = {"gain": rng.uniform(9, 11), "delay": rng.uniform(8, 20), "tau": rng.uniform(20, 60)}
            response = Component(80 * truth["gain"], truth["delay"], truth["tau"])
            recording = exponential_test(rng, protocol, 900, [response], replace(noise, correlation=0.3))
            estimates = analyse_steps(recording, method="box_jenkins").fits["box_jenkins"].estimates
            for id, tally in tallies.items():
                tally.add(estimates[id], truth[id])
        rows.append(
            [name, *(f"{tally.error} ({tally.coverage})" for tally in tallies.values()), tallies["tau"].withheld]
        )
    header = ["Load", "Gain, mL/min/W", "Delay, s", "τ, s", "Withheld"]
    print_table(f"Box-Jenkins: error (and coverage) with noise correlated at 0.3; {count} subjects", header, rows)
