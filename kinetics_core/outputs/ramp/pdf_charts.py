"""Which charts the report prints, and at what size. A chart with nothing to show is left out."""

from collections.abc import Iterable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from kinetics_core.outputs.printing.print_chart import chart_svg
from kinetics_core.report.chart import Chart
from kinetics_core.report.model import Report

# Lengths are in mm.
_TEXT_WIDTH = 182.0
_CENTILE_WIDTH, _FRONT_HEIGHT, _LONE_HEIGHT = 50.0, 55.0, 80.0
_FIT_HEIGHT, _PANEL_HEIGHT = 50.0, 82.0
_PANELS_ACROSS = 3


@dataclass(frozen=True)
class Pictures:
    """`rows` holds, for each part of the report, its pictures' names with their shares of the width."""

    rows: dict[str, list[tuple[str | None, float]]]
    files: dict[str, bytes]


_FITS = {
    "onset": ("tau_on", "tau_on_deficit"),
    "ramp": ("mrt_ramp", "vo2_work_slope"),
    "recovery": ("off_time_12_5", "off_slope"),
}
_DRAWN: WeakKeyDictionary[Report, Pictures] = WeakKeyDictionary()


def pictures_of(report: Report) -> Pictures:
    if report not in _DRAWN:
        _DRAWN[report] = _draw(_layout(report))
    return _DRAWN[report]


def _layout(report: Report) -> dict[str, list[tuple[Chart, float, float]]]:
    def charts(names: Iterable[str]) -> list[Chart]:
        return [chart for name in names if (chart := report.charts.get(name))]

    if not report.is_judged:
        return {
            "front": [(each, _TEXT_WIDTH, _LONE_HEIGHT) for each in charts(["test.whole"])],
            "fits": [],
            "panels": [],
        }
    measured = {id for id, value in report.values.items() if value.estimate.value is not None}
    centiles = charts(f"centile.{id}" for id in ("vo2_peak_per_kg", "off_reduction_60") if report.values[id].z)
    fitted = charts(f"{name}.fit" for name, ids in _FITS.items() if measured & set(ids))
    whole = [(chart, _TEXT_WIDTH - _CENTILE_WIDTH * len(centiles), _FRONT_HEIGHT) for chart in charts(["test.whole"])]
    panels = charts(f"panel.{place}" for place in range(1, 10))
    return {
        "front": [*whole, *((chart, _CENTILE_WIDTH, _FRONT_HEIGHT) for chart in centiles)],
        "fits": [(chart, _TEXT_WIDTH / max(len(fitted), 2), _FIT_HEIGHT) for chart in fitted],
        "panels": [(chart, _TEXT_WIDTH / _PANELS_ACROSS, _PANEL_HEIGHT) for chart in panels],
    }


def _draw(layout: dict[str, list[tuple[Chart, float, float]]]) -> Pictures:
    """A panel whose channels the file lacks keeps its place, with no name."""
    pictures = Pictures({row: [] for row in layout}, {})
    for row, charts in layout.items():
        for place, (chart, width, height) in enumerate(charts):
            name = f"{row}-{place}.svg" if chart.layers else None
            if name:
                pictures.files[name] = chart_svg(chart, width, height)
            pictures.rows[row].append((name, width / _TEXT_WIDTH))
    return pictures
