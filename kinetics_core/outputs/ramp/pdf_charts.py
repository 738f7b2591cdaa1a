"""Which charts the report prints, and at what size. A chart with nothing to show is left out."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from kinetics_core.analysis import Analysis
from kinetics_core.outputs.printing.print_chart import chart_svg
from kinetics_core.report.chart import Chart
from kinetics_core.report.ramp.charts import fits
from kinetics_core.report.ramp.charts.gas_exchange import nine_panels
from kinetics_core.report.ramp.charts.norms import centile_chart
from kinetics_core.report.ramp.charts.whole_test import whole_test
from kinetics_core.report.ramp.shown_values import shown_value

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


# The charts stay the same whatever the text around them.
_DRAWN: WeakKeyDictionary[Analysis, Pictures] = WeakKeyDictionary()


def pictures_of(analysis: Analysis) -> Pictures:
    if analysis not in _DRAWN:
        _DRAWN[analysis] = _draw(_layout(analysis))
    return _DRAWN[analysis]


def _layout(analysis: Analysis) -> dict[str, list[tuple[Chart, float, float]]]:
    if not analysis.topics:
        return {"front": [(whole_test(analysis), _TEXT_WIDTH, _LONE_HEIGHT)], "fits": [], "panels": []}
    centiles, fitted, panels = _centiles(analysis), _fits(analysis), nine_panels(analysis)
    whole = whole_test(analysis), _TEXT_WIDTH - _CENTILE_WIDTH * len(centiles), _FRONT_HEIGHT
    return {
        "front": [whole, *((chart, _CENTILE_WIDTH, _FRONT_HEIGHT) for chart in centiles)],
        "fits": [(chart, _TEXT_WIDTH / max(len(fitted), 2), _FIT_HEIGHT) for chart in fitted],
        "panels": [(chart, _TEXT_WIDTH / _PANELS_ACROSS, _PANEL_HEIGHT) for chart in panels],
    }


def _centiles(analysis: Analysis) -> list[Chart]:
    scored = [id for id in ("vo2_peak_per_kg", "off_reduction_60") if shown_value(analysis, id).z]
    return [chart for id in scored if (chart := centile_chart(analysis, analysis.scores[id].reference))]


def _fits(analysis: Analysis) -> list[Chart]:
    described = (
        (fits.onset_fit, fits.ONSET_VALUES),
        (fits.ramp_fit, fits.RAMP_VALUES),
        (fits.recovery_fit, fits.RECOVERY_VALUES),
    )
    measured = [describe for describe, ids in described if any(analysis.estimates[id].value is not None for id in ids)]
    return [charts.fit for describe in measured if (charts := describe(analysis))]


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
