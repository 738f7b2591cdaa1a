"""Draws a chart description with Plotly."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from dashboard.widgets.messages import note
from kinetics_core.report.chart import COLOURS, Area, Axis, Chart, Line, Numbers, Points, Rule, Span
from kinetics_core.report.model import Report

_COLOURS = {**COLOURS, "blue": "#1a85c8"}  # a little lighter, so that it shows on the dark theme too
_DASHES = {"solid": "solid", "dashed": "dash", "dotted": "dot", "dashdot": "dashdot"}
_SYMBOLS = {"dot": "circle", "ring": "circle-open", "cross": "x-thin-open", "triangle": "triangle-up"}
# Named one by one, so that no button that sends a chart elsewhere can appear.
_CONFIG = {"displaylogo": False, "modeBarButtons": [["zoom2d", "pan2d", "resetScale2d", "toImage"]]}
_LAST_IN_LEGEND = 2000  # Plotly gives each trace 1000
_FEW_POINTS = 15  # up to this many are drawn large
NO_CHARTS = "This version was saved by an earlier release, which kept no charts."

Spec = dict[str, Any]


def charts_of(report: Report, group: str) -> dict[str, Chart]:
    """Those of one group of the catalogue, by their own names."""
    names = [name for name in report.charts if name.startswith(f"{group}.")]
    return {name.partition(".")[2]: chart for name in names if (chart := report.charts[name])}


def show_chart(chart: Chart, key: str, height: int = 320, tools: bool = True, grips: bool = False) -> None:
    """With its caption. `tools` are zoom and the like, and `grips` show which lines can be moved."""
    config = _CONFIG if tools else {"displayModeBar": False, "doubleClick": False, "showAxisDragHandles": False}
    st.plotly_chart(_figure(chart, tools, grips), key=key, height=height, config=config)
    note(chart.caption)


def show_grid(charts: Iterable[Chart | None], key: str, columns: int = 3, height: int = 300) -> None:
    present = [chart for chart in charts if chart is not None]
    for first in range(0, len(present), columns):
        for place, (column, chart) in enumerate(zip(st.columns(columns), present[first:], strict=False), first):
            with column:
                show_chart(chart, f"{key}-{place}", height)


def _figure(chart: Chart, zooms: bool = True, grips: bool = False) -> go.Figure:
    traces: list[Spec] = []
    shapes: list[Spec] = []
    labels: list[Spec] = []
    # Behind ticks with their own text, such as m:ss or dates, x is a number that would mean nothing to the reader.
    hover = "%{y:.4~r} at %{x:.4~r}" if chart.x.ticks is None else "%{y:.4~r}"
    for layer in chart.layers:
        if isinstance(layer, Span | Rule):
            shapes.append(_shape(layer))
            labels += [_shape_label(layer)] if layer.label else []
        else:
            traces.append(_trace(layer, hover))
        if isinstance(layer, Line) and layer.end_label:
            side = "left" if layer.runs_right else "right"
            labels.append(_label(layer.end_label, x=float(layer.x[-1]), y=float(layer.y[-1]), xanchor=side))
        if grips and isinstance(layer, Rule) and layer.handle:
            labels.append(_grip(layer))
    if chart.simulated:
        labels.append(_label("simulated", x=1, y=1, xref="paper", yref="paper", xanchor="right", yanchor="bottom"))
    layout: Spec = {
        "title": {"text": _text(chart.title), "font": {"size": 14}, "y": 1, "yanchor": "top", "pad": {"t": 8}},
        "xaxis": _axis(chart.x),
        "yaxis": _axis(chart.y),
        "shapes": shapes,
        "annotations": labels,
        "margin": {"l": 10, "r": 10, "t": 32 if chart.title else 18 if chart.simulated else 8, "b": 10, "pad": 2},
        "showlegend": any(trace["showlegend"] for trace in traces),
        "legend": {
            "orientation": "h",
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
            "x": 0,
            "traceorder": "normal",
        },
        "hovermode": "closest",
        "dragmode": "zoom" if zooms else False,
    }
    if chart.right:
        layout["yaxis2"] = {
            **_axis(chart.right),
            "overlaying": "y",
            "side": "right",
            "showgrid": False,
            "tickmode": "auto",
        }
    # Checking each property takes longer than the whole analysis.
    return go.Figure({"data": traces, "layout": layout}, _validate=False)


def _text(text: str) -> str:
    return escape(text, quote=False).replace("\n", "<br>")


def _numbers(values: Numbers) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in np.round(np.asarray(values, float), 5).tolist()]


def _axis(axis: Axis) -> Spec:
    spec: Spec = {"zeroline": False, "automargin": True, "exponentformat": "none"}
    if axis.title:
        spec["title"] = {"text": _text(axis.title), "standoff": 10}
    if axis.limits is not None:
        spec["range"] = _numbers(axis.limits)
    if axis.ticks is not None:
        spec |= {
            "tickvals": _numbers([at for at, _ in axis.ticks]),
            "ticktext": [_text(text) for _, text in axis.ticks],
        }
    return spec


def _trace(layer: Line | Points | Area, hover: str) -> Spec:
    colour = _COLOURS[layer.tone]
    spec: Spec = {"type": "scatter", "x": _numbers(layer.x), "y": _numbers(layer.y), "name": _text(layer.name)}
    spec |= {"showlegend": bool(layer.name), "hovertemplate": f"{hover}<extra></extra>"}
    if isinstance(layer, Area):
        fill = f"rgba({', '.join(str(int(colour[at : at + 2], 16)) for at in (1, 3, 5))}, {layer.opacity})"
        spec["legendrank"] = _LAST_IN_LEGEND
        return spec | {"mode": "none", "fill": "toself", "fillcolor": fill, "hoverinfo": "skip", "hovertemplate": None}
    spec["yaxis"] = "y2" if layer.right_axis else "y"
    if isinstance(layer, Line):
        return spec | {"mode": "lines", "line": {"color": colour, "width": layer.width, "dash": _DASHES[layer.dash]}}
    faint = layer.symbol == "dot"
    marker: Spec = {
        "color": colour,
        "symbol": _SYMBOLS.get(layer.symbol, layer.symbol),
        "opacity": 0.6 if faint else 1,
        "size": _marker_size(layer),
        "line": {"width": 0 if faint else 1.3, "color": colour},
    }
    for name, centres, ends in (("error_x", layer.x, layer.x_range), ("error_y", layer.y, layer.y_range)):
        if ends is not None:
            spec[name] = _error_bars(centres, ends, colour)
    return spec | {"mode": "markers", "marker": marker}


def _marker_size(points: Points) -> int:
    """In pixels."""
    if points.symbol == "dot":
        return 4
    return 6 if len(points.x) > _FEW_POINTS or points.symbol == "cross" else 10


def _error_bars(centres: Numbers, ends: Sequence[Numbers], colour: str) -> Spec:
    below, above = _numbers(np.subtract(centres, ends[0])), _numbers(np.subtract(ends[1], centres))
    return {"type": "data", "symmetric": False, "array": above, "arrayminus": below, "color": colour, "width": 0}


def _shape(layer: Span | Rule) -> Spec:
    colour = _COLOURS[layer.tone]
    if isinstance(layer, Span):
        box = {"type": "rect", "x0": float(layer.start), "x1": float(layer.stop), "y0": 0, "y1": 1, "yref": "paper"}
        return box | {"fillcolor": colour, "opacity": layer.opacity, "line": {"width": 0}, "layer": "below"}
    along, across = layer.axis, "y" if layer.axis == "x" else "x"
    line = {
        f"{along}0": float(layer.at),
        f"{along}1": float(layer.at),
        f"{across}0": 0,
        f"{across}1": 1,
        f"{across}ref": "paper",
    }
    width = 2 if layer.handle else 1.2
    return line | {"type": "line", "line": {"color": colour, "width": width, "dash": _DASHES[layer.dash]}}


def _grip(rule: Rule) -> Spec:
    grip = _label("◂ ▸", x=float(rule.at), y=0, yref="paper", xanchor="center", yanchor="bottom")
    return grip | {"font": {"size": 20}, "borderpad": 0}


def _shape_label(layer: Span | Rule) -> Spec:
    if isinstance(layer, Span):
        return _label(
            layer.label, x=float(layer.start + layer.stop) / 2, y=1, yref="paper", xanchor="center", yanchor="top"
        )
    if layer.axis == "x":
        side, shift = ("right", -3) if layer.label_before else ("left", 3)
        return _label(layer.label, x=float(layer.at), y=1, yref="paper", xanchor=side, yanchor="top", xshift=shift)
    return _label(layer.label, x=1, y=float(layer.at), xref="paper", xanchor="right", yanchor="bottom")


def _label(text: str, **place: Any) -> Spec:
    return {"text": _text(text), "showarrow": False, "font": {"size": 11}, **place}
