"""Draws a chart description for print."""

import io
import threading

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.figure import Figure

from kinetics_core.report.chart import COLOURS, Area, Axis, Chart, Layer, Line, Points, Rule, Span

_MM = 1 / 25.4
_MARKERS = {"dot": ".", "circle": "o", "ring": "o", "cross": "x", "diamond": "D", "square": "s", "triangle": "^"}
_SMALL = 6.0
# matplotlib's settings are global, and the dashboard serves each tab from its own thread.
_DRAWING = threading.Lock()


def chart_svg(chart: Chart, width_mm: float, height_mm: float) -> bytes:
    with _DRAWING, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({"font.size": 6.5, "text.parse_math": False, "svg.fonttype": "none"})
        matplotlib.rcParams.update({"axes.linewidth": 0.5, "svg.hashsalt": "cpet", "font.family": "DejaVu Sans"})
        figure = Figure(figsize=(width_mm * _MM, height_mm * _MM), layout="constrained")
        _draw_chart(figure, chart)
        out = io.BytesIO()
        figure.savefig(out, format="svg", metadata={"Date": None})
    return out.getvalue()


def _draw_chart(figure: Figure, chart: Chart) -> None:
    axes = figure.add_subplot()
    right = axes.twinx() if chart.right else axes
    for layer in chart.layers:
        _draw_layer(right if getattr(layer, "right_axis", False) else axes, layer)
    _set_axis(axes.xaxis, chart.x)
    _set_axis(axes.yaxis, chart.y)
    axes.set_xlim(chart.x.limits)
    axes.set_ylim(chart.y.limits)
    if chart.right:
        _set_axis(right.yaxis, chart.right)
        right.set_ylim(chart.right.limits)
    for each in {axes, right}:
        each.spines[["top"] if chart.right else ["top", "right"]].set_visible(False)
    axes.set_title(chart.title, loc="left", size=7, weight="bold", pad=4)
    if chart.simulated:
        figure.text(0.002, 0.01, "simulated", ha="left", va="bottom", rotation=90, size=5, style="italic")
    handles = [handle for each in figure.axes for handle in each.get_legend_handles_labels()[0]]
    if handles:
        widths = sorted((len(str(handle.get_label())) * 3.4 + 22 for handle in handles), reverse=True)
        columns = max(1, int(np.searchsorted(np.cumsum(widths), figure.get_figwidth() * 72)))
        figure.legend(
            handles=handles, loc="outside lower center", ncols=columns, frameon=False, fontsize=_SMALL,
            columnspacing=1.0, handletextpad=0.4, borderpad=0, borderaxespad=0.1, labelspacing=0.2,
        )  # fmt: skip


def _set_axis(drawn: DrawnAxis, axis: Axis) -> None:
    drawn.set_label_text(axis.title)
    drawn.labelpad = 2
    drawn.set_tick_params(labelsize=_SMALL, length=2, width=0.5, pad=1.5)
    if axis.ticks is not None:
        drawn.set_ticks([at for at, _ in axis.ticks], [label for _, label in axis.ticks])


def _draw_layer(axes: Axes, layer: Layer) -> None:
    colour = COLOURS[layer.tone]
    match layer:
        case Line():
            axes.plot(layer.x, layer.y, c=colour, ls=layer.dash, lw=layer.width * 0.55, label=layer.name)
            if layer.end_label:
                offset, side = (2, "left") if layer.runs_right else (-2, "right")
                _label(axes, layer.end_label, (layer.x[-1], layer.y[-1]), "data", (offset, 0), side, "center")
        case Points():
            _draw_points(axes, layer, colour)
        case Area():
            axes.fill(layer.x, layer.y, color=colour, alpha=layer.opacity, lw=0, label=layer.name)
        case Span():
            axes.axvspan(layer.start, layer.stop, color=colour, alpha=layer.opacity, lw=0)
            middle = (layer.start + layer.stop) / 2
            _label(axes, layer.label, (middle, 1), ("data", "axes fraction"), (0, -1), "center", "top")
        case Rule(axis="x"):
            axes.axvline(layer.at, c=colour, ls=layer.dash, lw=0.6)
            _label(axes, layer.label, (layer.at, 1), ("data", "axes fraction"), (2, -1), "left", "top")
        case Rule():
            axes.axhline(layer.at, c=colour, ls=layer.dash, lw=0.6)
            _label(axes, layer.label, (1, layer.at), ("axes fraction", "data"), (0, 1), "right", "bottom")


def _draw_points(axes: Axes, points: Points, colour: str) -> None:
    if points.x_range is not None:
        axes.hlines(points.y, *points.x_range, colors=colour, lw=0.9)
    if points.y_range is not None:
        axes.vlines(points.x, *points.y_range, colors=colour, lw=0.9)
    faint = points.symbol == "dot"
    axes.plot(
        np.asarray(points.x), np.asarray(points.y), ls="", c=colour, marker=_MARKERS[points.symbol],
        ms=3.0 if faint else 4.2, mew=0 if faint else 0.8, alpha=0.6 if faint else 1,
        mfc="white" if points.symbol == "ring" else colour, label=points.name, zorder=1.5 if faint else 3,
    )  # fmt: skip


def _label(
    axes: Axes,
    text: str,
    at: tuple[float, float],
    coordinates: str | tuple[str, str],
    offset: tuple[float, float],
    across: str,
    upright: str,
) -> None:
    if text:
        axes.annotate(
            text, at, offset, xycoords=coordinates, textcoords="offset points", ha=across, va=upright,
            size=_SMALL, color=COLOURS["ink"],
        )  # fmt: skip
