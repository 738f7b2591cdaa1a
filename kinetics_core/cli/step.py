"""`cpet-kinetics step`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from kinetics_core.cli import reading
from kinetics_core.cli.common import numbers, paper_named, print_json, refuse_overwriting, warn, write_file
from kinetics_core.errors import InputError
from kinetics_core.step.options import COMBINATIONS, ISOLATIONS, METHODS, StepOptions, onsets_from
from kinetics_core.text import csv_bytes


def _in(panel: str, metavar: str | None, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel=panel)


def step(
    files: Annotated[list[Path], typer.Argument(help="Repeats of one step, in one file or more.", metavar="FILE...")],
    onsets: Annotated[
        list[str] | None,
        _in("Transitions", "S,S,...", "On the file's own clock. Once for all files, or once for each."),
    ] = None,
    duration: Annotated[float | None, _in("Transitions", "S", "The length of each bout.")] = None,
    direction: Annotated[str | None, _in("Transitions", "on|off", "The rise in V̇O₂, or its recovery.")] = None,
    bouts: Annotated[str | None, _in("Transitions", "N,N,...", "Fit only these, counted from 1.")] = None,
    watts: Annotated[str | None, _in("Transitions", "LOW,HIGH", "The two loads, where the file has none.")] = None,
    method: Annotated[str | None, _in("Fit", "NAME", f"{', '.join(METHODS)} or all. The first is the default.")] = None,
    combine: Annotated[str, _in("Fit", "NAME", f"How bouts are combined: {', '.join(COMBINATIONS)}.")] = "interpolate",
    isolate: Annotated[str, _in("Fit", "NAME", f"Where phase II starts: {', '.join(ISOLATIONS)}.")] = "time",
    drop: Annotated[float | None, _in("Fit", "S", "Left out for phase I: 20, or 15 from a loaded baseline.")] = None,
    fit_to: Annotated[float | None, _in("Fit", "S", "End the fit before the bout ends.")] = None,
    anneal: Annotated[bool, _in("Fit", None, "Simulated annealing for the global fits.", "--anneal")] = False,
    seed: Annotated[int, _in("Fit", "N", "For annealing.")] = 0,
    mass: reading.Mass = None,
    test: reading.Test = None,
    column: reading.Columns = None,
    unit: reading.Units = None,
    date_order: reading.DateOrder = None,
    json: Annotated[bool, _in("Output", None, "Print one line of JSON.", "--json")] = False,
    csv: Annotated[Path | None, _in("Output", "OUT", "Write a row for each parameter of each method.")] = None,
    pdf: Annotated[Path | None, _in("Output", "OUT", "Write the printed result.")] = None,
    paper: Annotated[str, _in("Output", "a4|letter", "For the PDF.")] = "a4",
    anonymous: Annotated[bool, _in("Output", None, "Leave out names, dates and file names.", "--anonymous")] = False,
) -> None:
    """Fit constant-load transitions: τ, delay and amplitude, with intervals."""
    from kinetics_core.files.reader import read
    from kinetics_core.outputs.step.plain_text import step_csv, step_text
    from kinetics_core.report.step.build import make_step_report
    from kinetics_core.step.step_analysis import analyse_steps

    size = paper_named(paper)
    refuse_overwriting([csv, pdf], files)
    choices: dict[str, Any] = {  # StepOptions checks these
        "watts": None if watts is None else tuple(numbers(watts, "--watts")),
        "bouts": None if bouts is None else tuple(numbers(bouts, "--bouts")),
    }
    options = StepOptions(
        duration=duration,
        direction=direction,
        combine=combine,
        isolate=isolate,
        drop=drop,
        fit_to=fit_to,
        anneal=anneal,
        seed=seed,
        **choices,
    )
    times = [onsets_from(text) for text in onsets or ()]
    hints, recordings = reading.hints_from(column, unit, date_order), []
    for file in files:
        try:
            recordings.append(read(file, test=test, hints=hints, mass_kg=mass))
        except InputError as error:
            raise InputError(f"{file.name}: {error}" if len(files) > 1 else str(error)) from None
    analysis = analyse_steps(recordings, onsets=times[0] if len(times) == 1 else times, method=method, options=options)
    report = make_step_report(analysis, anonymous=anonymous)

    for warning in report.warnings:
        warn(warning.on_screen)
    if csv is not None:
        write_file(csv, csv_bytes(step_csv(report)))
    if pdf is not None:
        from kinetics_core.outputs.printing.letterhead import Letterhead
        from kinetics_core.outputs.step.pdf import step_pdf

        write_file(pdf, step_pdf(report, Letterhead(paper=size)))
    if json:
        print_json(dict(report.document))
    else:
        sys.stdout.write(step_text(report))
