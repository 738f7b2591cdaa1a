from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from kinetics_core import analyse
from kinetics_core.report.ramp.quality import check_quality, concerns
from tests.made import analysed, averaged, between, only_rows, recording, with_channels


@pytest.fixture(scope="module")
def clean():
    return analysed()


def checked(analysis, **changes):
    return check_quality(replace(analysis, test=replace(analysis.test, **changes)))


def test_a_clean_test_has_no_concern(clean):
    assert concerns(clean.report.quality) == ""
    assert clean.report.quality[1].text == "Rest 3:00, warm-up 3:00, ramp 10:00, recovery 3:00"
    assert [check.text for check in clean.report.quality if check.label == "Gaps"] == ["None found"]


@pytest.mark.parametrize(
    ("truth", "concern"),
    [
        ({"ramp_s": 179, "warmup_s": 0}, "very short exercise"),
        ({"ramp_s": 180, "warmup_s": 0}, ""),
        ({"recovery_s": 113}, "a short recording of recovery"),
        ({"recovery_s": 119}, ""),
        ({"recovery_s": 0}, "the lack of a recovery"),
    ],
)
def test_short_phases(truth, concern):
    assert concerns(analysed(**truth).report.quality) == concern


def test_boundaries_that_are_estimated():
    unmarked = with_channels(replace(recording(), markers=()), work_rate=None, cadence=None)
    quality = analyse(unmarked).report.quality
    assert "estimated phase boundaries" in concerns(quality) and quality[1].text.endswith("(start estimated)")
    assert "(" not in quality[1].text.split(",")[0]  # rest has no start of its own


@pytest.mark.parametrize(("share", "concern"), [(0.045, ""), (0.055, "many outliers")])
def test_outliers(clean, share, concern):
    breaths = clean.test.breaths
    dropped = np.zeros(round(len(breaths.time) * share / (1 - share)))
    assert concerns(checked(clean, breaths=replace(breaths, dropped_time=dropped))) == concern


@pytest.mark.parametrize(("share", "concern"), [(0.14, ""), (0.16, "noisy breaths")])
def test_noise_is_judged_against_the_highest_uptake(clean, share, concern):
    vo2 = clean.test.vo2
    noise = replace(vo2.noise, sd=np.full(len(vo2.noise.sd), share * clean.test.trend.max()))
    assert concerns(checked(clean, vo2=replace(vo2, noise=noise))) == concern


def test_an_averaged_export():
    (export,) = (
        check
        for check in analyse(averaged(recording(), 10)).report.quality
        if check.concern and check.concern.code == "averaged"
    )
    assert export.text == "Averaged by the cart, as means of 10 s; its delay of 5 s is allowed for"


def test_trimmed_breaths_are_counted_and_limit_nothing(clean):
    checks = checked(clean, breaths=replace(clean.test.breaths, trimmed_time=np.zeros(3)))
    assert (
        concerns(checks) == ""
        and f"0 of {len(clean.test.breaths.time) + 3} dropped as outliers, and 3 trimmed" in checks[2].text
    )
    assert not any("trimmed" in check.text for check in clean.report.quality)


def test_the_gravest_fault_of_the_phases_is_named(clean):
    assert concerns(checked(clean, misfits={"recovery": None})) == "a phase boundary that does not fit the load"
    assert concerns(checked(clean, kind="constant_load")) == "the lack of a steadily rising load"
    phases = clean.phases
    one_estimated = replace(phases, recovery=replace(phases.recovery, source="estimated"))
    assert concerns(checked(clean, phases=one_estimated)) == "estimated phase boundaries"


@pytest.mark.parametrize(("lasting", "limited"), [(114.9, True), (115, False)])
def test_the_shortest_full_recovery(clean, lasting, limited):
    recovery = replace(clean.phases.recovery, stop=clean.phases.recovery.start + lasting)
    assert bool(concerns(checked(clean, phases=replace(clean.phases, recovery=recovery)))) == limited


@pytest.mark.parametrize(("oscillates", "concern"), [(True, "oscillating ventilation"), (False, "")])
def test_oscillation_limits_the_reading_unless_it_is_dismissed(clean, oscillates, concern):
    ventilation = SimpleNamespace(oscillation=SimpleNamespace(period=60), oscillates=oscillates)
    assert concerns(checked(clean, ventilation=ventilation)) == concern


def test_a_gap():
    source = recording()
    assert concerns(analyse(only_rows(source, ~between(source, 500, 560))).report.quality) == "a gap in the recording"


def test_many_leaks_are_counted_and_the_first_named(clean):
    leaks = tuple((60.0 * minute, 60.0 * minute + 30) for minute in range(1, 5))
    (leak,) = (check for check in checked(clean, leaks=leaks) if check.concern)
    assert (leak.text, leak.concern.text) == (
        "1:00 to 1:30, 2:00 to 2:30, 3:00 to 3:30 and 1 more",
        "a possible mask leak",
    )


@pytest.mark.parametrize(("dropped", "concern"), [(20, ""), (21, "many outliers")])
def test_one_outlier_in_twenty_is_still_usual(clean, dropped, concern):
    breaths = replace(clean.test.breaths, time=clean.test.breaths.time[: 400 - dropped], dropped_time=np.zeros(dropped))
    assert concerns(checked(clean, breaths=breaths)) == concern


def test_rest_has_no_start_of_its_own(clean):
    entered = {name: replace(getattr(clean.phases, name), source="user") for name in ("rest", "ramp")}
    text = checked(clean, phases=replace(clean.phases, **entered))[1].text
    assert text == "Rest 3:00, warm-up 3:00, ramp 10:00 (start entered), recovery 3:00"
