"""The large recovery chart and the two small ones."""

from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pytest

from kinetics_core import Patient, analyse
from kinetics_core.report.build import make_report
from kinetics_core.report.chart import Area, Line, Points, Rule
from kinetics_core.report.last_visit import recovery_with_last_visit
from kinetics_core.simulate.demos import DEMOS

healthy = cache(DEMOS["healthy"].recording)
RECOVERY_STARTS_S = 960


def chart_of(recording, patient=None, name="recovery"):
    return analyse(recording, patient).report.charts[f"glance.{name}"]


def marks(chart, symbol):
    return [layer for layer in chart.layers if isinstance(layer, Points) and layer.symbol == symbol]


def with_recovery_of(seconds):
    kept = healthy().time <= RECOVERY_STARTS_S + seconds
    channels = {name: values[kept] for name, values in healthy().channels.items()}
    return replace(healthy(), time=healthy().time[kept], channels=channels)


def test_the_falls_lie_on_the_curve_and_the_healthy_points_are_the_references():
    analysis = analyse(healthy())
    chart = analysis.report.charts["glance.recovery"]
    (falls,), (peers,) = marks(chart, "diamond"), marks(chart, "square")
    (curve,) = [layer for layer in chart.layers if getattr(layer, "name", "") == "This test"]
    assert list(falls.x) == list(peers.x) == [60, 120]
    assert np.interp(falls.x, curve.x, curve.y) == pytest.approx(falls.y, abs=0.5)
    for at, id in enumerate(("off_reduction_60", "off_reduction_120")):
        drawn = (peers.y_range[1][at], peers.y[at], peers.y_range[0][at])
        z_scores = [analysis.scores[id].reference.z_of(-change, analysis.patient) for change in drawn]
        assert z_scores == pytest.approx([-1.881, 0, 1.881], abs=0.002)  # P3, P50 and P97
    assert "provisional" in chart.caption and analysis.protocol.cool_down.words in chart.caption


def test_the_guide_runs_through_the_healthy_points_and_no_further():
    chart = chart_of(healthy())
    (peers,) = marks(chart, "square")
    (guide,) = [layer for layer in chart.layers if isinstance(layer, Line) and layer.dash == "dotted"]
    assert np.interp([0, 60, 120], guide.x, guide.y) == pytest.approx([0, *peers.y], abs=0.01)
    assert max(max(layer.x) for layer in chart.layers if isinstance(layer, Area)) == guide.x[-1] == 120


def test_a_short_recovery_looks_short_and_has_no_falls():
    chart = chart_of(with_recovery_of(45))
    assert not marks(chart, "diamond") and chart.x.limits[1] > 120 and "no fall of V̇O₂ is scored" in chart.caption
    assert any(isinstance(layer, Rule) and layer.label.startswith("T12.5") for layer in chart.layers)
    assert chart_of(with_recovery_of(10)) is None


def test_the_chart_says_when_heart_rate_outlasts_the_breaths():
    ecg = {"heart_rate": (healthy().time, healthy().channels["heart_rate"])}
    assert "Heart rate was recorded for longer" in chart_of(replace(with_recovery_of(45), vital_signs=ecg)).caption
    assert "Heart rate" not in chart_of(with_recovery_of(45)).caption


def test_without_a_norm_no_healthy_range_is_drawn_and_the_chart_says_why():
    chart = chart_of(healthy(), Patient(age=12))
    assert not marks(chart, "square") and not any(isinstance(layer, Area) for layer in chart.layers)
    assert chart.caption.startswith("No healthy range is drawn.") and "age" in chart.caption


def test_the_last_visit_is_added_and_fits_on_the_axis():
    earlier = analyse(replace(healthy(), tested_on=date(2020, 3, 4))).report
    report = make_report(analyse(with_recovery_of(70), Patient(age=12)), previous=earlier)
    chart = recovery_with_last_visit(report)
    last = chart.layers[-1]
    assert last.name == "Last test (2020-03-04)" and list(last.y) == list(earlier.recovery_curve.y)
    assert chart.y.limits[0] <= np.interp(125, last.x, last.y)
    assert "2020" not in recovery_with_last_visit(report.anonymous()).layers[-1].name
    assert recovery_with_last_visit(earlier) is earlier.charts["glance.recovery"]


def test_a_small_chart_gives_its_value_or_its_reason():
    report = analyse(healthy()).report
    assert report.values["tau_on"].result in report.charts["glance.onset"].title
    assert report.values["mrt_ramp"].result in report.charts["glance.ramp"].title
    report = analyse(DEMOS["treadmill"].recording()).report
    assert report.charts["glance.ramp"].title == "Ramp: not measured"
    assert report.charts["glance.ramp"].caption == report.values["mrt_ramp"].missing.fact


def test_on_the_z_chart_worse_is_always_to_the_left_and_each_z_keeps_its_sign():
    chart = analyse(DEMOS["nyha3"].recording()).report.charts["z.overview"]
    (points,) = marks(chart, "circle")
    places = {chart.y.ticks[int(row)][1]: x for x, row in zip(points.x, points.y, strict=True)}
    slow = {label: x for label, x in places.items() if label.startswith(("Recovery slope  +", "V̇O₂ fall at 60 s  −"))}
    assert len(slow) == 2 and max(slow.values()) < -1
    assert all(max(layer.x) < 0 for layer in chart.layers if isinstance(layer, Area))


def test_trimmed_zeros_do_not_flatten_the_fit_of_recovery():
    source = with_recovery_of(100)
    vo2 = np.where(source.time > source.time[-1] - 6, 20.0, source.channels["vo2"])
    chart = analyse(replace(source, channels={**source.channels, "vo2": vo2})).report.charts["recovery.fit"]
    drawn = {layer.name: layer.y for layer in chart.layers if isinstance(layer, Points)}
    assert min(drawn["Breaths"]) > min(drawn["Trimmed"]) > min(drawn["Breaths"]) - 0.2 * np.ptp(drawn["Breaths"])
