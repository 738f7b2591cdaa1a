"""The limits are the published ones: 3 cycles, of 40 to 140 s, with a mean amplitude of 5 L/min."""

import numpy as np
import pytest

from kinetics_core import Corrections, InputError, analyse, to_json
from kinetics_core.ramp.oscillation import (
    Cycle,
    Oscillation,
    _meets_definition,
    _regular_runs,
    find_oscillation,
    judge_ventilation,
    oxygen_swings,
)
from kinetics_core.simulate.ramp import USUAL_NOISE
from tests.made import averaged, recording, with_channels
from tests.ramp.drawn import drawn

TIME = np.arange(0, 900, 2.0)
RISING = 15_000 + 20 * TIME


def humps(*cycles, start=200):
    """Cycles from trough to trough, each as its length in s and its amplitude in L/min."""
    wave = np.zeros(len(TIME))
    for length, amplitude in cycles:
        turn = (TIME - start) / length
        wave += np.where((turn >= 0) & (turn < 1), 500 * amplitude * (1 - np.cos(2 * np.pi * turn)), 0)
        start += length
    return RISING + wave


def waving(length, amplitude, time=TIME):
    return 500 * amplitude * np.sin(2 * np.pi * time / length)


def oscillating(seed=0, amplitude=8, **truth):
    source = recording(USUAL_NOISE, seed, **truth)
    return with_channels(source, ve=source.channels["ve"] + waving(60, amplitude, source.time))


@pytest.mark.parametrize(("length", "found"), [(25, False), (38, False), (41, True), (138, True), (144, False)])
def test_the_length_of_a_cycle(length, found):
    assert (find_oscillation(TIME, RISING + waving(length, 10)) is not None) == found


@pytest.mark.parametrize("length", [45, 80, 130])
@pytest.mark.parametrize(("amplitude", "found"), [(4.8, False), (5.2, True)])
def test_the_amplitude(length, amplitude, found):
    assert (find_oscillation(TIME, RISING + waving(length, amplitude)) is not None) == found


def test_three_cycles_are_needed_and_are_placed():
    assert find_oscillation(TIME, humps(*[(60, 10)] * 2)) is None
    found = find_oscillation(TIME, humps(*[(60, 10)] * 3))
    assert len(found.cycles) == 3 and (found.start, found.stop) == pytest.approx((200, 380), abs=12)
    assert found.amplitude == pytest.approx(10_000, rel=0.12)


def test_the_cycles_must_follow_each_other():
    four = humps(*[(60, 10)] * 4)
    assert len(find_oscillation(TIME, four, [(100, 120)]).cycles) == 4
    assert find_oscillation(TIME, four, [(280, 300)]) is None
    assert find_oscillation(TIME, humps((60, 10), (60, 10), (200, 0), (60, 10), (60, 10))) is None


def test_the_cycles_must_be_alike():
    assert find_oscillation(TIME, humps((60, 10), (80, 10), (60, 10))) is not None
    assert find_oscillation(TIME, humps((44, 10), (44, 10), (136, 10))) is None
    assert find_oscillation(TIME, humps((60, 7), (60, 12), (60, 7))) is not None
    assert find_oscillation(TIME, humps((60, 2), (60, 15), (60, 2))) is None


def cycles_of(lengths, amplitudes=(10, 10, 10), scatter=0.0, pause=0.0, level=20):
    starts = np.cumsum([0, *lengths]) + pause * np.arange(len(lengths) + 1)
    return [
        Cycle(at, at + length, 1000 * size, scatter, 1000 * level)
        for at, length, size in zip(starts, lengths, amplitudes, strict=False)
    ]


@pytest.mark.parametrize(
    ("lengths", "pause", "regular"),
    [
        ((36.5, 45, 45), 0, True),
        ((35.5, 45, 45), 0, False),
        ((130, 130, 154), 0, True),
        ((130, 130, 155), 0, False),
        ((36, 45, 45), 0, True),
        ((60, 90, 60), 0, True),
        ((60, 91, 91), 0, False),
        ((91, 60, 60), 0, False),
        ((60, 60, 60), 15, True),
        ((60, 60, 60), 15.5, False),
    ],
)
def test_what_makes_a_regular_run(lengths, pause, regular):
    assert bool(list(_regular_runs(cycles_of(lengths, pause=pause)))) == regular


@pytest.mark.parametrize(
    ("amplitudes", "clarity", "met"),
    [
        ((10, 10, 10), 41, True),
        ((10, 10, 10), 39, False),
        ((5.6, 5.6, 5.6), 100, True),  # a standard error of a tenth leaves 5.04
        ((5.5, 5.5, 5.5), 100, False),
        ((5, 12.5, 12.5), 1000, True),
        ((4.9, 12.55, 12.55), 1000, False),
    ],
)
def test_a_run_must_stand_out_from_the_scatter(amplitudes, clarity, met):
    # A sine wave's variance is an eighth of its height squared. Three cycles of a minute leave 9 of 18 means free.
    scatter = (1000 * np.mean(amplitudes)) ** 2 / 8 * 9 / clarity
    assert _meets_definition(Oscillation(tuple(cycles_of((60, 60, 60), amplitudes, scatter)))) == met


@pytest.mark.parametrize(("length", "share"), [(10, 0), (20, 0.64)])
def test_scatter_is_judged_on_means_of_ten_seconds(length, share):
    # A mean of 10 s wipes out a ripple of that length, and keeps 2/π of one that is twice as long.
    found = find_oscillation(TIME, RISING + waving(120, 20) + waving(length, 4))
    assert np.median([cycle.scatter for cycle in found.cycles]) ** 0.5 == pytest.approx(share * 2000 / 2**0.5, abs=300)


@pytest.mark.parametrize(("length", "met"), [(39.9, False), (40, True), (140, True), (140.1, False)])
def test_the_mean_length_has_no_leeway(length, met):
    assert _meets_definition(Oscillation(tuple(cycles_of([length] * 3)))) == met


@pytest.mark.parametrize(("level", "met"), [(66, True), (67, False)])
def test_the_amplitude_must_reach_fifteen_percent_of_ventilation(level, met):
    assert _meets_definition(Oscillation(tuple(cycles_of([60] * 3, level=level)))) == met
    assert (find_oscillation(TIME, 1000 * (level + (-2 if met else 2)) + waving(60, 10)) is not None) == met


@pytest.mark.parametrize(("lengths", "met"), [((48.1, 60, 71.9), True), ((47.9, 60, 72.1), False)])
def test_the_lengths_may_vary_by_a_fifth(lengths, met):
    assert _meets_definition(Oscillation(tuple(cycles_of(lengths)))) == met


def test_a_run_is_described_by_its_ends_and_its_means():
    run = Oscillation(tuple(cycles_of((50, 60, 70), (6, 7, 11), pause=3)))
    assert (run.start, run.stop, run.period, run.amplitude) == (0, 186, 62, 8000)


def test_a_run_may_begin_at_any_cycle():
    runs = _regular_runs(cycles_of([60] * 4, [10] * 4))
    assert sorted((run.start, run.stop) for run in runs) == [(0, 180), (0, 240), (60, 240)]


def test_the_longest_run_is_given_even_if_a_shorter_one_is_larger():
    found = find_oscillation(TIME, humps(*[(60, 20)] * 3, (200, 0), *[(60, 10)] * 5, start=100))
    assert len(found.cycles) == 5 and (found.start, found.stop) == pytest.approx((480, 780), abs=12)


@pytest.mark.parametrize("length", [44, 60, 90, 130])
def test_a_clean_wave_is_measured_truly(length):
    found = find_oscillation(TIME, RISING - 5000 * np.cos(2 * np.pi * TIME / length))
    assert (found.period, found.amplitude) == pytest.approx((length, 10_000), rel=0.01)
    assert len(found.cycles) >= 900 // length - 2
    for cycle in found.cycles[1:-1]:
        assert cycle.start / length == pytest.approx(round(cycle.start / length), abs=2.5 / length)
        assert cycle.scatter**0.5 < 0.04 * cycle.amplitude


def test_a_gap_may_touch_a_run_but_not_reach_into_it():
    three = humps(*[(60, 10)] * 3)
    found = find_oscillation(TIME, three)
    assert find_oscillation(TIME, three, [(0, found.start), (found.stop, 900)]) == found
    assert find_oscillation(TIME, three, [(0, found.start + 1)]) is None
    assert find_oscillation(TIME, three, [(found.stop - 1, 900)]) is None


def state_of(ve, confirmed=None, **layout):
    test = drawn(channels={"ve": ve}, **layout)
    return judge_ventilation(test.recording, test.breaths, test.phases, confirmed).state


@pytest.mark.parametrize(("first", "state"), [(30, "none"), (330, "possible"), (730, "possible"), (1030, "none")])
def test_warm_up_and_ramp_are_searched_but_not_rest_or_recovery(first, state):
    def ve(time):
        return 30_000 + waving(60, 10, time - first) * ((time > first) & (time < first + 240))

    assert state_of(ve, warmup=300, ramp=600, recovery=1000, end=1300) == state


def steady(time):
    return np.full(len(time), 30_000.0)


@pytest.mark.parametrize(("lasting", "state"), [(119, None), (120, "none")])
def test_ventilation_must_be_recorded_for_two_minutes_of_exercise(lasting, state):
    assert state_of(steady, warmup=None, ramp=360, recovery=360 + lasting) == state
    assert state_of(lambda time: np.where((time >= 400) & (time <= 400 + lasting), 30_000, np.nan)) == state


@pytest.mark.parametrize(("values", "state"), [(20, "none"), (19, None)])
def test_a_value_is_needed_for_every_seventeen_and_a_half_seconds(values, state):
    assert state_of(steady, time=np.linspace(180, 530, values), recovery=530) == state


@pytest.mark.parametrize(("confirmed", "state"), [(None, None), (True, "confirmed"), (False, "dismissed")])
def test_the_physicians_word_holds_where_nothing_can_be_searched(confirmed, state):
    assert state_of(steady, confirmed, ramp=None) == state


@pytest.mark.parametrize(("amplitude", "swings"), [(163, False), (171, True)])
def test_without_ventilation_a_swing_of_oxygen_uptake_is_noticed(amplitude, swings):
    # At the usual 30 L of air for each litre of oxygen, 5 L/min of ventilation carry 167 mL/min.
    test = drawn(lambda time: 1000 + waving(120, amplitude / 1000, time))
    assert oxygen_swings(test.breaths, test.phases) == swings


def test_stages_of_two_minutes_are_no_oscillation():
    steps = sum(10_000 * (1 - np.exp(-np.maximum(TIME - start, 0) / 40)) for start in range(0, 900, 120))
    assert find_oscillation(TIME, 15_000 + steps) is None


def test_irregular_breathing_is_seldom_taken_for_it():
    noises = (np.interp(TIME, TIME[::2], np.random.default_rng(seed).normal(0, 8000, 225)) for seed in range(40))
    assert sum(find_oscillation(TIME, RISING + noise) is not None for noise in noises) <= 3


@pytest.mark.parametrize("seed", range(3))
def test_it_is_proposed_in_a_noisy_test_with_its_figures(seed):
    document = to_json(analyse(oscillating(seed)))
    assert document["oscillatory_ventilation"] == "possible"
    assert document["oscillation"]["period_s"] == pytest.approx(60, abs=3)
    assert document["oscillation"]["amplitude_l_min"] == pytest.approx(8, abs=1.5)


def test_the_physician_has_the_last_word():
    dismissed = analyse(oscillating(), corrections=Corrections(oscillatory_ventilation=False))
    assert dismissed.oscillatory_ventilation == "dismissed" and "scillat" not in dismissed.conclusion
    assert "oscillation" not in dismissed.estimates["off_slope"].reason_codes
    assert analyse(recording()).oscillatory_ventilation == "none"
    confirmed = analyse(recording(), corrections=Corrections(oscillatory_ventilation=True))
    assert confirmed.oscillatory_ventilation == "confirmed" and "scillat" in confirmed.conclusion
    with pytest.raises(InputError, match="True or False"):
        Corrections(oscillatory_ventilation="dismissed")


@pytest.mark.parametrize(("ramp_s", "state"), [(118, None), (122, "none")])
def test_exercise_must_be_long_enough_for_three_cycles(ramp_s, state):
    source = recording(warmup_s=0, ramp_s=ramp_s)
    assert analyse(source, corrections=Corrections(ramp_start=180)).oscillatory_ventilation == state


def test_it_cannot_be_judged_without_ventilation_or_in_coarse_means():
    assert analyse(with_channels(recording(), ve=None)).oscillatory_ventilation is None
    assert analyse(averaged(oscillating(), 15)).oscillatory_ventilation == "possible"
    assert analyse(averaged(oscillating(), 20)).oscillatory_ventilation is None
