from dataclasses import replace

import numpy as np
import pytest

from kinetics_core import analyse
from kinetics_core.ramp.early_peak import early_peak_s
from kinetics_core.ramp.peak import end_exercise_vo2
from kinetics_core.report.ramp.quality import concerns
from tests.made import recording, with_channels

END_S = 960


def sagging(lead_s, share):
    """V̇O₂ rises until `lead_s` before the end of exercise, and then steps down to `share` of its highest mean."""
    source = recording()
    vo2, turn = source.channels["vo2"], END_S - lead_s
    level = share * np.interp(turn - 15, source.time, vo2)
    after = level * np.where(source.time > END_S, vo2 / vo2.max(), 1)
    return analyse(with_channels(source, vo2=np.where(source.time > turn, after, vo2)))


@pytest.fixture(scope="module")
def sagged():
    return sagging(180, 0.85)


@pytest.mark.parametrize(("lead_s", "share", "found"), [(95, 0.91, True), (85, 0.91, False), (95, 0.93, False)])
def test_the_peak_must_lie_long_before_the_end_and_clearly_above_it(lead_s, share, found):
    analysis = sagging(lead_s, share)
    lead = early_peak_s(analysis.test, analysis.measurements.peak)
    assert lead == (pytest.approx(lead_s, abs=4) if found else None)
    assert ("then sags" in analysis.conclusion) == ("a sag of V̇O₂" in concerns(analysis.report.quality)) == found


def test_a_sag_that_noise_could_explain_is_not_one(sagged):
    peak = sagged.measurements.peak
    room = peak.mean.value - end_exercise_vo2(sagged.test).ci95[1]
    for share, found in ((0.45, True), (0.55, False)):
        unsure = replace(peak, excess=share * room, error=share * room / peak.mean.critical)
        assert (early_peak_s(sagged.test, unsure) is not None) == found


@pytest.mark.parametrize("change", [{"misfits": {"recovery": None}}, {"kind": "intervals"}])
def test_it_needs_a_rising_load_whose_end_is_known(sagged, change):
    assert early_peak_s(replace(sagged.test, **change), sagged.measurements.peak) is None
