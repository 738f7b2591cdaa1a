import pytest

from kinetics_core.ramp.thresholds.compensation import compensation_point
from kinetics_core.ramp.thresholds.signals import CO2_EQUIVALENT, VE_ON_VCO2, VE_ON_VO2
from tests.ramp.thresholds.made import VO2, above, codes, give_votes, means_of, rise, vote, with_rer

VCO2 = 0.85 * VO2 + 0.9 * above(VO2, 1600)  # the RER passes 1 at a V̇O₂ of 1920
USUAL = with_rer((1000, 0.8), (1975, 0.999), (2000, 1.0), (3000, 1.2))


def bending_at(*places):
    return means_of(VCO2, 25 * VCO2 + sum(30 * above(VO2, vo2) for vo2 in places))


@pytest.mark.parametrize("truth", [2000, 2400, 2700])
def test_the_bend_is_found(truth):
    proposal = compensation_point(bending_at(truth), 1600)
    assert proposal.vo2 == pytest.approx(truth, rel=0.03) and codes(proposal) == []


def test_a_bend_at_an_rer_under_one_is_no_compensation():
    proposal = compensation_point(bending_at(1800), 1600)
    assert (proposal.vo2, codes(proposal)) == (None, ["bend_at_low_rer"])


def test_a_second_bend_after_it_is_suggested():
    means = means_of(VCO2, 25 * VCO2 + 300 * above(VO2, 1700) - 280 * above(VO2, 1800) + 60 * above(VO2, 2600))
    proposal = compensation_point(means, 1000)
    assert proposal.vo2 == pytest.approx(2600, rel=0.02) and codes(proposal) == ["second_bend"]


@pytest.mark.parametrize(
    ("bend", "risen", "vo2", "doubts"),
    [
        (2000, 2000, 2000, []),
        (1999, 1999, None, ["bend_at_low_rer"]),
        (2000, 1900, 2000, ["signals_disagree"]),
        (2800, 2200, 2500, ["signals_disagree"]),
    ],
)
def test_the_limit_is_an_rer_of_one(monkeypatch, bend, risen, vo2, doubts):
    give_votes(monkeypatch, vote(VE_ON_VCO2, bend), rise(CO2_EQUIVALENT, risen))
    proposal = compensation_point(USUAL, 1500)
    assert (proposal.vo2, codes(proposal)) == (vo2, doubts)


def test_early_hyperventilation_is_no_acidosis(monkeypatch):
    proposal = compensation_point(with_rer((1000, 1.2), (1400, 0.8), (3000, 0.99)), 1500)
    assert proposal.vo2 is None and codes(proposal) == ["rcp_not_reached"]
    give_votes(monkeypatch, vote(VE_ON_VCO2, 1100))
    assert compensation_point(with_rer((1000, 1.2), (1400, 0.8), (3000, 1.2)), None).vo2 is None


def test_without_ventilation_or_without_a_bend_there_is_none():
    assert codes(compensation_point(means_of(VCO2), 1600)) == ["no_ventilation"]
    straight = compensation_point(means_of(VCO2, 25 * VCO2), 1600)
    assert straight.vo2 is None and codes(straight) == ["no_clear_bend"]


@pytest.mark.parametrize(
    ("only", "vo2"),
    [
        (vote(VE_ON_VCO2, 2500), 2500),
        (rise(CO2_EQUIVALENT, 2500), 2500),
        (vote(VE_ON_VO2, 2500, 6.0), 2500),
        (vote(VE_ON_VO2, 2500, 5.9), None),
        (vote(VE_ON_VO2, 1999), None),
    ],
)
def test_one_signal_alone_gives_at_most_a_suggestion(monkeypatch, only, vo2):
    give_votes(monkeypatch, only)
    proposal = compensation_point(USUAL, 1500)
    assert (proposal.vo2, codes(proposal)) == (vo2, ["signals_disagree" if vo2 else "no_clear_bend"])


@pytest.mark.parametrize(("vt1", "doubts"), [(2380, []), (2382, ["close_to_vt1"]), (None, ["no_vt1_below"])])
def test_it_must_stand_clear_of_a_first_threshold(monkeypatch, vt1, doubts):
    give_votes(monkeypatch, vote(VE_ON_VCO2, 2500), rise(CO2_EQUIVALENT, 2500))
    assert codes(compensation_point(USUAL, vt1)) == doubts


@pytest.mark.parametrize(("vt1", "vo2"), [(2875, 2980), (2876, None)])
def test_six_means_must_lie_above_the_first_threshold(monkeypatch, vt1, vo2):
    give_votes(monkeypatch, vote(VE_ON_VCO2, 2980))
    assert compensation_point(USUAL, vt1).vo2 == vo2


@pytest.mark.parametrize(("strength", "vo2"), [(6.0, 2500), (5.9, None)])
def test_after_a_bend_at_a_low_rer_a_strong_bend_against_oxygen_is_still_suggested(monkeypatch, strength, vo2):
    give_votes(monkeypatch, vote(VE_ON_VCO2, 1900), vote(VE_ON_VO2, 2500, strength))
    assert compensation_point(USUAL, 1500).vo2 == vo2


@pytest.mark.parametrize(("strength", "vo2"), [(1999, 2450), (2000, 2400)])
def test_a_corner_without_noise_stands_alone(monkeypatch, strength, vo2):
    give_votes(monkeypatch, vote(VE_ON_VCO2, 2400, strength), rise(CO2_EQUIVALENT, 2500))
    assert compensation_point(USUAL, 1500).vo2 == vo2
