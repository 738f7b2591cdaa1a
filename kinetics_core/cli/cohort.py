"""`cpet-kinetics cohort`, and `simulate cohort` to try it on."""

from pathlib import Path
from typing import Annotated, Literal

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
from kinetics_core.cli.common import make_folder, own_references, print_json, refuse_overwriting, warn, write_file
from kinetics_core.errors import InputError
from kinetics_core.text import csv_bytes

_GROUPS: dict[str, Literal["healthy", "patient"] | None] = {"healthy": "healthy", "patient": "patient", "none": None}


def cohort(
    table: People,
    files: Files = None,
    values: Values = None,
    references: References = None,
    csv: Annotated[Path | None, typer.Option(metavar="OUT", help="Write a row for each test.")] = None,
    tables: Annotated[Path | None, typer.Option(metavar="OUT", help="Write the statistics' tables as CSV.")] = None,
    unlabelled: Annotated[
        str | None,
        typer.Option(
            metavar="healthy|patient|none", help="The group of tests that have none; else healthy is assumed."
        ),
    ] = None,
    as_json: AsJson = False,
    columns: reading.Columns = None,
    units: reading.Units = None,
    date_order: reading.DateOrder = None,
) -> None:
    """Compare healthy people and patients: the tables of Wagner et al. 2021, from your own data."""
    from kinetics_core.cohort.member_export import cohort_csv
    from kinetics_core.cohort.statistics.study import cohort_statistics
    from kinetics_core.cohort.statistics.study_tables import statistics_json, study_tables
    from kinetics_core.tables import tables_csv

    refuse_overwriting([csv, tables], [table, *(files or ()), *(references or ())])
    if unlabelled is not None and unlabelled not in _GROUPS:
        raise InputError("--unlabelled must be healthy, patient or none.")
    own = own_references(tuple(references or ()))
    people, ids = load_cohort(table, files or (), values or (), reading.hints_from(columns, units, date_order))
    if unlabelled is not None:
        people = people.with_unlabelled(_GROUPS[unlabelled])
    elif any(member.group_assumed for member in people.members):
        warn("Tests without a group are taken for healthy; say what they are with --unlabelled, or in a table.")
    if csv:
        write_file(csv, csv_bytes(cohort_csv(people, own)))
    statistics = cohort_statistics(people, ids, references=own)
    notes = [*people.notes, *statistics.notes]
    for note in notes:
        warn(note)
    if tables:
        write_file(tables, csv_bytes(tables_csv(study_tables(statistics), notes)))
    if as_json:
        failed = [{"file": member.label, "test": member.test, "error": member.problem} for member in people.failed]
        print_json({"schema": 1, **statistics_json(statistics), "failed": failed, "warnings": notes})
    else:
        for each in study_tables(statistics):
            print(each.as_text())
    raise typer.Exit(int(bool(people.failed)))


def simulate_cohort(
    out: Annotated[Path, typer.Option(metavar="ZIP|FOLDER", help="A name ending in .zip, or else a new folder.")],
    healthy: Annotated[int, typer.Option(min=0, max=20_000)] = 526,
    patients: Annotated[int, typer.Option(min=0, max=20_000)] = 79,
    seed: Annotated[int, typer.Option(min=0)] = 0,
) -> None:
    """Tests of simulated healthy people and patients, with their table of people."""
    from kinetics_core.simulate.cohort import TABLE_NAME, cohort_files, cohort_zip, simulate_people

    people = simulate_people(healthy, patients, seed)
    if not people:
        raise InputError("The cohort would be empty; ask for at least one person.")
    if out.suffix.lower() == ".zip":
        write_file(out, cohort_zip(people))
    else:
        make_folder(out)
        if any(out.iterdir()):
            raise InputError(f"The folder {out} is not empty; choose a new one, so that nothing real is mixed in.")
        for name, content in cohort_files(people):
            write_file(out / name, content)
    warn(f"Wrote the tests of {len(people)} simulated people and their table, {TABLE_NAME}, to {out}.")
