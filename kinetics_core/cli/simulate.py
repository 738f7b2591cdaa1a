"""`cpet-kinetics simulate`: breath files with known truth, labelled as simulated."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinetics_core.cli.common import warn, write_file
from kinetics_core.errors import InputError

if TYPE_CHECKING:
    from kinetics_core.recording import Recording

app = typer.Typer(no_args_is_help=True, help="Write simulated tests, labelled as such.")

Out = Annotated[Path | None, typer.Option(metavar="FILE", help="Without it, the CSV goes to stdout.")]


@app.command("demo")
def demo(
    name: Annotated[str, typer.Argument(help="healthy, nyha1, nyha2, nyha3 or submaximal")], out: Out = None
) -> None:
    """The test of one of the dashboard's demo patients."""
    from kinetics_core.simulate.demos import DEMOS

    if name not in DEMOS:
        raise InputError(f"There is no such demo patient; choose among {', '.join(DEMOS)}.")
    write_recording(DEMOS[name].recording(), out)


@app.command("ramp")
def ramp(
    severity: Annotated[str, typer.Option(metavar="healthy|mild|severe")] = "healthy",
    noise: Annotated[float, typer.Option(min=0, max=500, help="SD of V̇O₂ between breaths, mL/min.")] = 60.0,
    correlation: Annotated[float, typer.Option(min=-0.9, max=0.9, help="Of neighbouring breaths.")] = 0.0,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    out: Out = None,
) -> None:
    """A ramp test of a random subject. The true values go to stderr as JSON."""
    import numpy as np

    from kinetics_core.simulate.populations import SEVERITIES, random_subject
    from kinetics_core.simulate.ramp import BreathNoise, simulate_ramp
    from kinetics_core.simulate.ramp_truth import true_values

    if severity not in SEVERITIES:
        raise InputError("--severity must be healthy, mild or severe.")
    subject = random_subject(severity, np.random.default_rng(seed))
    write_recording(simulate_ramp(subject, BreathNoise(noise, correlation=correlation, irregular=noise > 0), seed), out)
    warn(json.dumps({id: value if np.isfinite(value) else None for id, value in true_values(subject).items()}))


def write_recording(recording: "Recording", out: Path | None) -> None:
    from kinetics_core.files.tidy import tidy_csv

    if out is None:
        sys.stdout.write(tidy_csv(recording))
    else:
        write_file(out, tidy_csv(recording).encode())
