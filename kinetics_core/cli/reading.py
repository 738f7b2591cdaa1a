"""The flags that tell the reader what it can't find out itself."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from kinetics_core.errors import InputError

if TYPE_CHECKING:
    from kinetics_core.files.hints import ReadHints

_PANEL = "Reading"
Test = Annotated[
    str | None, typer.Option(metavar="NAME", help="One test of a file that holds several.", rich_help_panel=_PANEL)
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="MEANING=HEADER",
        help="Such as vo2=Oxygen; no header leaves the channel out.",
        rich_help_panel=_PANEL,
    ),
]
Units = Annotated[
    list[str] | None, typer.Option("--unit", metavar="MEANING=UNIT", help="Such as vo2=L/min.", rich_help_panel=_PANEL)
]
DateOrder = Annotated[
    str | None, typer.Option(metavar="dmy|mdy", help="For dates that can be read two ways.", rich_help_panel=_PANEL)
]
Mass = Annotated[float | None, typer.Option(metavar="KG", help="Body mass.")]


def hints_from(columns: list[str] | None, units: list[str] | None, date_order: Any) -> "ReadHints":
    from kinetics_core.files.hints import ReadHints

    chosen = {meaning: header or None for meaning, header in _pairs(columns, "--column", "vo2=Oxygen").items()}
    return ReadHints(chosen, _pairs(units, "--unit", "vo2=L/min"), date_order)


def _pairs(texts: list[str] | None, flag: str, example: str) -> dict[str, str]:
    if not all("=" in text for text in texts or ()):
        raise InputError(f"{flag} needs an equals sign; write it as in {flag} {example}.")
    return {meaning.strip(): value.strip() for meaning, value in (text.split("=", 1) for text in texts or ())}
