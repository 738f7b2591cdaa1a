"""All that is said about a constant-load analysis. Pages and outputs show it, and decide nothing."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from kinetics_core.report.chart import Chart
from kinetics_core.tables import Table


@dataclass(frozen=True)
class Said:
    """One statement. Print has only the `fact`; the screen may add what the user can do about it."""

    fact: str
    advised: str | None = None

    @property
    def on_screen(self) -> str:
        return self.advised or self.fact


@dataclass(frozen=True)
class Heading:
    """Whose test it is. `running_name` stands on every page, and `files` is empty in an anonymous report."""

    name: str
    running_name: str
    details: str
    files: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class MethodResult:
    name: str
    note: str
    values: Table
    fit: Chart
    residuals: Chart | None
    autocorrelation: Chart | None


@dataclass(frozen=True, eq=False, kw_only=True)
class StepReport:
    """A table or a chart is None where there is nothing to put in it. `document` holds the unrounded numbers."""

    heading: Heading
    simulated: bool
    anonymous: bool
    findings: tuple[Said, ...]  # the result first
    warnings: tuple[Said, ...]
    tau_caution: str | None
    disagreement: Said | None
    procedure: str
    leading: str
    methods: Mapping[str, MethodResult]
    values: Table
    slow_component: Table | None
    side_by_side: Table | None
    order: Table | None
    noise_models: Table | None
    transitions: Table | None
    taus: Chart | None
    curves: Chart | None
    recordings: tuple[Chart, ...]
    terms: tuple[tuple[str, str], ...]
    error_note: str
    document: Mapping[str, Any]
