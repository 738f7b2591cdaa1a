"""Draws a chart description for print.

It writes the SVG itself: matplotlib took about 0.15 s for each chart, and a report holds up to sixteen.
"""

from dataclasses import dataclass

import numpy as np

from kinetics_core.outputs.printing import svg
from kinetics_core.outputs.printing.fonts import text_width
from kinetics_core.outputs.printing.print_axes import AxisScale, limits_of, ticks_of
from kinetics_core.report.chart import COLOURS, Area, Chart, Layer, Line, Points, Rule, Span

# Lengths are in points.
_POINTS_PER_MM = 72 / 25.4
_TITLE_SIZE, _AXIS_SIZE, _SMALL_SIZE, _TINY_SIZE = 7.0, 6.3, 6.0, 5.0
_LINE_HEIGHT = 7.5
_HALF_LETTER = 2.1  # from the baseline of small type to its middle
_TICK, _GAP = 2.0, 2.0
_X_TICK_ROOM, _Y_TICK_ROOM = 21.0, 17.0
_KEY_WIDTH, _KEY_GAP = 12.0, 7.0  # of a legend's sample, and between its entries
_PRINT_WIDTH = 0.55  # points for each pixel of a line's width on screen
_MOST_TICKS = 8
_FEW_POINTS = 15  # up to here, symbols are drawn large
_PLOT_SHARE = 0.75  # of a picture's width, roughly, once the axes have their room
_GRID = "#e6e9ec"

_Ticks = list[tuple[float, str]]
_Named = Line | Points | Area


@dataclass(frozen=True)
class _Frame:
    """Where the plot lies in the picture, with its scales and ticks."""

    x: AxisScale
    y: AxisScale
    right_y: AxisScale
    x_ticks: _Ticks
    y_ticks: _Ticks
    right_ticks: _Ticks

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        return self.x.ends[0], self.y.ends[1], self.x.ends[1], self.y.ends[0]

    def y_of(self, layer: Layer) -> AxisScale:
        return self.right_y if _is_on_right(layer) else self.y


def chart_svg(chart: Chart, width_mm: float, height_mm: float) -> bytes:
    width, height = width_mm * _POINTS_PER_MM, height_mm * _POINTS_PER_MM
    legend = _legend_rows(chart, width)
    legend_top = height - _LINE_HEIGHT * len(legend) - _GAP
    frame = _frame(chart, width, legend_top)
    behind_first = sorted(chart.layers, key=_depth)
    elements = [
        *_grid(frame),
        svg.clipped(*frame.box, [_drawn(layer, frame) for layer in behind_first]),
        *_axes(chart, frame, width, legend_top),
        *_labels(chart, frame),
        *_legend(legend, width, legend_top),
        _title(chart, frame, width),
        # A simulated chart says so itself, since pictures get copied out of context.
        svg.text("simulated", _TINY_SIZE, height - 1, _TINY_SIZE, upwards=True) if chart.simulated else "",
    ]
    return svg.document(width, height, elements)


def _is_on_right(layer: Layer) -> bool:
    return isinstance(layer, Line | Points) and layer.right_axis


def _depth(layer: Layer) -> int:
    """The order of drawing: shading at the back, then the breaths, the lines, and the marked points."""
    if isinstance(layer, Points):
        return 1 if layer.symbol == "dot" else 3
    return 0 if isinstance(layer, Span | Area) else 2


def _frame(chart: Chart, width: float, lowest: float) -> _Frame:
    on_right = [layer for layer in chart.layers if _is_on_right(layer)]
    on_left = [layer for layer in chart.layers if not _is_on_right(layer)]
    x_limits, y_limits = limits_of(chart.x, "x", chart.layers), limits_of(chart.y, "y", on_left)
    x_limits = _with_room_for_labels(x_limits, chart, _PLOT_SHARE * width)
    right_limits = limits_of(chart.right, "y", on_right) if chart.right else y_limits

    x_ticks = ticks_of(chart.x, x_limits, min(int(_PLOT_SHARE * width / _X_TICK_ROOM), _MOST_TICKS))
    tick_lines = max((label.count("\n") + 1 for _, label in x_ticks), default=0)
    top = _TITLE_SIZE + 3 * _GAP
    bottom = lowest - _TICK - _GAP - _LINE_HEIGHT * (tick_lines + bool(chart.x.title))
    most_y_ticks = min(int((bottom - top) / _Y_TICK_ROOM) + 1, _MOST_TICKS)
    y_ticks = ticks_of(chart.y, y_limits, most_y_ticks)
    right_ticks = ticks_of(chart.right, right_limits, most_y_ticks) if chart.right else []

    left = _side_room(chart.y.title, y_ticks)
    right = width - (_side_room(chart.right.title, right_ticks) + _GAP if chart.right else 4 * _GAP)
    scales = (
        AxisScale(x_limits, (left, right)),
        AxisScale(y_limits, (bottom, top)),
        AxisScale(right_limits, (bottom, top)),
    )
    return _Frame(*scales, _thinned(x_ticks, scales[0]), y_ticks, right_ticks)


def _thinned(ticks: _Ticks, scale: AxisScale) -> _Ticks:
    """Every other tick, and so on, until their labels stand clear of each other."""
    while len(ticks) > 2:
        nearest = float(np.abs(np.diff(scale([at for at, _ in ticks]))).min())
        if _widest(ticks) + _GAP <= nearest:
            break
        ticks = ticks[::2]
    return ticks


def _widest(ticks: _Ticks) -> float:
    return max((text_width(line, _SMALL_SIZE) for _, label in ticks for line in label.split("\n")), default=0.0)


def _with_room_for_labels(limits: tuple[float, float], chart: Chart, width: float) -> tuple[float, float]:
    low, high = limits
    for line in chart.layers:
        if isinstance(line, Line) and line.end_label:
            room = (text_width(line.end_label, _SMALL_SIZE) + 3 * _GAP) / width * (limits[1] - limits[0])
            if line.runs_right:
                high = max(high, line.x[-1] + room)
            else:
                low = min(low, line.x[-1] - room)
    return low, high


def _side_room(title: str, ticks: _Ticks) -> float:
    return _widest(ticks) + _TICK + 2 * _GAP + (_LINE_HEIGHT + _GAP if title else 0.0)


def _grid(frame: _Frame) -> list[str]:
    left, _, right, _ = frame.box
    return [svg.line([left, right], [frame.y.at(at)] * 2, _GRID, 0.3, "solid") for at, _ in frame.y_ticks]


def _axes(chart: Chart, frame: _Frame, width: float, lowest: float) -> list[str]:
    left, top, right, bottom = frame.box
    middle = (top + bottom) / 2
    elements = [
        _hairline([left, left, right], [top, bottom, bottom]),
        _fitted(chart.x.title, (left + right) / 2, lowest - _GAP, 2 * (width - (left + right) / 2)),
        _fitted(chart.y.title, _LINE_HEIGHT, middle, 2 * middle, upwards=True),
        *_side_ticks(frame.y_ticks, frame.y, left, -1),
    ]
    for at, label in frame.x_ticks:
        x = frame.x.at(at)
        elements.append(_hairline([x, x], [bottom, bottom + _TICK]))
        for row, line in enumerate(label.split("\n"), 1):
            elements.append(svg.text(line, x, bottom + 1 + row * _LINE_HEIGHT, _SMALL_SIZE, "middle"))
    if chart.right:
        elements.append(_hairline([right, right], [top, bottom]))
        elements.append(_fitted(chart.right.title, width - 2.5 * _GAP, middle, 2 * middle, upwards=True))
        elements += _side_ticks(frame.right_ticks, frame.right_y, right, 1)
    return elements


def _fitted(title: str, x: float, y: float, room: float, upwards: bool = False) -> str:
    """An axis' title, set smaller where it would not fit."""
    size = min(_AXIS_SIZE, room / max(text_width(title, 1.0), 1.0))
    return svg.text(title, x, y, round(size, 1), "middle", upwards=upwards)


def _side_ticks(ticks: _Ticks, scale: AxisScale, x: float, outwards: int) -> list[str]:
    elements = []
    anchor: svg.Anchor = "start" if outwards > 0 else "end"
    for at, label in ticks:
        y, lines = scale.at(at), label.split("\n")
        elements.append(_hairline([x, x + outwards * _TICK], [y, y]))
        for row, line in enumerate(lines):
            baseline = y + _HALF_LETTER + (row - (len(lines) - 1) / 2) * _LINE_HEIGHT
            elements.append(svg.text(line, x + outwards * (_TICK + 1.5), baseline, _SMALL_SIZE, anchor))
    return elements


def _hairline(x: list[float], y: list[float]) -> str:
    return svg.line(x, y, COLOURS["ink"], 0.45, "solid")


def _title(chart: Chart, frame: _Frame, width: float) -> str:
    left, *_ = frame.box
    size = min(_TITLE_SIZE, (width - 2 * _GAP) / max(text_width(chart.title, 1.0, bold=True), 1.0))
    start = max(min(left, width - _GAP - text_width(chart.title, size, bold=True)), 0.0)
    return svg.text(chart.title, start, _TITLE_SIZE + _GAP, round(size, 1), bold=True)


def _drawn(layer: Layer, frame: _Frame) -> str:
    left, top, right, bottom = frame.box
    colour, y = COLOURS[layer.tone], frame.y_of(layer)
    match layer:
        case Line():
            return svg.line(frame.x(layer.x), y(layer.y), colour, layer.width * _PRINT_WIDTH, layer.dash)
        case Points():
            marks = svg.symbols(frame.x(layer.x), y(layer.y), layer.symbol, colour, _radius(layer))
            return _error_bars(layer, frame.x, y) + marks
        case Area():
            return svg.area(frame.x(layer.x), y(layer.y), colour, layer.opacity)
        case Span():
            start, stop = frame.x.at(layer.start), frame.x.at(layer.stop)
            return svg.area([start, stop, stop, start], [top, top, bottom, bottom], colour, layer.opacity)
        case Rule(axis="x"):
            return svg.line([frame.x.at(layer.at)] * 2, [top, bottom], colour, 0.6, layer.dash)
        case Rule():
            return svg.line([left, right], [y.at(layer.at)] * 2, colour, 0.6, layer.dash)


def _radius(points: Points) -> float:
    if points.symbol == "dot":
        return 0.75
    return 2.1 if len(points.x) <= _FEW_POINTS and points.symbol != "cross" else 1.2


def _error_bars(points: Points, x: AxisScale, y: AxisScale) -> str:
    across, down, bars = x(points.x), y(points.y), []
    if points.x_range is not None:
        ends = zip(x(points.x_range[0]), x(points.x_range[1]), down, strict=True)
        bars += [([low, high], [at, at]) for low, high, at in ends]
    if points.y_range is not None:
        ends = zip(y(points.y_range[0]), y(points.y_range[1]), across, strict=True)
        bars += [([at, at], [low, high]) for low, high, at in ends]
    return "".join(svg.line(*bar, COLOURS[points.tone], 0.9, "solid") for bar in bars)


def _labels(chart: Chart, frame: _Frame) -> list[str]:
    _, _, right, _ = frame.box
    elements, along_top = [], []
    for layer in chart.layers:
        if isinstance(layer, Line) and layer.end_label:
            x, y = frame.x.at(layer.x[-1]), frame.y_of(layer).at(layer.y[-1]) + _HALF_LETTER
            if layer.runs_right:
                elements.append(svg.text(layer.end_label, x + _GAP, y, _SMALL_SIZE, "start"))
            else:
                elements.append(svg.text(layer.end_label, x - _GAP, y, _SMALL_SIZE, "end"))
        elif isinstance(layer, Span) and layer.label:
            centre = frame.x.at((layer.start + layer.stop) / 2)
            along_top.append((centre - text_width(layer.label, _SMALL_SIZE) / 2, layer.label))
        elif isinstance(layer, Rule) and layer.label and layer.axis == "x":
            shift = -_GAP - text_width(layer.label, _SMALL_SIZE) if layer.label_before else _GAP
            along_top.append((frame.x.at(layer.at) + shift, layer.label))
        elif isinstance(layer, Rule):
            elements.append(svg.text(layer.label, right - _GAP, frame.y.at(layer.at) - _GAP, _SMALL_SIZE, "end"))
    return elements + _labels_along_top(along_top, frame)


def _labels_along_top(labels: list[tuple[float, str]], frame: _Frame) -> list[str]:
    """Each stays inside the plot, and drops to a lower row where it would touch the one before."""
    left, top, right, _ = frame.box
    elements, row_ends = [], dict[int, float]()
    for wanted, label in sorted(labels):
        width = text_width(label, _SMALL_SIZE)
        start = max(min(wanted, right - width), left + 1)
        row = next(row for row in range(len(labels)) if row_ends.get(row, -np.inf) + _GAP <= start)
        row_ends[row] = start + width
        elements.append(svg.text(label, start, top + _SMALL_SIZE + row * _LINE_HEIGHT, _SMALL_SIZE))
    return elements


def _entry_width(layer: _Named) -> float:
    return _KEY_WIDTH + _GAP + text_width(layer.name, _SMALL_SIZE) + _KEY_GAP


def _legend_rows(chart: Chart, width: float) -> list[list[_Named]]:
    rows: list[list[_Named]] = []
    for layer in chart.layers:
        if not isinstance(layer, _Named) or not layer.name:
            continue
        if not rows or sum(map(_entry_width, [*rows[-1], layer])) > width:
            rows.append([])
        rows[-1].append(layer)
    return rows


def _legend(rows: list[list[_Named]], width: float, top: float) -> list[str]:
    elements = []
    for place, row in enumerate(rows):
        x = max((width - sum(map(_entry_width, row)) + _KEY_GAP) / 2, 0.0)
        y = top + (place + 0.6) * _LINE_HEIGHT
        for layer in row:
            elements += [_key(layer, x, y), svg.text(layer.name, x + _KEY_WIDTH + _GAP, y + _HALF_LETTER, _SMALL_SIZE)]
            x += _entry_width(layer)
    return elements


def _key(layer: _Named, x: float, y: float) -> str:
    colour, end = COLOURS[layer.tone], x + _KEY_WIDTH
    if isinstance(layer, Line):
        return svg.line([x, end], [y, y], colour, layer.width * _PRINT_WIDTH, layer.dash)
    if isinstance(layer, Area):
        return svg.area([x, end, end, x], [y - _GAP, y - _GAP, y + _GAP, y + _GAP], colour, layer.opacity)
    return svg.symbols(np.array([end - 2 * _GAP]), np.array([y]), layer.symbol, colour, max(_radius(layer), 1.2))
