"""The description of a chart. The dashboard draws it with Plotly, and the PDF as plain SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from kinetics_core.arrays import FloatArray

Numbers = Sequence[float] | FloatArray
Colour = Literal["ink", "muted", "blue", "orange", "green", "purple", "sky", "amber"]
Dash = Literal["solid", "dashed", "dotted", "dashdot"]
Symbol = Literal["dot", "circle", "ring", "cross", "diamond", "square", "triangle"]

# Okabe and Ito's colours, which colour-blind readers can tell apart. Series also differ by dash or symbol.
COLOURS: dict[Colour, str] = {
    "ink": "#1c2733",
    "muted": "#7d8894",
    "blue": "#0072b2",
    "orange": "#d55e00",
    "green": "#009e73",
    "purple": "#cc79a7",
    "sky": "#56b4e9",
    "amber": "#e69f00",
}
SERIES_TONES: tuple[Colour, ...] = ("blue", "orange", "green", "purple", "amber", "sky")
SERIES_DASHES: tuple[Dash, ...] = ("solid", "dashed", "dotted", "dashdot")


@dataclass(frozen=True, eq=False)
class Line:
    """NaN breaks the line. `name` goes into the legend, and `end_label` stands beyond the last point."""

    x: Numbers
    y: Numbers
    name: str = ""
    tone: Colour = "blue"
    dash: Dash = "solid"
    width: float = 2.0
    end_label: str = ""
    right_axis: bool = False

    @property
    def runs_right(self) -> bool:
        return bool(self.x[-1] >= self.x[0])


@dataclass(frozen=True, eq=False)
class Points:
    """A "dot" is small and faint, for breaths. Ranges are (lows, highs), drawn as error bars."""

    x: Numbers
    y: Numbers
    name: str = ""
    tone: Colour = "muted"
    symbol: Symbol = "dot"
    x_range: tuple[Numbers, Numbers] | None = None
    y_range: tuple[Numbers, Numbers] | None = None
    right_axis: bool = False


@dataclass(frozen=True, eq=False)
class Area:
    """A filled outline: a band between two curves, or a violin."""

    x: Numbers
    y: Numbers
    name: str = ""
    tone: Colour = "blue"
    opacity: float = 0.15

    @classmethod
    def between(cls, x: Numbers, low: Numbers, high: Numbers, name: str = "", tone: Colour = "blue") -> "Area":
        return cls([*x, *x[::-1]], [*low, *high[::-1]], name, tone)


@dataclass(frozen=True)
class Span:
    """A shaded stretch of the x axis, labelled at the top."""

    start: float
    stop: float
    label: str = ""
    tone: Colour = "muted"
    opacity: float = 0.1


@dataclass(frozen=True)
class Rule:
    """A line right across the chart, at a value of one axis. An upright one with a `handle` can be moved on screen."""

    axis: Literal["x", "y"]
    at: float
    label: str = ""
    tone: Colour = "muted"
    dash: Dash = "dashed"
    handle: str = ""  # the id of what the line stands for
    label_before: bool = False  # the label stands to the left, clear of a neighbour's


Layer = Line | Points | Area | Span | Rule


@dataclass(frozen=True)
class Axis:
    title: str = ""
    limits: tuple[float, float] | None = None
    ticks: Sequence[tuple[float, str]] | None = None  # for categories, dates or m:ss


@dataclass(frozen=True, eq=False)
class Chart:
    """All text is plain: renderers escape it. A newline in a tick label breaks the line."""

    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    right: Axis | None = None
    simulated: bool = False  # renderers then label the chart itself, since pictures get copied out of context
    caption: str = ""  # sentences that the page or the PDF sets under the picture
