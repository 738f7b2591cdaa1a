"""`cpet-kinetics audit`."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from kinetics_core.cli.cohort_input import AsJson
from kinetics_core.cli.common import print_json, refuse_overwriting, write_file
from kinetics_core.cli.store import DataDir, existing_store
from kinetics_core.errors import InputError
from kinetics_core.text import csv_bytes


def audit(
    first: Annotated[str | None, typer.Option("--from", metavar="DATE", help="The first day, as 2024-03-01.")] = None,
    last: Annotated[str | None, typer.Option("--to", metavar="DATE", help="The last day, which counts too.")] = None,
    data_dir: DataDir = None,
    as_json: AsJson = False,
    csv: Annotated[Path | None, typer.Option(metavar="OUT", help="Write the advice and the tables.")] = None,
    pdf: Annotated[Path | None, typer.Option(metavar="OUT", help="Write the audit under the letterhead.")] = None,
) -> None:
    """The saved tests of a period: their number and quality, and what to change in the protocol."""
    from kinetics_core.laboratory import audit as auditing
    from kinetics_core.laboratory.period import Period
    from kinetics_core.outputs.audit import audit_csv, audit_pdf, audit_text
    from kinetics_core.outputs.printing.letterhead import Letterhead

    period, store = Period(_day(first, "--from"), _day(last, "--to")), existing_store(data_dir)
    refuse_overwriting([csv, pdf], [store.database.path])
    report = auditing.audit(store, period)
    if csv:
        write_file(csv, csv_bytes(audit_csv(report)))
    if pdf:
        write_file(pdf, audit_pdf(report, Letterhead.from_settings(store.settings.all())))
    if as_json:
        print_json(dict(report.document))
    else:
        print(audit_text(report))


def _day(text: str | None, flag: str) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise InputError(f"{flag} takes a date with the year first, such as 2024-03-01.") from None
