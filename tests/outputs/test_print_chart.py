import re
from xml.etree import ElementTree

import numpy as np
import pytest

from kinetics_core.outputs.printing.print_axes import limits_of, ticks_of
from kinetics_core.outputs.printing.print_chart import chart_svg
from kinetics_core.report.chart import COLOURS, Axis, Chart, Line, Points, Rule
from tests.made import AWKWARD


def drawn(chart):
    return ElementTree.fromstring(chart_svg(chart, 80, 50))


def texts(picture):
    return {each.text: each.attrib for each in picture.findall(".//{*}text")}


def path_of(picture, tone):
    return next(each.get("d") for each in picture.findall(".//{*}path") if each.get("stroke") == COLOURS[tone])


def test_a_line_passes_through_the_ticks_of_its_own_axis():
    layers = [Line([0, 10], [0, 400]), Line([0, 10], [1, 3], tone="green", right_axis=True)]
    ticks = [(10, "x")], [(400, "left")], [(3, "right")]
    x, y, right = Axis("", (0, 20), ticks[0]), Axis("", (0, 1000), ticks[1]), Axis("", (0, 4), ticks[2])
    picture = drawn(Chart("", x, y, layers, right))
    labels = texts(picture)
    for tone, side in (("blue", "left"), ("green", "right")):
        end = [float(each) for each in re.findall(r"[\d.]+", path_of(picture, tone))[-2:]]
        # A label's baseline lies a third of its height under its tick.
        assert end == pytest.approx([float(labels["x"]["x"]), float(labels[side]["y"]) - 2], abs=0.2)
    assert float(labels["right"]["y"]) < float(labels["left"]["y"])


def test_a_missing_value_breaks_the_line():
    picture = drawn(Chart("", Axis(), Axis(), [Line(np.arange(5.0), [1, 2, np.nan, 2, 1])]))
    assert re.findall("[ML]", path_of(picture, "blue")) == list("MLML")


def test_text_stays_text_and_a_simulated_chart_says_so():
    labels = texts(drawn(Chart(AWKWARD + "\x00", Axis(), Axis(), [], simulated=True)))
    assert AWKWARD in labels and "simulated" in labels


def test_labels_that_would_touch_stand_in_two_rows():
    rules = [Rule("x", 50, "VT1"), Rule("x", 51, "RCP"), Rule("x", 90, "End")]
    labels = texts(drawn(Chart("", Axis("", (0, 100)), Axis(), rules)))
    assert labels["VT1"]["y"] == labels["End"]["y"] != labels["RCP"]["y"]


def test_an_axis_takes_in_error_bars_and_has_round_ticks():
    assert limits_of(Axis(), "y", [Points([1], [5], y_range=([0], [10]))]) == (-0.5, 10.5)
    assert [label for _, label in ticks_of(Axis(), (-0.25, 0.45), 4)] == ["−0.2", "0.0", "0.2", "0.4"]
