"""A constant-load report in print."""

from dataclasses import asdict

from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.printing.print_chart import chart_svg
from kinetics_core.outputs.printing.typeset import typeset
from kinetics_core.report.chart import Chart
from kinetics_core.report.step.model import StepReport

_MOST_RECORDINGS_DRAWN = 6
# Width and height of each chart in mm, to suit the columns of step.typ.
_FIT_MM, _RESIDUALS_MM, _TAUS_MM, _CURVES_MM, _RECORDING_MM = (98, 52), (98, 25), (80, 52), (102, 52), (182, 42)


def step_pdf(report: StepReport, letterhead: Letterhead | None = None) -> bytes:
    names, pictures = _draw(report)
    tables = {
        "values": report.values,
        "methods": report.side_by_side,
        "slow": report.slow_component,
        "order": report.order,
        "transitions": report.transitions,
    }
    data = {
        "title": "Constant-load kinetics",
        "simulated": report.simulated,
        **(letterhead or Letterhead()).for_template(report.anonymous),
        **asdict(report.heading),
        "findings": [each.fact for each in (*report.findings, *report.warnings)],
        "disagreement": report.disagreement.fact if report.disagreement else "",
        "procedure": report.procedure,
        "method_notes": [[each.name, each.note] for each in report.methods.values()],
        "error_note": report.error_note,
        "charts": names,
        **{name: table and table.for_print() for name, table in tables.items()},
    }
    return typeset("step", data, pictures)


def _draw(report: StepReport) -> tuple[dict[str, list[str]], dict[str, bytes]]:
    """The names of the pictures in each part of the page, and the pictures by name."""
    leading = report.methods[report.leading]
    groups: dict[str, list[tuple[Chart | None, float, float]]] = {
        "fit": [(leading.fit, *_FIT_MM), (leading.residuals, *_RESIDUALS_MM)],
        "methods": [(report.taus, *_TAUS_MM), (report.curves, *_CURVES_MM)] if report.side_by_side else [],
        "recordings": [(chart, *_RECORDING_MM) for chart in report.recordings[:_MOST_RECORDINGS_DRAWN]],
    }
    pictures = {
        f"{group}{place}.svg": chart_svg(chart, width, height)
        for group, members in groups.items()
        for place, (chart, width, height) in enumerate(members)
        if chart is not None
    }
    return {group: [name for name in pictures if name.startswith(group)] for group in groups}, pictures
