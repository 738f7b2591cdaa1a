"""The usual simulated man has VT1 at a V̇O₂ of 1392 mL/min and 618 s, where V̇CO₂ is 1260 mL/min and V̇E 37 L/min."""

from dataclasses import replace

import numpy as np
import pytest

from kinetics_core import Corrections, analyse
from kinetics_core.report.chart import Line, Points, Rule
from kinetics_core.report.ramp.charts.gas_exchange import nine_panels
from kinetics_core.report.ramp.charts.threshold_plots import threshold_plots
from kinetics_core.report.ramp.charts.whole_test import whole_test
from kinetics_core.report.ramp.threshold_words import circumstances
from tests.made import recording, with_channels

PLACES = {"time": 618, "vo2": 1392, "vco2": 1260, "ve": 37}


def at_the_true_vt1():
    return analyse(recording(), corrections=Corrections(vt1=PLACES["vo2"]))


def markers(chart):
    return {layer.label: layer.at for layer in chart.layers if isinstance(layer, Rule)}


def test_each_of_the_nine_panels_marks_both_thresholds_on_its_own_axis():
    scales = ["time", "time", "time", "vco2", "vo2", "time", "ve", "time", "time"]
    for panel, scale in zip(nine_panels(at_the_true_vt1()), scales, strict=True):
        marked = markers(panel)
        assert marked["VT1"] == pytest.approx(PLACES[scale], rel=0.02) and marked["RCP"] > marked["VT1"], panel.title


def test_the_threshold_plots_share_their_marker_and_a_click_on_it_gives_the_same_value():
    analysis = at_the_true_vt1()
    plots = threshold_plots(analysis)
    assert len(plots) == 6
    for plot in plots.values():
        at = markers(plot.chart)["VT1"]
        assert at == pytest.approx(PLACES[plot.scale], rel=0.02)
        assert analysis.measurements.thresholds.means.vo2_at(at, plot.scale) == pytest.approx(1392, rel=0.01)


def test_a_treadmill_test_shows_speed_and_grade_and_names_them_at_the_threshold():
    source = recording()
    walking = with_channels(source, work_rate=None, speed=1.5 * (source.time >= 180), grade=source.time // 120)
    analysis = analyse(replace(walking, ergometer="treadmill"))
    lines = [layer for layer in whole_test(analysis).layers if isinstance(layer, Line) and layer.right_axis]
    assert {line.name: max(line.y) for line in lines} == {"Speed (km/h)": 5.4, "Grade (%)": 9}
    assert circumstances(analysis.measurements.thresholds.vt1).endswith("/min, 5.4 km/h, grade 5%")


def test_the_breaths_trimmed_as_the_mask_came_off_are_drawn():
    source = recording()
    share = np.ones(len(source.time))
    share[-3:] = 0.3, 0.2, 0.1
    chart = whole_test(analyse(with_channels(source, vo2=source.vo2 * share, ve=source.channels["ve"] * share)))
    (trimmed,) = (layer for layer in chart.layers if isinstance(layer, Points) and "Trimmed" in layer.name)
    assert set(source.time[-3:]) <= set(trimmed.x) and chart.x.limits[1] > source.time[-1]
