"""The `cpet-kinetics` command."""

import glob
import io
import os
import sys
from typing import Annotated

import typer

from kinetics_core.cli import accounts, analyse, audit, cohort, convert, reference, simulate, simulate_step, step, store
from kinetics_core.cli.common import warn
from kinetics_core.errors import InputError
from kinetics_core.version import VERSION

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command("analyse")(analyse.analyse)
app.command("convert")(convert.convert)
app.command("step")(step.step)
app.command("cohort")(cohort.cohort)
app.command("audit")(audit.audit)
app.add_typer(reference.app, name="reference")
simulate.app.command("cohort")(cohort.simulate_cohort)
simulate.app.command("step")(simulate_step.step)
app.add_typer(simulate.app, name="simulate")
app.add_typer(store.app, name="store")
app.add_typer(accounts.app, name="accounts")


@app.callback(invoke_without_command=True)
def _top(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Oxygen uptake kinetics from cardiopulmonary exercise tests. Not a certified medical device."""
    if version:
        print(VERSION)
        raise typer.Exit


def with_wildcards_filled(arguments: list[str]) -> list[str]:
    """Windows leaves wildcards to the program. typer's own filling would take test[1].xlsx for a pattern too.

    No Windows file has * or ? in its name, so only those two are wildcards here.
    """
    filled = []
    for argument in arguments:
        path = os.path.expanduser(argument) if argument.startswith(("~/", "~\\")) else argument  # noqa: PTH111
        matches = glob.glob(path.replace("[", "[[]"), recursive=True) if {"*", "?"} & set(path) else []  # noqa: PTH207
        filled += sorted(matches) or [path]
    return filled


def main() -> None:
    # Windows pipes default to a code page without V̇ or τ, and would double CSV's line ends.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    # The matrices are small: more threads only take longer to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        arguments = with_wildcards_filled(sys.argv[1:]) if os.name == "nt" else sys.argv[1:]
        app(arguments)
    except InputError as error:
        warn(str(error))
        sys.exit(2)


if __name__ == "__main__":
    main()
