"""Every chart of a report, by name. A stored report keeps them all, so that it is shown as it was."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np

from kinetics_core.analysis import Analysis
from kinetics_core.report.chart import Chart, Layer
from kinetics_core.report.ramp.charts import at_a_glance, fits
from kinetics_core.report.ramp.charts.gas_exchange import nine_panels
from kinetics_core.report.ramp.charts.norms import centile_chart, group_charts, z_overview
from kinetics_core.report.ramp.charts.threshold_plots import threshold_plots
from kinetics_core.report.ramp.charts.ventilation import ventilation_chart
from kinetics_core.report.ramp.charts.whole_test import whole_test

Drawn = Mapping[str, Chart | None]
_DECIMALS = 3  # finer than any chart is drawn, and it keeps a stored report small


def _fit(describe: Callable[[Analysis], fits.FitCharts | None], analysis: Analysis) -> Drawn:
    charts = describe(analysis)
    return {"fit": charts.fit, "residuals": charts.residuals} if charts else {}


def _at_a_glance(analysis: Analysis) -> Drawn:
    return {
        "recovery": at_a_glance.recovery_chart(analysis),
        "onset": at_a_glance.onset_chart(analysis),
        "ramp": at_a_glance.ramp_chart(analysis),
    }


def _centiles(analysis: Analysis) -> Drawn:
    references = {id: score.reference for id, score in {**analysis.scores, "swiss": analysis.swiss_peak}.items()}
    return {} if analysis.unjudged else {id: centile_chart(analysis, each) for id, each in references.items()}


# A chart's name is its group's, a dot, and its own, as in "recovery.fit" and "centile.vt1".
GROUPS: dict[str, Callable[[Analysis], Drawn]] = {
    "glance": _at_a_glance,
    "test": lambda analysis: {"whole": whole_test(analysis), "ventilation": ventilation_chart(analysis)},
    "onset": partial(_fit, fits.onset_fit),
    "ramp": partial(_fit, fits.ramp_fit),
    "recovery": partial(_fit, fits.recovery_fit),
    "panel": lambda analysis: {str(place): chart for place, chart in enumerate(nine_panels(analysis), 1)},
    "threshold": lambda analysis: {id: plot.chart for id, plot in threshold_plots(analysis).items()},
    "centile": _centiles,
    "groups": group_charts,
    "z": lambda analysis: {"overview": z_overview(analysis)},
}


class Charts(Mapping[str, Chart | None]):
    """Each group is described when it is first asked for, since most reports are never drawn."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._groups: dict[str, Drawn] = {}

    def __getitem__(self, name: str) -> Chart | None:
        group, _, own = name.partition(".")
        return self._group(group)[own]

    def __iter__(self) -> Iterator[str]:
        return (f"{group}.{own}" for group in GROUPS for own in self._group(group))

    def __len__(self) -> int:
        return sum(len(self._group(group)) for group in GROUPS)

    def _group(self, group: str) -> Drawn:
        if group not in self._groups:
            drawn = GROUPS[group](self._analysis).items()
            self._groups[group] = {
                own: each and replace(each, layers=[*map(_rounded, each.layers)]) for own, each in drawn
            }
        return self._groups[group]


def _rounded(layer: Layer) -> Layer:
    names = [field.name for field in fields(layer) if field.name in ("x", "y")]
    numbers: dict[str, Any] = {name: np.round(np.asarray(getattr(layer, name), float), _DECIMALS) for name in names}
    return replace(layer, **numbers)
