"""The few SVG elements that a printed chart needs. Lengths are in points, and y runs downwards."""

from html import escape
from typing import Literal

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.outputs.printing.fonts import FAMILY
from kinetics_core.report.chart import COLOURS, Dash, Symbol

Anchor = Literal["start", "middle", "end"]

# In widths of the line.
_DASHES: dict[Dash, tuple[float, ...]] = {
    "solid": (),
    "dashed": (3.7, 1.8),
    "dotted": (1.0, 1.7),
    "dashdot": (6.0, 1.7, 1.0, 1.7),
}
# The corners of each symbol, at a radius of 1.
_CORNERS: dict[str, tuple[tuple[float, float], ...]] = {
    "diamond": ((0, -1.4), (1.4, 0), (0, 1.4), (-1.4, 0)),
    "square": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "triangle": ((0, -1.2), (1.1, 0.9), (-1.1, 0.9)),
}
_OUTLINE = 0.6


def document(width: float, height: float, elements: list[str]) -> bytes:
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.2f}pt" height="{height:.2f}pt" '
        f'viewBox="0 0 {width:.2f} {height:.2f}" font-family="{FAMILY}">'
    )
    return f"{opening}{''.join(elements)}</svg>".encode(errors="replace")


def clipped(left: float, top: float, right: float, bottom: float, elements: list[str]) -> str:
    box = f'<rect x="{left:.2f}" y="{top:.2f}" width="{right - left:.2f}" height="{bottom - top:.2f}"/>'
    return f'<clipPath id="plot">{box}</clipPath><g clip-path="url(#plot)">{"".join(elements)}</g>'


def text(
    words: str, x: float, y: float, size: float, anchor: Anchor = "start", *, bold: bool = False, upwards: bool = False
) -> str:
    """`y` is the baseline."""
    shown = escape("".join(each for each in words if each.isprintable() or each == "\u00a0"))
    if not shown:
        return ""
    weight = ' font-weight="bold"' if bold else ""
    turn = f' transform="rotate(-90 {x:.2f} {y:.2f})"' if upwards else ""
    place = f'x="{x:.2f}" y="{y:.2f}" text-anchor="{anchor}"'
    return f'<text {place} font-size="{size}" fill="{COLOURS["ink"]}"{weight}{turn}>{shown}</text>'


def line(x: FloatArray | list[float], y: FloatArray | list[float], colour: str, width: float, dash: Dash) -> str:
    """NaN breaks the line."""
    pattern = " ".join(f"{length * width:.2f}" for length in _DASHES[dash]) or "none"
    stroke = f'stroke="{colour}" stroke-width="{width:.2f}" stroke-dasharray="{pattern}" stroke-linejoin="round"'
    return f'<path d="{_path(x, y)}" fill="none" {stroke}/>'


def area(x: FloatArray | list[float], y: FloatArray | list[float], colour: str, opacity: float) -> str:
    return f'<path d="{_path(x, y)}Z" fill="{colour}" fill-opacity="{opacity}"/>' if opacity else ""


def symbols(x: FloatArray, y: FloatArray, symbol: Symbol, colour: str, radius: float) -> str:
    """All in one path, which keeps the PDF small and quick to set."""
    known = np.isfinite(x) & np.isfinite(y)
    outline = _symbol_outline(symbol, radius)
    path = "".join(f"M{a:.1f} {b:.1f}{outline}" for a, b in zip(x[known].tolist(), y[known].tolist(), strict=True))
    stroke = f'stroke="{colour}" stroke-width="{_OUTLINE}"'
    paints = {
        "dot": f'fill="{colour}" fill-opacity="0.7"',
        "ring": f'fill="white" {stroke}',
        "cross": f'fill="none" {stroke}',
    }
    filled = f'fill="{colour}"'
    return f'<path d="{path}" {paints.get(symbol, filled)}/>'


def _symbol_outline(symbol: Symbol, radius: float) -> str:
    """Path commands that start from the symbol's centre."""
    r, d = f"{radius:.2f}", f"{2 * radius:.2f}"
    if symbol == "cross":
        return f"m-{r} -{r}l{d} {d}m0 -{d}l-{d} {d}"
    if symbol in _CORNERS:
        steps = np.diff(np.array([(0, 0), *_CORNERS[symbol]]) * radius, axis=0)
        return "m" + "l".join(f"{across:.2f} {down:.2f}" for across, down in steps) + "z"
    return f"m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0 -{d} 0z"


def _path(x: FloatArray | list[float], y: FloatArray | list[float]) -> str:
    across, down = np.asarray(x, float), np.asarray(y, float)
    known = np.isfinite(across) & np.isfinite(down)
    joined = np.concatenate([[False], known[:-1]])[: len(known)]
    steps = zip(joined[known].tolist(), across[known].tolist(), down[known].tolist(), strict=True)
    return "".join(f"{'L' if join else 'M'}{a:.2f} {b:.2f}" for join, a, b in steps)
