"""The global optimum and the choice of order, on the responses of Alata and Bernard 2007."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import dual_annealing

from benchmarks.steps.scoring import ONSET_S, Tally, percent, print_table
from kinetics_core.fitting.annealing import anneal
from kinetics_core.fitting.delayed_exponentials import Component, Problem
from kinetics_core.fitting.global_search import search
from kinetics_core.simulate.step import LoadSteps, StepNoise, exponential_test
from kinetics_core.step.components import component_problems
from kinetics_core.step.step_analysis import StepAnalysis, analyse_steps

RESPONSES = {
    "One component": [Component(2000, 15, 35)],
    "τ₂ = 80 s": [Component(2000, 15, 25), Component(600, 180, 80)],
    "τ₂ = 320 s": [Component(2000, 15, 25), Component(600, 180, 320)],
}
_NOISE_PERCENT = (5, 10, 15, 20)  # of the first amplitude


def analysed(
    response: str, noise_percent: int, seed: int, method: str | None = None, correlation: float = 0.0
) -> StepAnalysis:
    rng = np.random.default_rng([6, list(RESPONSES).index(response), noise_percent, seed])
    protocol, noise = LoadSteps.bouts(1, 80, 280, duration=480), StepNoise(20.0 * noise_percent, correlation)
    return analyse_steps(
        exponential_test(rng, protocol, 1500, RESPONSES[response], noise), onsets=[ONSET_S], method=method
    )


def two_component_problem(response: str, noise_percent: int, seed: int) -> Problem:
    prepared = analysed(response, noise_percent, seed).prepared
    assert prepared is not None
    return component_problems(prepared)[2]


def scipy_rss(problem: Problem, seed: int) -> float:
    """With scipy's defaults, over the same four parameters; amplitudes are solved for it too."""
    return float(dual_annealing(lambda state: problem.rss(state[None])[0], [(0, 1)] * 4, seed=seed).fun)


def optimum(count: int) -> None:
    results = []
    for index in range(count):
        problem = two_component_problem(list(RESPONSES)[index % 3], _NOISE_PERCENT[index % 4], index)
        fast, annealed = (
            each.rss(problem.time, problem.values) for each in (search(problem), anneal(problem, seed=index))
        )
        results.append((fast, annealed, scipy_rss(problem, index)))
    rss = np.array(results)
    rows = []
    for column, name in enumerate(("Fast search", "Annealing", "scipy's dual_annealing")):
        excess = 100 * (rss[:, column] / np.delete(rss, column, axis=1).min(axis=1) - 1)
        rows.append([name, f"{np.sum(excess <= 0.1)} of {count}", f"{excess.max():.3f}%"])
    print_table(
        "The optimum of two components", ["Search", "Within 0.1% of the better of the others", "Worst excess"], rows
    )


def order(count: int) -> None:
    header = ["Response", "Noise", "BIC", "AIC", "φβ", "F test", "Error of τ, s", "τ covered"]
    print_table(f"Right order, {count} subjects each", header, _order_rows(count))


def _order_rows(count: int) -> Iterator[list[str]]:
    for response, components in RESPONSES.items():
        for noise, correlation in [*((each, 0.0) for each in _NOISE_PERCENT), (10, 0.4)]:
            right, tau = [], Tally()
            for seed in range(count):
                fit = analysed(response, noise, seed, "select_order", correlation).fits["select_order"]
                assert fit.order_choice is not None
                right.append([pick == len(components) for pick in fit.order_choice.orders.values()])
                tau.add(fit.estimates["tau"], components[0].tau)
            label = f"{noise}%, correlated" if correlation else f"{noise}%"
            yield [response, label, *(percent(each) for each in zip(*right, strict=True)), tau.error, tau.coverage]
