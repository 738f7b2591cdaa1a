import numpy as np
import pytest
from scipy.signal import lfilter

from kinetics_core.fitting.smoothing import Smoother
from kinetics_core.fitting.transfer_function import identify, refine

SECONDS = np.arange(3000.0)
LOAD = np.append(np.zeros(60), np.repeat(np.random.default_rng(0).integers(0, 2, 98), 30))


def load_at(delay):
    return np.interp(SECONDS - delay, SECONDS, LOAD)


def output(ar, ma):
    pole = np.exp(-1 / 35)
    noise = lfilter(ma, ar, np.random.default_rng(1).normal(0, 4, len(SECONDS)))
    return 700 + lfilter([900 * (1 - pole)], [1, -pole], load_at(13)) + noise


def test_system_and_noise_model_are_recovered():
    model = identify(output([1, -1.5, 0.7], [1]), load_at)
    assert (model.gain, model.tau, model.delay, model.offset) == pytest.approx((900, 35, 13, 700), rel=0.02)
    assert model.ar == pytest.approx([1, -1.5, 0.7], abs=0.04)


def test_a_moving_average_term_is_recovered():
    values = output([1, -0.8], [1, 0.5])
    model = refine(identify(values, load_at), values, load_at(13), (1, 1))
    assert [*model.ar, *model.ma] == pytest.approx([1, -0.8, 1, 0.5], abs=0.05)


def test_yic_prefers_the_true_noise_model_to_a_larger_one():
    values = output([1, -1.5, 0.7], [1])
    model = identify(values, load_at)
    true, larger = (refine(model, values, load_at(13), orders).yic(values, load_at(13)) for orders in ((2, 0), (3, 1)))
    assert true < larger - 1


def test_weights_pass_back_through_the_noise_model_exactly():
    values = output([1, -0.8], [1, 0.5])
    model = refine(identify(values, load_at), values, load_at(13), (2, 1))
    weights = np.random.default_rng(2).standard_normal((1, len(values) - 2))
    assert model.whitened_back(weights) @ values == pytest.approx(weights @ model.whitened(values))


def test_the_smoother_keeps_a_line_and_halves_a_wave_of_twenty_seconds():
    grid, time = np.arange(601.0), np.arange(0.3, 600, 1.5)
    smoother = Smoother.of(time, np.full(len(time), 1.5), grid)
    assert smoother.smooth(5 + 2 * time) == pytest.approx(5 + 2 * grid)
    assert smoother.smooth(np.sin(2 * np.pi * time / 20))[100:500].max() == pytest.approx(0.5, abs=0.03)
