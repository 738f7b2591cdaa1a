"""The work behind `analyse`: each test of each file to its outputs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kinetics_core.analysis import analyse
from kinetics_core.cli.analyse_files import Destinations, Printed
from kinetics_core.cli.common import own_references, print_json, refuse_overwriting, warn, write_file
from kinetics_core.clinical.question.surgery import SurgicalLimits
from kinetics_core.cohort.batch_runner import attempt, run_batch
from kinetics_core.errors import InputError
from kinetics_core.files.hints import ReadHints
from kinetics_core.files.reader import Unusable, read, read_each
from kinetics_core.norms.predictions import Equation
from kinetics_core.outputs.ramp.json_and_csv import failure_json, report_json, to_csv
from kinetics_core.outputs.ramp.plain_text import as_text
from kinetics_core.outputs.ramp.record_text import record_text
from kinetics_core.patient import Patient
from kinetics_core.ramp.corrections import Corrections
from kinetics_core.recording import Recording
from kinetics_core.report.model import PhysicianWords, Report

if TYPE_CHECKING:
    from kinetics_core.outputs.printing.typeset import Paper

_FILES_BETWEEN_NOTES = 50
_WHICH_KIND = "The kind of test is not clear; if it was an incremental one, add --kind incremental to have it judged."


@dataclass(frozen=True)
class Job:
    patient: Patient
    corrections: Corrections
    hints: ReadHints
    test: str | None
    reference_files: tuple[Path, ...]
    text: bool
    paper: "Paper"
    printed: frozenset[str]  # the kinds of file that are wanted
    words: PhysicianWords
    anonymous: bool
    predicted: Equation
    surgical_limits: SurgicalLimits
    nine_panels: bool
    for_record: bool  # the text holds only the conclusion and the key values


@dataclass(frozen=True)
class _Outcome:
    label: str
    document: dict[str, Any]
    text: str = ""
    printed: Printed | None = None


def run(job: Job, files: list[Path], csv: Path | None, destinations: Destinations) -> int:
    """Gives the exit code."""
    own_references(job.reference_files)  # a bad one stops the whole batch
    refuse_overwriting([csv, *destinations.paths.values()], [*files, *job.reference_files])
    outcomes: Iterable[_Outcome]
    if len(files) == 1:
        outcomes = only = list(_each_outcome(job, files))
        batch = len(only) > 1
    else:
        outcomes, batch = _each_outcome(job, files), True
    if batch and job.patient != Patient():
        warn("The patient's details from the flags are used for every test; leave them out for several patients.")
    rows, failed = list[str](), False
    for outcome in outcomes:
        error = outcome.document.get("error")
        if error and not batch:
            raise InputError(error)
        failed |= error is not None
        for message in [error] if error else _messages(outcome.document):
            warn(f"{outcome.label}: {message}" if batch else message)
        if outcome.printed:
            failed |= not destinations.write(outcome.printed, "report" if job.anonymous else outcome.label, batch)
        if job.text:
            heading = "" if job.anonymous else f"{outcome.label}\n"
            print(outcome.text or f"{heading}Not analysed: {error}\n")
        else:
            print_json(outcome.document)
        if csv:
            header, row = to_csv([outcome.document]).split("\n", 1)
            rows += [row] if rows else [f"\ufeff{header}\n", row]
    if csv:
        write_file(csv, "".join(rows).encode(errors="replace"))
    return int(failed)


def _messages(document: dict[str, Any]) -> list[str]:
    """The warnings, and the question that Test review asks on its page."""
    return [*document["warnings"], *([_WHICH_KIND] if document["test_kind"] == "unknown" else [])]


def _each_outcome(job: Job, files: list[Path]) -> Iterator[_Outcome]:
    def progress(done: int, count: int) -> None:
        if done % _FILES_BETWEEN_NOTES == 0:
            warn(f"{done} of {count} files done.")

    work, failed = partial(_outcomes, job), partial(_file_failure, job)
    for outcomes in run_batch(work, files, len(files), failed=failed, progress=progress):
        yield from outcomes


def _outcomes(job: Job, file: Path) -> list[_Outcome]:
    options: dict[str, Any] = {"hints": job.hints, "mass_kg": job.patient.mass_kg}
    found = read_each(file, **options) if job.test is None else [read(file, test=job.test, **options)]

    def failed(recording: Recording | Unusable, reason: str) -> _Outcome:
        return _failure(job, file, recording.test, reason)

    return [attempt(partial(_outcome, job, file), each, failed) for each in found]


def _outcome(job: Job, file: Path, recording: Recording | Unusable) -> _Outcome:
    if isinstance(recording, Unusable):
        raise recording.error
    references = own_references(job.reference_files)
    analysis = analyse(
        recording,
        job.patient,
        corrections=job.corrections,
        references=references,
        predicted=job.predicted,
        surgical_limits=job.surgical_limits,
    )
    report = analysis.report.with_words(job.words)
    report = report.anonymous() if job.anonymous else report
    text = (record_text if job.for_record else as_text)(report) if job.text else ""
    return _Outcome(_label(file, recording.test), report_json(report), text, _printed(job, report))


def _file_failure(job: Job, file: Path, reason: str) -> list[_Outcome]:
    return [_failure(job, file, job.test, reason)]


def _failure(job: Job, file: Path, test: str | None, reason: str) -> _Outcome:
    document = failure_json(None, None, reason) if job.anonymous else failure_json(file.name, test, reason)
    return _Outcome(_label(file, test), document)


def _label(file: Path, test: str | None) -> str:
    return file.name if test is None else f"{file.name} ({test})"


def _printed(job: Job, report: Report) -> Printed | None:
    if not job.printed:
        return None
    from kinetics_core.outputs.printing.letterhead import Letterhead
    from kinetics_core.outputs.ramp.patient_pdf import patient_pdf
    from kinetics_core.outputs.ramp.pdf import Printout

    printout = Printout(Letterhead(paper=job.paper), job.nine_panels)
    if boxes := printout.font_warning(report):
        warn(boxes)
    pdf = printout.pdf(report) if job.printed != {"patient"} else b""
    patient_page = patient_pdf(report, printout.letterhead) if "patient" in job.printed else b""
    return Printed(replace(report, charts={}), pdf, patient_page)  # the charts would bring the breaths along
