"""The patient among groups by NYHA class. Published groups are drawn as the summary figures that they are."""

from collections.abc import Mapping, Sequence

import numpy as np

from kinetics_core.clinical.nyha import published_delays, published_groups
from kinetics_core.parameters import PARAMETERS
from kinetics_core.patient import NYHA_NUMERALS
from kinetics_core.report.chart import Axis, Chart, Layer, Points, Rule
from kinetics_core.report.model import Report

# Steps of the golden ratio scatter the dots evenly, and alike at every visit.
_GOLDEN_RATIO, _CLOUD_WIDTH = 0.618, 0.5


def published_chart(report: Report, study: str, id: str) -> Chart:
    groups = published_groups(study, id)
    means, sds = np.array([[group.mean, group.sd] for group in groups]).T
    layer = Points(range(len(groups)), means, "Group mean ± SD", "blue", "square", y_range=(means - sds, means + sds))
    labels = [group.label + (f"\nn = {group.count}" if group.count else "") for group in groups]
    return _with_patient(report, id, labels, [layer])


def delay_chart(report: Report) -> Chart:
    labels, medians, lows, highs = zip(*published_delays(), strict=True)
    layer = Points(range(len(labels)), medians, "Median and quartiles", "blue", "square", y_range=(lows, highs))
    return _with_patient(report, "off_delay", labels, [layer])


def clinic_chart(report: Report, id: str, values_by_class: Mapping[int, Sequence[float]]) -> Chart:
    """One dot for each of the clinic's patients."""
    layers: list[Layer] = []
    for place, values in enumerate(values_by_class.values()):
        evenly_mixed = np.arange(len(values)) * _GOLDEN_RATIO % 1
        spread = place + _CLOUD_WIDTH * (evenly_mixed - 0.5)
        layers.append(Points(spread, values, "" if place else "Patients", "blue"))
        layers.append(Points([place], [float(np.median(values))], "" if place else "Median", "ink", "square"))
    labels = [f"NYHA {NYHA_NUMERALS[nyha]}\nn = {len(values)}" for nyha, values in values_by_class.items()]
    return _with_patient(report, id, labels, layers)


def _with_patient(report: Report, id: str, labels: Sequence[str], layers: Sequence[Layer]) -> Chart:
    parameter, estimate, place = PARAMETERS[id], report.values[id].estimate, len(labels)
    if estimate.value is not None:
        interval = estimate.ci95 and ([estimate.ci95[0]], [estimate.ci95[1]])
        patient = Points([place], [estimate.value], "", "orange", "diamond", y_range=interval)
        layers = [*layers, Rule("y", estimate.value, tone="orange", dash="dotted"), patient]
    shown = "no value" if estimate.value is None else parameter.number(estimate.value)
    if estimate.value is None and estimate.lower_bound is not None:
        shown = f"over {parameter.number(estimate.lower_bound)}"
        layers = [*layers, Points([place], [estimate.lower_bound], "", "orange", "triangle")]
    caution = " (uncertain)" if estimate.status == "caution" else ""
    x = Axis("", (-0.5, place + 0.5), list(enumerate([*labels, f"Patient\n{shown}{caution}"])))
    return Chart(parameter.label, x, Axis(parameter.unit), layers, simulated=report.simulated)
