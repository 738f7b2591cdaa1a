import numpy as np
import pytest

from kinetics_core.breaths.bouts import Bout, combine

BOUTS = [Bout(np.array([0.0, 2, 4]), np.array([0.0, 20, 40])), Bout(np.array([0.0, 1, 4]), np.array([10.0, 40, 10]))]


def test_interpolated_bouts_are_averaged_second_by_second():
    (mean,) = combine(BOUTS, "interpolate")
    assert mean.vo2 == pytest.approx([5, 25, 25, 25, 25])


def test_a_bin_holds_as_many_breaths_as_there_are_bouts():
    (bins,) = combine(BOUTS, "bin")
    assert (bins.time.tolist(), bins.vo2.tolist()) == ([0, 1.5, 4], [5, 30, 25])


def test_a_gap_is_not_bridged():
    time = np.append(np.arange(0.0, 30, 3), np.arange(90.0, 120, 3))
    (mean,) = combine([Bout(time, np.full(20, 1000.0)), Bout(np.arange(0.0, 120, 3), np.zeros(40))], "interpolate")
    assert np.interp([10, 60, 100], mean.time, mean.vo2).tolist() == [500, 0, 500]


@pytest.mark.parametrize("how", ["interpolate", "bin", "stack", "separate", "smooth"])
def test_every_point_can_be_traced_back_to_the_breaths(how):
    breaths = np.concatenate([bout.vo2 for bout in BOUTS])
    for series in combine(BOUTS, how):
        assert series.to_breaths(np.eye(len(series.time))) @ breaths == pytest.approx(series.vo2)
