"""The printed result of a constant-load analysis."""

from dataclasses import asdict
from datetime import date
from typing import Any

from kinetics_core.outputs.printing.letterhead import Letterhead
from kinetics_core.outputs.printing.print_chart import chart_svg
from kinetics_core.outputs.printing.typeset import DISCLAIMER, typeset
from kinetics_core.patient import Patient
from kinetics_core.report.chart import Chart
from kinetics_core.report.ramp.wording import patient_facts
from kinetics_core.report.step import wording
from kinetics_core.report.step.charts import curves_chart, fit_chart, recording_charts, residual_chart, tau_chart
from kinetics_core.step.interpretation import disagreement, findings
from kinetics_core.step.options import METHOD_NOTES, METHODS
from kinetics_core.step.step_analysis import StepAnalysis
from kinetics_core.text import listed
from kinetics_core.version import VERSION

_MOST_RECORDINGS_DRAWN = 6
_LONGEST_NAME = 120
# Width and height of each chart in mm, to suit the columns of step.typ.
_FIT_MM, _RESIDUALS_MM, _TAUS_MM, _CURVES_MM, _RECORDING_MM = (98, 52), (98, 25), (80, 52), (102, 52), (182, 42)


def step_pdf(
    analysis: StepAnalysis,
    *,
    patient: Patient | None = None,
    tested_on: date | None = None,
    letterhead: Letterhead | None = None,
    anonymous: bool = False,
) -> bytes:
    """`patient` and `tested_on` replace what the first file says. `anonymous` leaves out names, dates and free text."""
    letterhead = letterhead or Letterhead()
    logo = None if anonymous else letterhead.logo
    reader_warnings = () if anonymous else analysis.reader_warnings
    names, pictures = _draw(analysis)
    tables = {
        "values": wording.values_table(analysis.fits[analysis.leading], printed=True),
        "methods": wording.methods_table(analysis, printed=True) if len(analysis.fits) > 1 else None,
        "slow": wording.slow_component_table(analysis, printed=True),
        "order": wording.order_table(analysis),
        "transitions": wording.transitions_table(analysis, anonymous) if analysis.used else None,
    }
    data = {
        "title": "Constant-load kinetics",
        "paper": letterhead.paper,
        "disclaimer": DISCLAIMER,
        "version": VERSION,
        "simulated": analysis.simulated,
        "clinic": "" if anonymous else letterhead.clinic[:_LONGEST_NAME],
        "logo": logo is not None,
        "findings": findings(analysis, printed=True),
        "disagreement": disagreement(analysis, printed=True) or "",
        "warnings": [*reader_warnings, *(warning.fact for warning in analysis.own_warnings)],
        "procedure": wording.procedure(analysis),
        "method_notes": [[METHODS[name], METHOD_NOTES[name]] for name in analysis.fits],
        "error_note": wording.ERROR_NOTE,
        "charts": names,
        **{name: table and asdict(table) for name, table in tables.items()},
        **_identity(analysis, patient or analysis.recordings[0].patient, tested_on, anonymous),
    }
    return typeset("step", data, {**pictures, **({"logo.png": logo} if logo else {})})


def _draw(analysis: StepAnalysis) -> tuple[dict[str, list[str]], dict[str, bytes]]:
    compared = len(analysis.fits) > 1
    groups: dict[str, list[tuple[Chart | None, float, float]]] = {
        "fit": [
            (fit_chart(analysis, analysis.leading), *_FIT_MM),
            (residual_chart(analysis, analysis.leading), *_RESIDUALS_MM),
        ],
        "methods": [(tau_chart(analysis), *_TAUS_MM), (curves_chart(analysis), *_CURVES_MM)] if compared else [],
        "recordings": [(chart, *_RECORDING_MM) for chart in recording_charts(analysis)[:_MOST_RECORDINGS_DRAWN]],
    }
    pictures = {
        f"{group}{place}.svg": chart_svg(chart, width, height)
        for group, members in groups.items()
        for place, (chart, width, height) in enumerate(members)
        if chart is not None
    }
    return {group: [name for name in pictures if name.startswith(group)] for group in groups}, pictures


def _identity(analysis: StepAnalysis, patient: Patient, tested_on: date | None, anonymous: bool) -> dict[str, Any]:
    if anonymous:
        name = "Identifying details left out"
        return {
            "name": name,
            "running_name": name,
            "details": " · ".join(patient_facts(patient.anonymous())),
            "source": "",
        }
    name = " ".join((patient.name or "").split())[:_LONGEST_NAME] or "Name not entered"
    record = patient.record_number and f"no. {patient.record_number[:_LONGEST_NAME]}"
    born = f"born {patient.birth_date.isoformat()}" if patient.birth_date else None
    days = [day.isoformat() for day in _test_days(analysis, tested_on)]
    tested = f"tested {listed(days)}" if days else "test date not known"
    return {
        "name": name,
        "running_name": " · ".join(filter(None, [name, record])),
        "details": " · ".join(filter(None, [record, born, *patient_facts(patient), tested])),
        "source": ", ".join(each.file for each in analysis.recordings),
    }


def _test_days(analysis: StepAnalysis, corrected: date | None) -> list[date]:
    """A corrected date stands for every file of the first one's day. Bouts of other days keep their own."""
    days = {each.tested_on for each in analysis.recordings}
    if corrected is not None:
        days = (days - {analysis.recordings[0].tested_on}) | {corrected}
    return sorted(day for day in days if day is not None)
