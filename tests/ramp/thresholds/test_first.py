import numpy as np
import pytest

from kinetics_core.ramp.thresholds.first import first_threshold
from kinetics_core.ramp.thresholds.signals import O2_EQUIVALENT, V_SLOPE
from tests.ramp.thresholds.made import VO2, above, codes, give_votes, means_of, rise, vote, with_rer

USUAL = with_rer((1000, 0.85), (1800, 0.85), (3000, 1.2))


def first_of(means, peak_vo2=3000):
    return first_threshold(means, peak_vo2)


@pytest.mark.parametrize("truth", [1400, 1810, 2300])
def test_the_bend_is_found_at_any_share_of_the_peak(truth):
    vco2 = 0.85 * VO2 + 0.9 * above(VO2, truth)
    proposal = first_of(means_of(vco2, 25 * vco2, pet_o2=100 + above(VO2, truth) / 100))
    assert proposal.vo2 == pytest.approx(truth, rel=0.03) and codes(proposal) == []
    assert [each.vo2 for each in proposal.votes] == pytest.approx([truth] * 5, rel=0.05)


def test_what_comes_long_after_the_threshold_does_not_move_it():
    vco2 = 0.85 * VO2 + 0.7 * above(VO2, 1500)
    steeper = vco2 + 3 * above(VO2, 2400)
    assert first_of(means_of(steeper, 25 * steeper)).vo2 == pytest.approx(first_of(means_of(vco2, 25 * vco2)).vo2)


@pytest.mark.parametrize(
    ("corners", "last_searched"),
    [
        (((1000, 0.8), (2000, 1.079), (2025, 1.08), (3000, 1.3)), 2025),
        (((1000, 0.95), (2000, 1.149), (2025, 1.151), (3000, 1.3)), 2025),  # 0.2 above its lowest
        (((1000, 1.2), (1300, 0.8), (2500, 1.079), (2525, 1.081), (3000, 1.3)), 2525),  # early hyperventilation
        (((1000, 0.8), (1100, 1.1), (3000, 1.3)), 1275),  # never fewer than twelve means
        (((1000, 0.8), (3000, 1.07)), 3000),
    ],
)
def test_the_search_ends_by_the_rer(corners, last_searched):
    assert first_of(with_rer(*corners)).votes[0].span == (1000, last_searched)


@pytest.mark.parametrize(("slope", "given"), [(0.99, False), (1.01, True)])
def test_the_v_slope_must_pass_one(slope, given):
    vco2 = 0.8 * VO2 + (slope - 0.8) * above(VO2, 1800)
    assert (first_of(means_of(vco2, 25 * vco2)).vo2 is not None) == given


def test_a_straight_line_has_no_threshold():
    proposal = first_of(means_of(1.05 * VO2, 25 * VO2))
    assert proposal.vo2 is None and codes(proposal) == ["vt1_not_identified"]


def test_carbon_dioxide_alone_gives_a_suggestion():
    proposal = first_of(means_of(0.85 * VO2 + 0.9 * above(VO2, 1800)))
    assert proposal.vo2 == pytest.approx(1800, rel=0.02) and codes(proposal) == ["signals_disagree"]


def test_one_wild_mean_is_passed_over():
    vco2 = 0.85 * VO2 + 0.9 * above(VO2, 1800)
    means = means_of(vco2, 25 * vco2 * np.where(VO2 == 1300, 0.3, 1))
    assert first_of(means).vo2 == pytest.approx(1800, rel=0.03)


@pytest.mark.parametrize(
    ("bend", "risen", "reach", "agreed"),
    [
        (1900, 2100, (2000, 2299), True),
        (1900, 2100, (2000, 2301), False),
        (2100, 1900, (1701, 2000), True),
        (2100, 1900, (1699, 2000), False),
        (2000, 2000, (1790, 2210), False),
    ],
)
def test_it_lies_midway_and_is_sure_if_all_readings_lie_within_a_fifth(monkeypatch, bend, risen, reach, agreed):
    give_votes(monkeypatch, vote(V_SLOPE, bend), rise(O2_EQUIVALENT, risen, reach))
    proposal = first_of(USUAL)
    assert (proposal.vo2, codes(proposal)) == (2000, [] if agreed else ["signals_disagree"])


def test_ventilation_that_cannot_rise_leaves_the_v_slope_as_a_suggestion():
    proposal = first_of(means_of(0.85 * VO2 + 0.9 * above(VO2, 1800), 25 * VO2))
    assert proposal.vo2 == pytest.approx(1800, rel=0.01) and codes(proposal) == ["signals_disagree"]


def test_a_rise_without_a_bend_is_a_suggestion(monkeypatch):
    give_votes(monkeypatch, vote(V_SLOPE, 2000, strength=0), rise(O2_EQUIVALENT, 2000))
    assert (first_of(USUAL).vo2, codes(first_of(USUAL))) == (2000, ["signals_disagree"])


@pytest.mark.parametrize(("vo2", "doubts"), [(1149, ["early_bend"]), (1150, []), (2549, []), (2551, ["vt1_near_peak"])])
def test_a_bend_at_either_end_is_only_suggested(monkeypatch, vo2, doubts):
    give_votes(monkeypatch, vote(V_SLOPE, vo2), rise(O2_EQUIVALENT, vo2))
    assert codes(first_of(USUAL)) == doubts


@pytest.mark.parametrize(
    ("highest", "strength", "doubts"),
    [(1.0, 2, []), (0.999, 6, ["bend_without_acidosis"]), (0.999, 5.9, ["vt1_not_identified"])],
)
def test_under_an_rer_of_one_only_a_strong_bend_is_suggested(monkeypatch, highest, strength, doubts):
    give_votes(monkeypatch, vote(V_SLOPE, 2000, strength), rise(O2_EQUIVALENT, 2000))
    assert codes(first_of(with_rer((1000, 1.1), (1500, 0.85), (3000, highest)))) == doubts


def test_a_v_slope_of_exactly_one_shows_no_buffering(monkeypatch):
    give_votes(monkeypatch, vote(V_SLOPE, 2000, slope_after=1.0), rise(O2_EQUIVALENT, 2000))
    assert first_of(USUAL).vo2 is None
