import numpy as np

from kinetics_core.arrays import moving_median


def test_a_moving_median_repeats_the_end_values():
    assert moving_median(np.array([9.0, 1, 2, 8, 3, 0]), 5).tolist() == [9, 8, 3, 2, 2, 0]
