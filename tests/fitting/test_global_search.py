import numpy as np
import pytest
from scipy.optimize import least_squares

from kinetics_core.fitting.annealing import anneal
from kinetics_core.fitting.delayed_exponentials import Limits, Problem
from kinetics_core.fitting.global_search import search
from kinetics_core.fitting.order_selection import choose_order

TIME = np.arange(-60.0, 480, 2.3)
TRUTH = [1500, 2000, 15, 25, 600, 180, 80]  # Alata and Bernard 2007
LIMITS = (Limits((0, 60), (2, 300)), Limits((60, 435), (2, 2000)))


def model(vector):
    return vector[0] + sum(
        a * (1 - np.exp(-np.maximum(TIME - d, 0) / tau)) for a, d, tau in np.reshape(vector[1:], (-1, 3))
    )


def noisy(seed, sd=200):
    return Problem(TIME, model(TRUTH) + np.random.default_rng(seed).normal(0, sd, len(TIME)), LIMITS)


def test_clean_data_give_back_their_parameters():
    assert search(noisy(0, sd=0)).vector == pytest.approx(TRUTH, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_does_at_least_as_well_as_scipy_started_at_the_truth(seed):
    problem = noisy(seed)
    local = 2 * least_squares(lambda vector: model(vector) - problem.values, TRUTH).cost
    assert search(problem).rss(TIME, problem.values) <= 1.0001 * local


def test_annealing_finds_the_same_optimum_and_repeats_with_its_seed():
    problem = noisy(1)
    annealed = anneal(problem, seed=3, steps=600)
    assert annealed.rss(TIME, problem.values) == pytest.approx(search(problem).rss(TIME, problem.values), rel=1e-3)
    assert anneal(problem, seed=3, steps=20) == anneal(problem, seed=3, steps=20) != anneal(problem, seed=4, steps=20)


def test_amplitudes_stay_positive_and_time_constants_ordered():
    first, second = search(Problem(TIME, model([1500, 2000, 15, 60, -300, 180, 10]), LIMITS)).components
    assert min(first.amplitude, second.amplitude) >= 0
    assert first.tau <= second.tau * (1 + 1e-9)


def test_the_criteria_follow_the_papers_formulas():
    choice, gain = choose_order(1000.0, 960.0, 500), 500 * np.log(0.96)
    assert np.diff(choice.bic) == pytest.approx(gain + 3 * np.log(500))
    assert np.diff(choice.aic) == pytest.approx(gain + 6)
    assert choice.phi_beta[0] == pytest.approx(500 * np.log(2) + 5 * np.log(500) * np.log(np.log(500)))  # N^β = ln N
    assert choice.f_statistic == pytest.approx((40 / 3) / (960 / 493))
    assert choice.orders == {"bic": 2, "aic": 2, "phi_beta": 1, "f_test": 2}
