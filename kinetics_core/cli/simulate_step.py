"""`cpet-kinetics simulate step`."""

import json
from typing import Annotated

import typer

from kinetics_core.cli.common import warn
from kinetics_core.cli.simulate import Out, write_recording


def step(
    kind: Annotated[
        str,
        typer.Option(
            metavar="moderate|loaded|exponential|heavy|pseudo_random",
            help="The first two have a phase I, from unloaded pedalling or from a load. Heavy has a slow component.",
        ),
    ] = "moderate",
    bouts: Annotated[int, typer.Option(min=1, max=10)] = 3,
    noise: Annotated[float, typer.Option(min=0, max=500, help="SD of V̇O₂ between breaths, mL/min.")] = 68.0,
    correlation: Annotated[float, typer.Option(min=-0.9, max=0.9, help="Of neighbouring breaths.")] = 0.0,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    out: Out = None,
) -> None:
    """A constant-load test of a random subject. The true values go to stderr as JSON."""
    from kinetics_core.simulate.step import StepNoise
    from kinetics_core.simulate.step_examples import example_test

    recording, truth = example_test(kind, bouts, StepNoise(noise, correlation), seed)
    write_recording(recording, out)
    warn(json.dumps(truth))
