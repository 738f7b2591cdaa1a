"""Expected values are those of the corpus's independent calculation, with its tolerances."""

import json

import pytest

from kinetics_core import InputError, analyse, read, read_all
from tests.made import assert_supported

TOLERANCES = {
    "vo2_peak": {"rel": 0.02},
    **{id: {"rel": 0.1} for id in ("tau_on", "tau_on_deficit", "tau_off")},
    "mrt_ramp": {"abs": 5},
    "off_slope": {"abs": 0.7},
    **{id: {"abs": 2} for id in ("off_reduction_60", "off_reduction_120")},
}
TOO_SHORT = {"cortex_de_short.xml", "cosmed_omnia_de_short.xlsx", "vyntus_short.txt"}


def test_every_file_matches_the_independent_calculation(corpus):
    compared = 0
    for name, expected in json.loads((corpus / "expected.json").read_text(encoding="utf-8")).items():
        if name in TOO_SHORT:
            with pytest.raises(InputError, match="too short"):
                analyse(read(corpus / name))
            continue
        analysis = analyse(read(corpus / name))
        assert_supported(analysis)
        for phase, start in expected.get("phase_starts_s", {}).items():
            assert analysis.test.phase(phase).start == pytest.approx(start, abs=1)
        for id, value in expected.get("parameters", {}).items():
            assert analysis.estimates[id].value == pytest.approx(value, **TOLERANCES[id]), (name, id)
            compared += 1
    assert compared == 29


def test_actes_ends_in_values_or_reasons_and_its_one_leak_is_found(corpus):
    analyses = {each.test: analyse(each) for each in read_all(corpus / "actes_measurements.csv")}
    for analysis in analyses.values():
        assert_supported(analysis)
        assert analysis.estimates["off_slope"].value < 0
    assert [test for test, analysis in analyses.items() if analysis.test.leaks] == ["4"]


def test_a_lighter_stretch_between_bouts_is_no_leak(corpus):
    assert analyse(read(corpus / "breeze_bouts_then_ramp.txt")).test.leaks == ()


def test_a_strap_that_froze_gives_no_heart_rate(corpus):
    assert analyse(read(corpus / "parvo_five_heavy_bouts.csv")).estimates["hr_peak"].value is None
