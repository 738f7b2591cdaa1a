"""`cpet-kinetics reference`: check, recalibrate, fit and read a laboratory's own norms."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from kinetics_core.cli import reading
from kinetics_core.cli.cohort_input import (
    AsJson,
    Files,
    People,
    References,
    Values,
    load_cohort,
)
from kinetics_core.cli.common import numbers, own_references, print_json, refuse_overwriting, warn, write_file
from kinetics_core.errors import InputError

if TYPE_CHECKING:
    from kinetics_core.cohort.controls import Controls
    from kinetics_core.cohort.members import Cohort
    from kinetics_core.norms.reference_file import ReferenceFile

app = typer.Typer(no_args_is_help=True, help="Check the norms against your own controls, or fit your own.")

Result = TypeVar("Result")
_MOST_COLUMNS_NAMED = 30
_ABOUT = "About the reference"
Name = Annotated[str | None, typer.Option(metavar="TEXT", help="Printed beside each z.", rich_help_panel=_ABOUT)]
Population = Annotated[str, typer.Option(metavar="TEXT", help="Who the people were.", rich_help_panel=_ABOUT)]
Protocol = Annotated[str, typer.Option(metavar="TEXT", help="How they were tested.", rich_help_panel=_ABOUT)]
Ergometer = Annotated[str | None, typer.Option(metavar="cycle|treadmill", rich_help_panel=_ABOUT)]
Recovery = Annotated[str | None, typer.Option(metavar="active|passive", rich_help_panel=_ABOUT)]
MaximalOnly = Annotated[bool, typer.Option("--maximal-only", help="Leave out tests with a submaximal effort.")]


@app.command("fit")
def fit(
    table: People,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The reference file to write.")],
    values: Values = None,
    family: Annotated[str | None, typer.Option(metavar="normal|BCCG|BCT|BCPE", help="Else the lowest BIC.")] = None,
    files: Files = None,
    maximal_only: MaximalOnly = False,
    name: Name = None,
    population: Population = "",
    protocol: Protocol = "",
    ergometer: Ergometer = None,
    recovery: Recovery = None,
    columns: reading.Columns = None,
    units: reading.Units = None,
    date_order: reading.DateOrder = None,
) -> None:
    """Fit centile curves by age and sex to the healthy people."""
    from kinetics_core.cohort.controls import STUDIED
    from kinetics_core.cohort.members import parameter_of
    from kinetics_core.cohort.result_tables import family_table, share_table
    from kinetics_core.norms.gamlss.families import family_named

    refuse_overwriting([out], [table, *(files or ())])
    chosen = family_named(family) if family else None
    cohort, ids = load_cohort(table, files or (), values or (), reading.hints_from(columns, units, date_order))
    controls = _controls(cohort, ergometer, recovery, maximal_only)
    wanted = ids or controls.having(STUDIED)
    if not wanted:
        raise InputError(
            f"Say which column to fit with --value; choose among {', '.join(cohort.columns[:_MOST_COLUMNS_NAMED])}."
        )
    fits = _each(wanted, lambda id: controls.fit(id, chosen), asked_for=bool(ids))
    _write(controls.reference_file(fits, _name(name, out), population, protocol), out)
    for each in fits:
        label = parameter_of(each.parameter).label
        print(f"{label}: {len(each.sample)} people, ages {each.ages[0]:g} to {each.ages[1]:g}. {each.model_words}\n")
        print(family_table(each).as_text())
        print(share_table(each).as_text())
        for message in (*(f"{label}: {text}" for text in each.warnings), *controls.doubts(each.parameter)):
            warn(message)
    _finish(cohort)


@app.command("check")
def check(
    table: People,
    values: Values = None,
    files: Files = None,
    references: References = None,
    recalibrate: Annotated[
        Path | None, typer.Option(metavar="OUT", help="Write the references, moved to these people's level.")
    ] = None,
    as_json: AsJson = False,
    maximal_only: MaximalOnly = False,
    name: Name = None,
    population: Population = "",
    protocol: Protocol = "",
    ergometer: Ergometer = None,
    recovery: Recovery = None,
    columns: reading.Columns = None,
    units: reading.Units = None,
    date_order: reading.DateOrder = None,
) -> None:
    """The mean and SD of z that each reference gives your healthy people."""
    from kinetics_core.cohort.members import parameter_of
    from kinetics_core.cohort.result_tables import check_table

    refuse_overwriting([recalibrate], [table, *(files or ()), *(references or ())])
    own = own_references(tuple(references or ()))
    cohort, ids = load_cohort(table, files or (), values or (), reading.hints_from(columns, units, date_order))
    controls = _controls(cohort, ergometer, recovery, maximal_only)
    in_use = controls.in_use(own)
    if not controls.simulated and any(each.simulated for each in own):
        raise InputError("That reference comes from simulated people, so it can't score real ones; leave it out.")
    wanted = ids or controls.having(in_use)
    if not wanted or not set(wanted) <= set(in_use):
        raise InputError(f"There is no reference for these values; the columns that have one are {', '.join(in_use)}.")
    checks = _each(wanted, lambda id: controls.check(in_use[id]), asked_for=bool(ids))
    if recalibrate:
        moved = [each for each in checks if ids or each.worth_moving]
        if not moved:
            raise InputError("No reference needs moving; name one with --value to move it all the same.")
        _write(controls.reference_file(moved, _name(name, recalibrate), population, protocol), recalibrate)
    for message in (doubt for each in checks for doubt in controls.doubts(each.parameter)):
        warn(message)
    if as_json:
        results = {each.parameter: each.as_json() for each in checks}
        print_json({"schema": 1, "simulated": controls.simulated, "checks": results})
    else:
        print(check_table(checks, controls.simulated).as_text())
        print(*(f"{parameter_of(each.parameter).label}: {' '.join(each.sentences)}" for each in checks), sep="\n")
    _finish(cohort)


@app.command("centiles")
def centiles(
    file: Annotated[Path, typer.Argument(help="A reference file.")],
    ages: Annotated[str, typer.Option(metavar="A,A,...", help="In years.")],
    sex: Annotated[str | None, typer.Option(metavar="m|f")] = None,
    value: Annotated[str | None, typer.Option(metavar="COLUMN", help="Which, if the file holds several.")] = None,
) -> None:
    """A reference's 3rd, 15th, 50th, 85th and 97th percentiles, as CSV."""
    from kinetics_core.cohort.people_table.value_columns import column_named
    from kinetics_core.norms.centiles import centile_rows
    from kinetics_core.norms.reference import CENTILES
    from kinetics_core.text import csv_text

    held = {each.parameter: each for each in own_references((file,))}
    if value is None and len(held) > 1:
        raise InputError(f"The file holds several references; choose one of {', '.join(held)} with --value.")
    reference = held[column_named(value, list(held))] if value else next(iter(held.values()))
    wanted = numbers(ages, "--ages")
    rows = centile_rows(reference, wanted, _choice(sex, "--sex", ("m", "f")))
    if reference.simulated:
        warn("This reference comes from simulated people.")
    body = ([float(f"{cell:.6g}") for cell in (age, *row)] for age, row in zip(wanted, rows, strict=True))
    print(csv_text([["age", *(f"p{centile}" for centile in CENTILES)], *body]), end="")


def _controls(cohort: "Cohort", ergometer: str | None, recovery: str | None, maximal_only: bool) -> "Controls":
    from kinetics_core.cohort.controls import controls_of

    kind = _choice(recovery, "--recovery", ("active", "passive"))
    controls = controls_of(
        cohort,
        ergometer=_choice(ergometer, "--ergometer", ("cycle", "treadmill")),
        active_recovery=kind and kind == "active",
        maximal_only=maximal_only,
    )
    for note in (*cohort.omissions, *controls.notes):
        warn(note)
    return controls


def _finish(cohort: "Cohort") -> None:
    for note in cohort.assumptions:
        warn(note)
    raise typer.Exit(int(bool(cohort.failed)))


def _each(ids: Sequence[str], work: Callable[[str], Result], asked_for: bool) -> list[Result]:
    """The result for each parameter. One that the user didn't name may fail, so long as another succeeds."""
    from kinetics_core.cohort.controls import each_parameter

    results, failures = each_parameter(ids, work)
    if failures and (asked_for or not results):
        raise InputError(failures[0])
    for failure in failures:
        warn(failure)
    return results


def _choice(text: str | None, flag: str, choices: tuple[str, str]) -> Any:
    if text is not None and text.lower() not in choices:
        raise InputError(f"{flag} must be {choices[0]} or {choices[1]}.")
    return text and text.lower()


def _name(given: str | None, out: Path) -> str:
    from kinetics_core.norms.reference_file import LONGEST_NAME

    return out.stem[:LONGEST_NAME] if given is None else given


def _write(file: "ReferenceFile", out: Path) -> None:
    write_file(out, file.to_json().encode())
    use = "It comes from simulated people, and will never score a real patient." if file.simulated else ""
    warn(f"Wrote “{file.name}” to {out}, for {', '.join(each.parameter for each in file.references)}. {use}".strip())
