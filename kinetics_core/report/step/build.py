"""The one place where a constant-load analysis becomes its report."""

from datetime import date

from kinetics_core.clinical.same_person import Seen, misfits, named_fields
from kinetics_core.patient import Patient
from kinetics_core.reasons import Cause, Reason
from kinetics_core.report.chart import Chart
from kinetics_core.report.ramp.particulars import patient_facts
from kinetics_core.report.step import charts, tables
from kinetics_core.report.step.document import numbers_of
from kinetics_core.report.step.findings import disagreement, findings, said
from kinetics_core.report.step.model import Heading, MethodResult, StepReport
from kinetics_core.step.exponentials import other_strategies
from kinetics_core.step.fitted_values import MAIN, PARAMETERS, SECOND_COMPONENT
from kinetics_core.step.options import METHODS
from kinetics_core.step.step_analysis import StepAnalysis
from kinetics_core.tables import Table
from kinetics_core.text import listed

_LONGEST_NAME = 120
_OTHER_PEOPLE = Cause(
    "files_of_other_people",
    "The files disagree on {fields}, so they may not be of one person",
    "remove any that is not",
)
_METHOD_NOTES = {
    "phase2": "One delayed exponential, without phase I. Benson found it the most accurate; it is Buekers' method C.",
    "no_delay": "Method A. Its τ takes in the delay, so read it as a mean response time.",
    "with_delay": "Method B. Phase I is in the fit, which lengthens τ and shortens the delay.",
    "phase1_biexponential": "Phase I has its own exponential, and the delay is where phase II sets in.",
    "box_jenkins": "A transfer function from load to V̇O₂ with a noise model. Phase I tends to lengthen its τ.",
    "two_component": "The main response and a slow component, at their global optimum.",
    "select_order": "One component or two, whichever has the better BIC.",
}
_TERMS = (
    *((each.label, each.explanation) for each in PARAMETERS.values()),
    (tables.ERROR_TITLE, tables.ERROR_NOTE),
    *((METHODS[name], note) for name, note in _METHOD_NOTES.items()),
)


def make_step_report(
    analysis: StepAnalysis, patient: Patient | None = None, tested_on: date | None = None, *, anonymous: bool = False
) -> StepReport:
    """`patient` and `tested_on` replace what the first file says.

    `anonymous` leaves out names, dates, file names and the reader's warnings, which can quote a file.
    """
    leading = analysis.fits[analysis.leading]
    best_order, tau = analysis.fits.get("select_order", leading), leading.estimates["tau"]
    files = [f"File {place}" if anonymous else each.file for place, each in enumerate(analysis.recordings, start=1)]
    own_warnings = [*analysis.own_warnings, *_other_people(analysis)]
    warnings = [said(each) for each in (*(() if anonymous else analysis.reader_warnings), *own_warnings)]
    found, differing = findings(analysis), disagreement(analysis)
    return StepReport(
        heading=_heading(analysis, patient or analysis.recordings[0].patient, tested_on, anonymous),
        simulated=analysis.simulated,
        anonymous=anonymous,
        findings=tuple(found),
        warnings=tuple(warnings),
        tau_caution=tau.reason if tau.status == "caution" else None,
        disagreement=differing,
        procedure=tables.procedure(analysis),
        leading=analysis.leading,
        methods={name: _method(analysis, name) for name in analysis.fits},
        values=tables.values_table("Result", leading, (*MAIN, "phase1_share")),
        slow_component=tables.values_table("Slow component", best_order, SECOND_COMPONENT)
        if best_order.order == 2
        else None,
        side_by_side=tables.methods_table(analysis) if len(analysis.fits) > 1 else None,
        order=tables.order_table(analysis),
        noise_models=tables.noise_model_table(analysis),
        transitions=tables.transitions_table(analysis, files) if analysis.transitions else None,
        taus=charts.tau_chart(analysis),
        curves=charts.curves_chart(analysis),
        recordings=tuple(charts.recording_charts(analysis)),
        terms=_TERMS,
        error_note=tables.ERROR_NOTE,
        document={
            **numbers_of(analysis, files),
            "findings": [each.on_screen for each in (*found, differing) if each],
            "warnings": [each.on_screen for each in warnings],
            "warning_codes": [each.code for each in own_warnings],
        },
    )


def strategies(analysis: StepAnalysis) -> tuple[Table, Chart | None] | None:
    """τ by each way to combine bouts and to leave out phase I. It needs many more fits, so no report holds it."""
    if analysis.prepared is None or analysis.fits["phase2"].estimates["tau"].value is None:
        return None
    taus = other_strategies(analysis.prepared)
    return tables.strategies_table(taus), charts.tau_chart(analysis, taus)


def _other_people(analysis: StepAnalysis) -> list[Reason]:
    """A warning if the files' details speak against their being of one person."""
    first, *further = (Seen(each.patient, each.tested_on) for each in analysis.recordings)
    found = {each.field: each for seen in further for each in misfits(seen, [first])}
    return [_OTHER_PEOPLE(fields=named_fields(list(found.values())))] if found else []


def _method(analysis: StepAnalysis, name: str) -> MethodResult:
    return MethodResult(
        METHODS[name],
        _METHOD_NOTES[name],
        tables.values_table(METHODS[name], analysis.fits[name], tuple(PARAMETERS)),
        charts.fit_chart(analysis, name),
        charts.residual_chart(analysis, name),
        charts.autocorrelation_chart(analysis, name),
    )


def _heading(analysis: StepAnalysis, patient: Patient, tested_on: date | None, anonymous: bool) -> Heading:
    if anonymous:
        name = "Identifying details left out"
        return Heading(name, name, " · ".join(patient_facts(patient.anonymous())), ())
    name = " ".join((patient.name or "").split())[:_LONGEST_NAME] or "Name not entered"
    record = patient.record_number and f"no. {patient.record_number[:_LONGEST_NAME]}"
    born = f"born {patient.birth_date}" if patient.birth_date else None
    days = [day.isoformat() for day in _test_days(analysis, tested_on)]
    tested = f"tested {listed(days)}" if days else "test date not known"
    return Heading(
        name,
        " · ".join(filter(None, [name, record])),
        " · ".join(filter(None, [record, born, *patient_facts(patient), tested])),
        tuple(each.file for each in analysis.recordings),
    )


def _test_days(analysis: StepAnalysis, corrected: date | None) -> list[date]:
    """The days of the files. A corrected date stands for every file of the first one's day."""
    days = {each.tested_on for each in analysis.recordings}
    if corrected is not None:
        days = (days - {analysis.recordings[0].tested_on}) | {corrected}
    return sorted(day for day in days if day is not None)
