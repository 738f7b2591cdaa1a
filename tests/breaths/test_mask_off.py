import numpy as np
import pytest

from kinetics_core import analyse
from kinetics_core.breaths.cleaning import clean_to_the_end
from kinetics_core.breaths.mask_off import last_bin_is_junk, rows_with_mask_on
from kinetics_core.simulate.ramp import USUAL_NOISE
from tests.made import recording, with_channels


def trimmed(tail, steps=2.0, swing=0.01):
    """How many rows go, of a level V̇O₂ that ends in these shares of it."""
    vo2 = 1000 * np.concatenate([1 + swing * (-1) ** np.arange(60), tail])
    time = np.concatenate([2.0 * np.arange(60), 118 + np.cumsum(np.broadcast_to(steps, len(tail)))])
    return len(time) - rows_with_mask_on(time, vo2)


@pytest.mark.parametrize(
    ("tail", "count"),
    [
        ([0.9], 0),
        ([0.86], 1),
        ([0.6, 0.3, 0.05], 3),
        ([0.3, 1.0], 0),
        ([1.5], 0),
        ([0.4, 1.7], 2),
        ([0.1] * 100, 100),
    ],
)
def test_a_collapse_at_the_end_is_trimmed(tail, count):
    assert trimmed(tail) == count


def test_noisy_breaths_may_end_lower():
    assert (trimmed([1.0, 1.0, 0.85], swing=0.1), trimmed([1.0, 1.0, 0.7], swing=0.1)) == (0, 1)


@pytest.mark.parametrize(("gap", "count"), [(14.0, 0), (16.0, 1)])
def test_a_stray_row_long_after_the_last_breath_is_trimmed(gap, count):
    assert trimmed([1.0], steps=gap) == count


@pytest.mark.parametrize("seconds", [20, 60, 300])
def test_the_fastest_real_recovery_is_kept(seconds):
    assert trimmed(0.1 + 0.9 * np.exp(-np.arange(2, seconds, 2) / 28)) <= 1


def test_one_wild_row_does_not_change_which_breaths_are_dropped():
    source = recording(USUAL_NOISE)
    vo2 = source.vo2.copy()
    vo2[300] += 330
    wild = vo2.copy()
    wild[100] = 9000
    calm, disturbed = (clean_to_the_end(with_channels(source, vo2=each)).dropped_time for each in (vo2, wild))
    assert source.time[300] in calm and set(disturbed) == {*calm, source.time[100]}


def test_the_trimmed_breaths_are_kept_for_display():
    source = recording(USUAL_NOISE)
    vo2 = source.vo2 * np.concatenate([np.ones(len(source.time) - 3), [0.5, 0.2, 0.02]])
    analysis = analyse(with_channels(source, vo2=vo2))
    assert list(analysis.test.breaths.trimmed_time) == list(source.time[-3:])
    assert analysis.phases.recovery.stop == source.time[-4]


@pytest.mark.parametrize(
    ("bins", "junk"),
    [
        ([1000, 1000, 1000, 885], False),
        ([1000, 1000, 1000, 875], True),
        ([1000, 800, 640, 455], False),
        ([1000, 800, 640, 445], True),
        ([640, 800, 1000, 885], False),
    ],
)
def test_a_last_bin_is_held_against_the_line_before_it(bins, junk):
    assert last_bin_is_junk(15.0 * np.arange(4), np.array(bins, float), 15) == junk
