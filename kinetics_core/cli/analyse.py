"""`cpet-kinetics analyse`."""

import re
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import typer

from kinetics_core.cli import reading
from kinetics_core.cli.common import paper_named
from kinetics_core.errors import InputError
from kinetics_core.text import number_from

Start = Annotated[float | None, typer.Option(metavar="S", help="On the file's own clock.", rich_help_panel="Test")]
Threshold = Annotated[
    float | None, typer.Option(metavar="ML/MIN", help="V̇O₂ at this threshold.", rich_help_panel="Test")
]


def _of_test(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="Test")


def _entered(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="Findings of the staff, and the referral")


def _of_output(*names: str, **options: Any) -> Any:
    return typer.Option(*names, **options, rich_help_panel="Output")


def analyse(
    files: Annotated[list[Path], typer.Argument(help="Exports of ramp tests.", metavar="FILE...")],
    age: Annotated[float | None, typer.Option(metavar="Y", help="In years, on the day of the test.")] = None,
    sex: Annotated[str | None, typer.Option(metavar="m|f")] = None,
    mass: reading.Mass = None,
    height: Annotated[float | None, typer.Option(metavar="CM")] = None,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="The patient's name.")] = None,
    record_number: Annotated[str | None, typer.Option(metavar="TEXT", help="The patient's number.")] = None,
    nyha: Annotated[int | None, typer.Option(metavar="1-4", help="The class that the physician gave.")] = None,
    heart_failure: Annotated[
        bool | None, typer.Option(help="Whether heart failure is known. Overrules a diagnosis in the file.")
    ] = None,
    beta_blocker: Annotated[bool | None, typer.Option(help="Whether the patient takes a beta-blocker.")] = None,
    fev1: Annotated[float | None, typer.Option(metavar="L", help="For the breathing reserve.")] = None,
    mvv: Annotated[float | None, typer.Option(metavar="L/MIN", help="For the same, in place of 40 × FEV₁.")] = None,
    lean_mass: Annotated[float | None, typer.Option(metavar="KG", help="Where it was measured.")] = None,
    rest_bp: Annotated[str | None, _entered("140/85", "The pressure before exercise, in mmHg.")] = None,
    peak_bp: Annotated[str | None, _entered("170/90", "The pressure at the end of exercise.")] = None,
    lowest_spo2: Annotated[float | None, _entered("%", "The lowest saturation in exercise.")] = None,
    ecg: Annotated[
        list[str] | None, _entered("FINDING", "Such as normal, st_depression or atrial_fibrillation.")
    ] = None,
    symptom: Annotated[list[str] | None, _entered("SYMPTOM", "Such as chest_pain or near_fainting.")] = None,
    stopped_for: Annotated[list[str] | None, _entered("REASON", "Such as leg_fatigue or arrhythmia.")] = None,
    question: Annotated[
        str | None, _entered("QUESTION", "heart_failure, breathlessness, preoperative or rehabilitation.")
    ] = None,
    training_ceiling: Annotated[float | None, _entered("/MIN", "The highest heart rate allowed in training.")] = None,
    surgical_limit: Annotated[list[str] | None, _entered("NAME=VALUE", "For vt1, ve_vco2 or peak_vo2.")] = None,
    reference: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="A laboratory's own reference.")] = None,
    predicted: Annotated[
        str, typer.Option(metavar="wasserman|friend2018", help="The equation for predicted peak V̇O₂.")
    ] = "wasserman",
    ergometer: Annotated[str | None, _of_test("cycle|treadmill", "Picks the reference for peak V̇O₂.")] = None,
    kind: Annotated[
        str | None, _of_test("KIND", "incremental, constant_load, intervals or rest. Only the first is scored.")
    ] = None,
    warmup_start: Start = None,
    ramp_start: Start = None,
    recovery_start: Start = None,
    absent: Annotated[list[str] | None, _of_test("warmup|ramp|recovery", "A phase that the test did not have.")] = None,
    exclude: Annotated[list[str] | None, _of_test("FROM-TO", "Breaths to leave out, as 300-320 or 5:00-5:20.")] = None,
    baseline_watts: Annotated[float | None, _of_test("W", "The warm-up load, where the file has no load.")] = None,
    ramp_rate: Annotated[float | None, _of_test("W/MIN", "With --baseline-watts.")] = None,
    vt1: Threshold = None,
    rcp: Threshold = None,
    oscillation: Annotated[
        bool | None, typer.Option(help="Confirm or dismiss oscillatory ventilation.", rich_help_panel="Test")
    ] = None,
    confirm: Annotated[list[str] | None, _of_test("DOUBT", "Overrule mass_disagrees or peak_beyond_reach.")] = None,
    test: reading.Test = None,
    column: reading.Columns = None,
    unit: reading.Units = None,
    date_order: reading.DateOrder = None,
    json: Annotated[bool, _of_output("--json", help="Print one line of JSON for each test.")] = False,
    text: Annotated[bool, _of_output("--text", help="Print the conclusion and key values, for a record.")] = False,
    csv: Annotated[Path | None, _of_output(metavar="OUT", help="Write a row for each test.")] = None,
    pdf: Annotated[Path | None, _of_output(metavar="OUT", help="Write the report; a folder for several tests.")] = None,
    hl7: Annotated[Path | None, _of_output(metavar="OUT", help="Write it as an HL7 v2.5 message.")] = None,
    fhir: Annotated[Path | None, _of_output(metavar="OUT", help="Write it as a FHIR R4 bundle.")] = None,
    gdt: Annotated[Path | None, _of_output(metavar="OUT", help="Write it as GDT 2.1, with its PDF beside it.")] = None,
    patient_page: Annotated[Path | None, _of_output(metavar="OUT", help="Write a page in everyday words.")] = None,
    routing: Annotated[
        list[str] | None, _of_output(metavar="NAME=VALUE", help="For those three, such as receiving_application=KIS.")
    ] = None,
    paper: Annotated[str, _of_output(metavar="a4|letter")] = "a4",
    nine_panels: Annotated[bool, _of_output(help="Whether the report has its third page.")] = True,
    conclusion: Annotated[str, _of_output(metavar="TEXT", help="The physician's, in place of the automatic one.")] = "",
    comment: Annotated[str, _of_output(metavar="TEXT", help="The physician's comment, for the report.")] = "",
    anonymous: Annotated[bool, _of_output("--anonymous", help="Leave out names, dates and free text.")] = False,
) -> None:
    """Analyse ramp tests: kinetics, z-scores and findings. Flags override what the file says."""
    from kinetics_core.cli.analyse_files import Destinations
    from kinetics_core.cli.analyse_run import Job, run
    from kinetics_core.clinical.question.surgery import SurgicalLimits
    from kinetics_core.norms.predictions import equation_named
    from kinetics_core.outputs.records.routing import Routing
    from kinetics_core.patient import Patient
    from kinetics_core.ramp.corrections import Corrections, stretch_from
    from kinetics_core.report.model import PhysicianWords

    if json and text:
        raise InputError("--json and --text each take the whole output; give only one of them.")
    if anonymous and patient_page:
        raise InputError("The page for the patient can't be anonymous; leave out --anonymous or --patient-page.")
    # Both classes check these themselves.
    details: dict[str, Any] = {"sex": sex and {"male": "m", "female": "f"}.get(sex.lower(), sex.lower())}
    details |= {"heart_failure": heart_failure, "beta_blocker": beta_blocker, "fev1_l": fev1, "mvv_l_min": mvv}
    details |= {"record_number": record_number, "lean_mass_kg": lean_mass, "training_ceiling_bpm": training_ceiling}
    details |= {"ecg": _codes(ecg), "symptom_codes": _codes(symptom), "stop_codes": _codes(stopped_for)}
    details |= {"lowest_spo2_percent": lowest_spo2, "question": _code(question) if question else None}
    details |= _pressure("rest", rest_bp) | _pressure("peak", peak_bp)
    choices: dict[str, Any] = {"ergometer": ergometer and ergometer.lower(), "absent": tuple(absent or ())}
    choices["kind"] = kind and _code(kind)
    choices["confirmed"] = _codes(confirm)
    choices["oscillatory_ventilation"] = oscillation
    marks = _by_name(SurgicalLimits, "--surgical-limit", surgical_limit)
    names = Routing(**_by_name(Routing, "--routing", routing))
    wanted = {"pdf": pdf, "hl7": hl7, "fhir": fhir, "gdt": gdt, "patient": patient_page}
    destinations = Destinations({kind: path for kind, path in wanted.items() if path}, names)
    job = Job(
        Patient(age=age, mass_kg=mass, height_cm=height, name=name, nyha=nyha, **details),
        Corrections(
            warmup_start=warmup_start,
            ramp_start=ramp_start,
            recovery_start=recovery_start,
            baseline_watts=baseline_watts,
            ramp_watts_per_min=ramp_rate,
            vt1=vt1,
            rcp=rcp,
            excluded=tuple(stretch_from(text) for text in exclude or ()),
            **choices,
        ),
        reading.hints_from(column, unit, date_order),
        test,
        tuple(reference or ()),
        text=not json,
        paper=paper_named(paper),
        printed=frozenset(destinations.paths),
        words=PhysicianWords(conclusion, comment),
        anonymous=anonymous,
        nine_panels=nine_panels,
        for_record=text,
        predicted=equation_named(predicted),
        surgical_limits=SurgicalLimits(**{name: _mark(text) for name, text in marks.items()}),
    )
    raise typer.Exit(run(job, files, csv, destinations))


def _code(typed: str) -> str:
    return re.sub(r"[- ]", "_", typed.strip().lower())


def _codes(typed: list[str] | None) -> tuple[str, ...]:
    return tuple(map(_code, typed or ()))


def _by_name(settings: type, flag: str, typed: list[str] | None) -> dict[str, str]:
    """Entries such as `vt1=10`, whose names must be fields of the dataclass `settings`."""
    names = [field.name for field in fields(settings)]
    entries = [entry.partition("=") for entry in typed or ()]
    if any(name not in names or not equals for name, equals, _ in entries):
        raise InputError(f"{flag} takes NAME=VALUE, where NAME is one of {', '.join(names)}.")
    return {name: text for name, _, text in entries}


def _mark(typed: str) -> float:
    if (mark := number_from(typed)) is None:
        raise InputError("--surgical-limit needs a number, as in vt1=10.")
    return mark


def _pressure(stage: str, typed: str | None) -> dict[str, float | None]:
    if typed is None:
        return {}
    found = re.fullmatch(r"\s*(\d+)\s*(?:/\s*(\d+)\s*)?", typed)
    if found is None:
        raise InputError(f"--{stage}-bp can't be read; write it in mmHg, as 140/85.")
    return {f"{stage}_systolic_mmhg": float(found[1]), f"{stage}_diastolic_mmhg": float(found[2]) if found[2] else None}
