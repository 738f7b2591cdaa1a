import numpy as np
import pytest

from kinetics_core.simulate.circulation import draw_subject
from kinetics_core.simulate.step import LoadSteps, StepNoise, breathe


# Table 2 of Benson et al. 2017: phase I in s and in %, and τ of phase II.
@pytest.mark.parametrize(("loaded", "means"), [(False, (19.8, 28.2, 22.4)), (True, (15.9, 28.9, 25.0))])
def test_subjects_resemble_the_papers(loaded, means):
    rng = np.random.default_rng(0)
    drawn = [draw_subject(rng, loaded_baseline=loaded) for _ in range(150)]
    found = np.mean([(each.phase1_duration, 100 * each.phase1_share, each.tau) for each in drawn], axis=0)
    assert found == pytest.approx(means, rel=0.1)
    assert [each.vo2[-1] - each.vo2[0] for each in drawn] == pytest.approx([each.amplitude for each in drawn], rel=0.01)


def test_breaths_have_the_papers_rate_and_the_noise_asked_for():
    protocol = LoadSteps((100,), (0, 100), 6000)
    recording = breathe(np.random.default_rng(0), protocol, lambda time: 2000 + 0 * time, StepNoise(70, 0.4))
    assert len(recording.time) / 100 == pytest.approx(8 + 8 * 2, rel=0.02)
    assert np.std(recording.vo2) == pytest.approx(70, rel=0.05)
    assert np.corrcoef(recording.vo2[1:], recording.vo2[:-1])[0, 1] == pytest.approx(0.4, abs=0.05)
    assert recording.simulated


def test_the_pseudo_random_sequence_has_maximum_length():
    signs = np.where(LoadSteps.pseudo_random().load(135 + 30 * np.arange(15.0)) > 50, 1, -1)
    assert [signs @ np.roll(signs, lag) for lag in range(15)] == [15] + [-1] * 14
