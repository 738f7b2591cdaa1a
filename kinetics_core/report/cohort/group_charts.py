"""Violin plots by NYHA class, beside matched healthy controls."""

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.cohort.members import parameter_of
from kinetics_core.cohort.statistics.study import HEALTHY, MATCHED, Statistics
from kinetics_core.report.chart import Area, Axis, Chart, Colour, Layer, Points

FEWEST_FOR_A_VIOLIN = 8
_HALF_WIDTH = 0.42


def violin_chart(statistics: Statistics, id: str) -> Chart | None:
    """Each person is a dot, and a diamond with a bar is the median with the quartiles. A small group has only dots."""
    values, parameter = statistics.columns.values[id], parameter_of(id)
    layers: list[Layer] = []
    ticks: list[tuple[float, str]] = []
    for name, rows in statistics.groups.items():
        known = values[rows][np.isfinite(values[rows])]
        if len(known) and not (name == HEALTHY and MATCHED in statistics.groups):
            layers += _violin(len(ticks), known, "blue" if name in (HEALTHY, MATCHED) else "orange")
            label = {MATCHED: "Controls", "Patients, no class": "No class"}.get(name, name)
            ticks.append((len(ticks), f"{label}\nn = {len(known)}"))
    if not ticks:
        return None
    x = Axis("", (-0.6, len(ticks) - 0.4), ticks)
    return Chart(parameter.label, x, Axis(parameter.unit), layers, simulated=statistics.simulated)


def _violin(at: int, values: FloatArray, tone: Colour) -> list[Layer]:
    scatter = np.random.default_rng(0).uniform(-0.8, 0.8, len(values))
    low, median, high = np.quantile(values, [0.25, 0.5, 0.75])
    if len(values) < FEWEST_FOR_A_VIOLIN or low == high:
        return [Points(at + 0.15 * scatter, values, tone=tone, symbol="ring")]
    bandwidth = 0.9 * min(values.std(ddof=1), (high - low) / 1.34) * len(values) ** -0.2  # Silverman's rule
    levels = np.linspace(values.min(), values.max(), 80)
    density = np.exp(-0.5 * ((levels[:, None] - values) / bandwidth) ** 2).sum(axis=1)
    width = _HALF_WIDTH * density / density.max()
    return [
        Area([*(at - width), *(at + width)[::-1]], [*levels, *levels[::-1]], tone=tone, opacity=0.22),
        Points(at + scatter * np.interp(values, levels, width), values, tone=tone),
        Points([at], [median], tone="ink", symbol="diamond", y_range=([low], [high])),
    ]
