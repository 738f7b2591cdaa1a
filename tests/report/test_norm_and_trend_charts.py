"""What the charts of Healthy norms and Follow-up draw."""

from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pytest

from kinetics_core import Estimate
from kinetics_core.parameters import PARAMETERS
from kinetics_core.report.chart import Area, Line, Points
from kinetics_core.report.ramp.charts.follow_up import recovery_overlay, trend_chart
from kinetics_core.report.ramp.charts.norms import centile_chart, groups_chart, z_overview
from kinetics_core.report.ramp.since_last_test import change_since
from tests.made import analysed

usual = cache(analysed)


def layers(chart, kind):
    return [layer for layer in chart.layers if isinstance(layer, kind)]


def with_values(day=None, **estimates):
    return replace(
        usual(), estimates={**usual().estimates, **estimates}, recording=replace(usual().recording, tested_on=day)
    )


@pytest.mark.parametrize(("z", "off_scale"), [(-4.5, False), (-6.0, False), (-6.1, True), (9.0, True)])
def test_a_z_stands_at_its_value_or_is_marked_as_off_the_scale(z, off_scale):
    score = replace(usual().scores["off_reduction_60"], z=z, z_ci95=None)
    chart = z_overview(replace(usual(), scores={"off_reduction_60": score}))
    (point,) = layers(chart, Points)
    assert chart.x.limits[0] < point.x[0] < chart.x.limits[1] and point.x[0] * z > 0
    assert (point.x[0] != z, point.name == "Off the scale", "off the scale" in chart.y.ticks[0][1]) == (off_scale,) * 3


def test_published_groups_stand_at_their_own_ages():
    points = {(each.x[0], each.y[0]) for each in layers(groups_chart(usual(), "tau_on"), Points)}
    assert points == {(26, 38.8), (69, 44.1), (23, 34), (68, 43), (55, usual().estimates["tau_on"].value)}


def test_a_bound_is_not_drawn_as_a_value():
    patient = layers(groups_chart(with_values(tau_off=Estimate.unavailable("Slow.", 250)), "tau_off"), Points)[-1]
    assert (patient.y[0], patient.name) == (250, "Patient: above this")


def test_curves_per_kg_are_drawn_for_the_patients_mass():
    median = next(
        each for each in layers(centile_chart(usual(), usual().scores["vt1"].reference), Line) if each.width == 2
    )
    assert max(median.y) == pytest.approx(17.8 * 80)  # FRIEND's men of 20–29 on a cycle


@pytest.mark.parametrize(("later", "reading"), [(1673, "no clear change"), (1672, "▲ worse"), (2328, "better")])
def test_the_chart_and_the_table_read_a_change_alike(later, reading):
    tests = [
        with_values(date(2020 + at, 1, 1), vo2_peak=Estimate.of(each)).report
        for at, each in enumerate((2000, 900, later))
    ]
    chart = trend_chart(tests, "vo2_peak", 0, 2)
    row = changed_row(tests[::2], "vo2_peak")
    band, point = layers(chart, Area)[0].y, layers(chart, Points)[0].y[2]
    assert row[-1] == reading and chart.title.endswith(reading) and row[-2] == "−327 to +327 (16%)"
    assert (min(band) <= point <= max(band)) == (reading == "no clear change")


def test_tests_of_one_day_stand_apart_and_methods_are_not_joined():
    methods = ("warmup", "protocol")
    tests = [
        with_values(date(2024, 1, 1), tau_on=replace(Estimate.of(40, (35, 45)), method=each)).report for each in methods
    ]
    chart = trend_chart(tests, "tau_on", 0, 1)
    drawn = [(each.name, *each.x) for each in layers(chart, Points)]
    assert drawn == [("From the warm-up", 0), ("From the protocol", 1)]
    assert chart.title.endswith("methods differ") and not layers(chart, Area)


def changed_row(tests, id):
    change = change_since(*tests)
    return list(
        next(row for row in (*change.main.rows, *change.others.rows) if row[0].startswith(PARAMETERS[id].axis_title))
    )


def test_the_table_of_changes_names_the_methods_of_onset():
    def row(*methods):
        taus = [replace(Estimate.of(40, (35, 45)), method=each) for each in methods]
        return changed_row([with_values(tau_on=tau).report for tau in taus], "tau_on")[:3]

    assert row("protocol", "protocol") == ["Onset τ (s), from the protocol", "40", "40"]
    assert row("warmup", "protocol") == ["Onset τ (s)", "40, from the warm-up", "40, from the protocol"]


def over(bound):
    return Estimate.unavailable("Too slow.", bound)


@pytest.mark.parametrize(
    ("before", "after", "cells"),
    [
        (Estimate.of(30, (24, 38)), over(39), ["30", "over 39", "", "", "▲ worse"]),
        (Estimate.of(30, (24, 38)), over(38), ["30", "over 38", "", "", "not judged"]),
        (over(39), Estimate.of(30, (24, 38)).cautioned("Noisy."), ["over 39", "30", "", "", "better (uncertain)"]),
        (over(20), Estimate.of(60, (50, 70)), ["over 20", "60", "", "", "not judged"]),
        (over(40), over(90), ["over 40", "over 90", "", "", "not judged"]),
    ],
)
def test_a_bound_stands_in_the_table_and_in_the_chart(before, after, cells):
    tests = [with_values(off_time_12_5=before).report, with_values(off_time_12_5=after).report]
    assert changed_row(tests, "off_time_12_5")[1:] == cells
    assert "A bound shows a change" in change_since(*tests).main.notes[0]
    above = layers(trend_chart(tests, "off_time_12_5", 0, 1), Points)[-1]
    assert (above.name, list(above.y)) == (
        "Above this",
        [each.lower_bound for each in (before, after) if not each.value],
    )


def test_a_recovery_curve_passes_through_the_falls_of_the_table():
    chart = recovery_overlay([usual().report])
    (curve,), (marks,) = layers(chart, Line), layers(chart, Points)
    falls = [-usual().estimates[id].value for id in ("off_reduction_60", "off_reduction_120")]
    assert list(marks.y) == falls and np.interp(marks.x, curve.x, curve.y) == pytest.approx(falls, abs=0.2)
