"""Which charts the report prints, and at what size. A chart with nothing to show is left out."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

from kinetics_core.outputs.printing.print_chart import chart_svg
from kinetics_core.report.chart import Chart
from kinetics_core.report.last_visit import recovery_with_last_visit
from kinetics_core.report.model import Report

# Lengths are in mm.
_TEXT_WIDTH = 182.0
_TALL, _LOW = 70.0, 50.0  # the charts of page 1, where it has room and where it is full
_SMALL_WIDTH, _CAPTION_WIDTH = 56.0, 40.0  # of what stands beside each
_CENTILE_WIDTH, _WHOLE_HEIGHT, _PANEL_HEIGHT = 46.0, 52.0, 64.0
_PANELS_ACROSS = 3
_LARGE_TYPE = 1.15  # the main chart is drawn this much smaller than it is printed

_Placed = tuple[Chart, float, float]  # with its width and height


@dataclass(frozen=True)
class Pictures:
    """`rows` holds the pictures of each part of the report, each with its file, share of the width and words."""

    rows: dict[str, list[dict[str, Any]]]
    files: dict[str, bytes]


_DRAWN: WeakKeyDictionary[Report, Pictures] = WeakKeyDictionary()


def pictures_of(report: Report) -> Pictures:
    if report not in _DRAWN:
        _DRAWN[report] = _draw(_layout(report))
    return _DRAWN[report]


def _layout(report: Report) -> dict[str, list[_Placed]]:
    """The charts of each part of the report. Page 1 leads with the recovery, or else with the whole test."""

    def charts(names: Iterable[str]) -> list[Chart]:
        return [chart for name in names if (chart := report.charts.get(name))]

    whole = charts(["test.whole"])
    if not report.is_judged:
        return _front(whole, []) | {"whole": [], "centiles": [], "panels": []}
    recovery = recovery_with_last_visit(report)
    scored = [id for id in ("vo2_peak_per_kg", "off_reduction_60") if id in report.values and report.values[id].z]
    centiles = [(chart, _CENTILE_WIDTH, _WHOLE_HEIGHT) for chart in charts(f"centile.{id}" for id in scored)]
    overview = [(chart, _TEXT_WIDTH - _CENTILE_WIDTH * len(centiles), _WHOLE_HEIGHT) for chart in whole if recovery]
    panels = charts(f"panel.{place}" for place in range(1, 10))
    return _front([recovery] if recovery else whole, charts(["glance.onset", "glance.ramp"])) | {
        "whole": overview,
        "centiles": centiles,
        "panels": [(chart, _TEXT_WIDTH / _PANELS_ACROSS, _PANEL_HEIGHT) for chart in panels],
    }


def _front(main: list[Chart], small: list[Chart]) -> dict[str, list[_Placed]]:
    """The charts of page 1: the small ones beside a tall main chart, or a low one with only its caption there."""
    return {
        "tall": [(chart, _TEXT_WIDTH - _SMALL_WIDTH * bool(small), _TALL) for chart in main],
        "small": [(chart, _SMALL_WIDTH, min(_TALL / len(small), _LOW)) for chart in small],
        "low": [(chart, _TEXT_WIDTH - _CAPTION_WIDTH * bool(chart.caption), _LOW) for chart in main],
    }


def _draw(layout: dict[str, list[_Placed]]) -> Pictures:
    """Draws each chart as SVG. A panel whose channels the file lacks keeps its place, with no file."""
    pictures = Pictures({row: [] for row in layout}, {})
    for row, charts in layout.items():
        zoom = _LARGE_TYPE if row == "tall" else 1.0
        for place, (chart, width, height) in enumerate(charts):
            file = f"{row}-{place}.svg" if chart.layers else None
            if file:
                pictures.files[file] = chart_svg(chart, width / zoom, height / zoom)
            words = {"title": chart.title, "caption": chart.caption}
            pictures.rows[row].append({"file": file, "share": width / _TEXT_WIDTH, **words})
    return pictures
