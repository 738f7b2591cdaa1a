"""Simulated tests with known truth, as the tests need them."""

import json
from dataclasses import replace

import numpy as np

from kinetics_core import Patient, analyse, to_json
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.parameters import KINETICS, PARAMETERS, TIME_CONSTANTS
from kinetics_core.simulate.ramp import NO_NOISE, RampSubject, simulate_ramp
from kinetics_core.store.case import Case, Source

MAN = Patient(age=55, sex="m", mass_kg=80)
# Text that HTML, Markdown, Typst, SQL, a spreadsheet or a file system would act on.
AWKWARD = '=Zoë Ωμέγα Иванов <b>x</b> *y* #panic() $z$ "q"\'; -- ../ :red[a] ![i](u)'


def recording(noise=NO_NOISE, seed=0, **truth):
    """By default: 3 min of rest, 3 min at 25 W, a ramp from 360 to 960 s, and 3 min of recovery."""
    return simulate_ramp(RampSubject(**{"patient": MAN, **truth}), noise, seed)


def analysed(noise=NO_NOISE, seed=0, **truth):
    return analyse(recording(noise, seed, **truth))


def only_rows(source, kept):
    return replace(
        source, time=source.time[kept], channels={name: each[kept] for name, each in source.channels.items()}
    )


def with_channels(source, **changes):
    """None takes a channel out."""
    return replace(source, channels={k: v for k, v in {**source.channels, **changes}.items() if v is not None})


def between(source, start, stop):
    return (source.time >= start) & (source.time <= stop)


def averaged(source, width):
    bins = np.unique(source.time // width, return_inverse=True)[1]

    def mean(values):
        return np.bincount(bins, values) / np.bincount(bins)

    return replace(
        source, time=mean(source.time), channels={name: mean(each) for name, each in source.channels.items()}
    )


def case_of(source, name="test.csv", **changes):
    file = Source(tidy_csv(source).encode(), name)
    return replace(Case.of(file, file.read()), **changes)


def assert_supported(analysis):
    json.dumps(to_json(analysis), allow_nan=False)
    for id, estimate in analysis.estimates.items():
        assert (estimate.value is None) == (estimate.status == "unavailable")
        assert (estimate.reason is None) == (estimate.status == "ok")
        if estimate.value is not None:
            assert PARAMETERS[id].possible[0] <= estimate.value <= PARAMETERS[id].possible[1]
            assert id not in TIME_CONSTANTS or estimate.value > 0
            assert id not in KINETICS or estimate.ci95[0] <= estimate.value <= estimate.ci95[1]
    assert 3 <= len(analysis.findings) <= 5
