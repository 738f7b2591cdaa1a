"""Wasserman's nine panels, with the thresholds marked."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from kinetics_core.analysis import Analysis
from kinetics_core.arrays import FloatArray
from kinetics_core.recording import CHANNELS
from kinetics_core.report.chart import Axis, Chart, Colour, Dash, Layer, Line, Points, Rule, Symbol
from kinetics_core.report.ramp.charts.threshold_plots import threshold_marker
from kinetics_core.report.ramp.charts.whole_test import channel_title, clock_axis, load_layers, phase_layers
from kinetics_core.text import in_sentence

_BIN_S = 10.0
_INTERVALS_IN_A_BIN = 1.3  # with coarse data, so that no bin stays empty
_TICKS = 5
_ROOM_BELOW, _ROOM_ABOVE = 0.05, 0.18  # of the range of the data
_Style = tuple[Colour, Dash, Symbol]
_LEFT_STYLES: tuple[_Style, ...] = (("blue", "solid", "ring"), ("orange", "dotted", "triangle"))
_RIGHT_STYLE: _Style = ("green", "dashed", "cross")


@dataclass(frozen=True)
class _Ratio:
    top: str
    bottom: str
    label: str
    axis_title: str


_RATIOS = {
    "o2_pulse": _Ratio("vo2", "heart_rate", "O₂ pulse", "O₂ pulse (mL/beat)"),
    "ve_vo2": _Ratio("ve", "vo2", "V̇E/V̇O₂", "Ventilatory equivalent"),
    "ve_vco2": _Ratio("ve", "vco2", "V̇E/V̇CO₂", "Ventilatory equivalent"),
    "rer": _Ratio("vco2", "vo2", "RER", "RER"),
}


@dataclass(frozen=True)
class _Panel:
    x: str
    left: tuple[str, ...]
    right: str | None = None
    with_load: bool = False


# Wasserman's classic arrangement, row by row.
_PANELS = (
    _Panel("time", ("ve",), with_load=True),
    _Panel("time", ("heart_rate",), "o2_pulse"),
    _Panel("time", ("vo2", "vco2"), with_load=True),
    _Panel("vco2", ("ve",)),
    _Panel("vo2", ("vco2",), "heart_rate"),
    _Panel("time", ("ve_vo2", "ve_vco2")),
    _Panel("ve", ("tidal_volume",)),
    _Panel("time", ("rer",)),
    _Panel("time", ("pet_o2", "pet_co2"), "spo2"),
)


def nine_panels(analysis: Analysis) -> list[Chart]:
    """Always nine, as 10-s means. A panel whose channels the file lacks keeps its place and title, with no layers."""
    series = _binned(analysis)
    return [_chart(analysis, series, number, panel) for number, panel in enumerate(_PANELS, 1)]


def _chart(analysis: Analysis, series: Mapping[str, FloatArray], number: int, panel: _Panel) -> Chart:
    left = [name for name in panel.left if name in series]
    right = panel.right if panel.right in series else None
    if not left and right:
        left, right = [right], None
    if not left or panel.x not in series:
        return Chart(_title(number, list(panel.left), panel.x), Axis(), Axis(), [])

    layers = [*_series_layers(analysis, series, panel.x, left, right), *_markers(analysis, series, panel.x)]
    right_axis = Axis(_axis_title(right), _with_headroom(layers, on_right=True)) if right else None
    if panel.with_load:
        loads, right_axis = load_layers(analysis)
        layers += loads
    if panel.x == "time":
        layers = [*phase_layers(analysis, labelled=False), *layers]
        x_axis = clock_axis(analysis.test.breaths.start, analysis.test.breaths.end, _TICKS)
    else:
        x_axis = Axis(_axis_title(panel.x))
    shares_a_unit = len(left) > 1 and left[0] in CHANNELS
    y_title = CHANNELS[left[0]].shown_unit if shares_a_unit else _axis_title(left[0])
    y_axis = Axis(y_title, _with_headroom(layers, on_right=False))
    title = _title(number, [*left, right] if right else left, panel.x)
    return Chart(title, x_axis, y_axis, layers, right_axis, analysis.recording.simulated)


def _with_headroom(layers: list[Layer], on_right: bool) -> tuple[float, float] | None:
    """An axis' limits, with room above the data for the thresholds' labels."""
    drawn = [each.y for each in layers if isinstance(each, Line | Points) and each.right_axis == on_right]
    values = np.concatenate(drawn)
    values = values[np.isfinite(values)]
    if not len(values) or not (spread := float(np.ptp(values))):
        return None
    return float(values.min()) - _ROOM_BELOW * spread, float(values.max()) + _ROOM_ABOVE * spread


def _series_layers(
    analysis: Analysis, series: Mapping[str, FloatArray], x: str, left: list[str], right: str | None
) -> Iterator[Layer]:
    """Lines against time. Against anything else, points of the ramp alone, since recovery would loop back."""
    styles = dict(zip(left, _LEFT_STYLES, strict=False))
    if right:
        styles[right] = _RIGHT_STYLE
    ramp, time = analysis.phases.ramp, series["time"]
    shown = (time >= ramp.start) & (time <= ramp.stop) if ramp else np.ones(len(time), bool)
    for name, (tone, dash, symbol) in styles.items():
        label = _label(name) if len(styles) > 1 else ""
        if x == "time":
            yield Line(time, series[name], label, tone, dash, 1.6, right_axis=name == right)
        else:
            yield Points(series[x][shown], series[name][shown], label, tone, symbol, right_axis=name == right)


def _markers(analysis: Analysis, series: Mapping[str, FloatArray], x: str) -> Iterator[Rule]:
    thresholds = analysis.measurements.thresholds
    for id, threshold in thresholds.by_id.items():
        vo2, time = threshold.estimate.value, threshold.time
        if vo2 is None or time is None or thresholds.means is None:
            continue
        known = np.isfinite(series[x])
        places = {"time": time, "vo2": vo2, "vco2": thresholds.means.place_of(vo2, "vco2")}
        at = places[x] if x in places else float(np.interp(time, series["time"][known], series[x][known]))
        yield threshold_marker(id, at)


def _binned(analysis: Analysis) -> dict[str, FloatArray]:
    """In the units shown, with NaN for a bin without breaths."""
    test = analysis.test
    width = max(_BIN_S, _INTERVALS_IN_A_BIN * test.breaths.interval())
    count = int((test.breaths.end - test.breaths.start) // width) + 1
    means = {}
    for name in CHANNELS:
        if (channel := test.channel(name)) is not None:
            bins = ((channel[0] - test.breaths.start) // width).astype(int)
            sizes = np.bincount(bins, minlength=count)
            means[name] = np.bincount(bins, channel[1], count) / np.where(sizes > 0, sizes, np.nan)
    series = {name: values * CHANNELS[name].scale for name, values in means.items()}
    for name, ratio in _RATIOS.items():
        too_low = ratio.top == "ve" and test.recording.ventilation_in_stpd
        if ratio.top in means and ratio.bottom in means and not too_low:
            series[name] = means[ratio.top] / np.where(means[ratio.bottom] > 0, means[ratio.bottom], np.nan)
    return {"time": test.breaths.start + width * (np.arange(count) + 0.5), **series}


def _title(number: int, names: list[str], x: str) -> str:
    against = "" if x == "time" else f" against {_label(x)}"
    first, *others = map(_label, names)
    return f"{number}. {', '.join([first, *map(in_sentence, others)])}{against}"


def _label(name: str) -> str:
    return _RATIOS[name].label if name in _RATIOS else CHANNELS[name].label


def _axis_title(name: str) -> str:
    return _RATIOS[name].axis_title if name in _RATIOS else channel_title(name)
