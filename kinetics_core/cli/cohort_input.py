"""How `cohort` and `reference` get their people."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinetics_core.cli.common import warn
from kinetics_core.errors import InputError

if TYPE_CHECKING:
    from kinetics_core.cohort.batch_runner import Progress
    from kinetics_core.cohort.members import Cohort
    from kinetics_core.files.hints import ReadHints

_TESTS_BETWEEN_NOTES = 100

People = Annotated[
    Path, typer.Argument(metavar="TABLE", help="A table with a row for each person, or a folder or zip of test files.")
]
Files = Annotated[
    list[Path] | None,
    typer.Option("--files", metavar="PATH", help="A test file, folder or zip to join to the table; may be repeated."),
]
Values = Annotated[
    list[str] | None,
    typer.Option("--value", metavar="COLUMN", help="A parameter id or a column of the table; may be repeated."),
]
References = Annotated[
    list[Path] | None, typer.Option("--reference", metavar="FILE", help="A reference file to use over the built-in.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one line of JSON.")]


def load_cohort(
    path: Path, file_paths: Sequence[Path], values: Sequence[str], hints: "ReadHints"
) -> tuple["Cohort", list[str]]:
    """The cohort, and its columns that `values` name. Failures and notes go to stderr."""
    from kinetics_core.cohort.batch_files import files_at
    from kinetics_core.cohort.from_files import analyse_files
    from kinetics_core.cohort.people_table.person_rows import CartExport, read_table
    from kinetics_core.cohort.people_table.value_columns import column_named

    table, files = None, files_at([path])
    is_table = path.is_file() and [file.name for file in files] == [path.name]  # and no zip
    if is_table:
        with suppress(CartExport):
            table = read_table(files[0].content(), values)
    if table:
        files = files_at(file_paths) if file_paths else []
    elif file_paths:
        files = files_at([path, *file_paths])
    if table and not files:
        cohort = table.cohort()
    else:
        with progress_bar("Analysing") as progress:
            cohort = analyse_files(files, table, hints_for=lambda _: hints, progress=progress)
    if not cohort.columns and not cohort.failed:
        raise InputError("The table holds no values; add columns of parameters, or give the tests with --files FOLDER.")
    for member in cohort.failed:
        warn(f"{member.title}: {member.problem}")
    if len(cohort.failed) == len(cohort.members):
        raise InputError("No test could be used; mend the faults named above.")
    chosen = list(dict.fromkeys(column_named(name, cohort.columns) for name in values))
    return cohort, chosen


@contextmanager
def progress_bar(doing: str) -> Iterator["Progress"]:
    """A bar in a terminal, and otherwise a line now and then."""
    if not sys.stderr.isatty():
        yield lambda done, count: None if done % _TESTS_BETWEEN_NOTES else warn(f"{doing}: {done} of {count}.")
        return
    from rich import console, progress

    with progress.Progress(console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task(doing, total=None)
        yield lambda done, count: bar.update(task, completed=done, total=count)
