"""Thresholds and oscillatory ventilation, on real tests and on simulated ones.

python -m benchmarks.threshold_validation [simulated tests in each group]
"""

import csv
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks.timing import SHARED, is_at_hand
from kinetics_core import Corrections, Recording, read
from kinetics_core.arrays import BoolArray, FloatArray
from kinetics_core.ramp.oscillation import judge_ventilation
from kinetics_core.ramp.prepared import RampTest, prepare
from kinetics_core.ramp.thresholds import find_thresholds
from kinetics_core.simulate.populations import SEVERITIES, Severity, random_subject
from kinetics_core.simulate.ramp import USUAL_NOISE, RampSubject, simulate_ramp

SETS = {"cycle_ramps": "Cycle ramps", "healthy_ramps": "Healthy ramps", "runners": "Runners"}
_CUT = 0.2  # of the ramp's length
_DROPPED = 0.05  # of the breaths
_SHEETS = {"ms_6.xlsx": "ms_6"}  # this file holds two tests
# Length in s, amplitude in L/min from trough to peak, and the number of cycles (None: throughout).
WAVES = ((45, 6, None), (60, 6, None), (90, 6, None), (130, 7, None), (60, 10, None), (60, 10, 4), (60, 10, 3))
_OUTSIDE_THE_DEFINITION = ((60, 3, None), (28, 10, None), (180, 10, None), (60, 10, 2))


@dataclass(frozen=True)
class Labelled:
    test: RampTest
    truth: dict[str, float]  # V̇O₂ by threshold
    tuned_on: bool = False


@dataclass(frozen=True)
class Errors:
    """For one threshold in each test, as a share of the label. A withheld value is NaN, and so a miss."""

    shares: FloatArray
    found: BoolArray  # the status is "ok"

    def within(self, limit: float) -> BoolArray:
        return np.abs(self.shares) <= limit

    @property
    def mean(self) -> float:
        return float(np.nanmean(self.shares))


def labelled(folder: Path) -> list[Labelled]:
    """The methods were tuned on the people with odd numbers. The cart's own thresholds are taken out."""
    with (folder / "thresholds.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return [
        Labelled(
            _prepared(replace(read(folder / row["file"]), cart_thresholds={})),
            {id: float(row[f"{id}_ml_min"]) for id in ("vt1", "rcp")},
            tuned_on=int(Path(row["file"]).stem.split("_")[1]) % 2 == 1,
        )
        for row in rows
    ]


def patients(folder: Path) -> dict[str, RampTest]:
    return {path.stem: _prepared(read(path, test=_SHEETS.get(path.name))) for path in sorted(folder.glob("*.xlsx"))}


def simulated(severity: Severity, count: int) -> list[Labelled]:
    tests = []
    for seed in range(count):
        subject = random_subject(severity, np.random.default_rng(seed))
        truth = {"vt1": subject.vt1_share * subject.end_vo2, "rcp": subject.rcp_share * subject.end_vo2}
        tests.append(Labelled(_prepared(simulate_ramp(subject, USUAL_NOISE, seed)), truth))
    return tests


def _prepared(recording: Recording) -> RampTest:
    return prepare(recording, Corrections())


def errors(tests: Sequence[Labelled], id: str) -> Errors:
    estimates = [find_thresholds(each.test).by_id[id].estimate for each in tests]
    values = np.array([estimate.value for estimate in estimates], dtype=float)
    found = np.array([estimate.status == "ok" for estimate in estimates])
    return Errors(values / [each.truth[id] for each in tests] - 1, found)


def cut_short(test: RampTest) -> RampTest:
    ramp = test.phase("ramp")
    return replace(test, phases=replace(test.phases, ramp=replace(ramp, stop=ramp.stop - _CUT * ramp.duration)))


def with_rows(test: RampTest, kept: BoolArray) -> RampTest:
    recording = test.recording
    channels = {name: values[kept] for name, values in recording.channels.items()}
    return _prepared(replace(recording, time=recording.time[kept], channels=channels))


def moves_when_cut(tests: Sequence[RampTest]) -> list[float]:
    return [move for test in tests if test.phases.ramp for move in vt1_moves(test, cut_short(test))]


def moves_when_thinned(tests: Sequence[RampTest]) -> list[float]:
    random = np.random.default_rng(0)
    thinned = ((test, with_rows(test, random.random(len(test.recording.time)) > _DROPPED)) for test in tests)
    return [move for pair in thinned for move in vt1_moves(*pair)]


def vt1_moves(test: RampTest, changed: RampTest) -> list[float]:
    """By what share, or nothing if the test has no VT1. One that is lost has moved without limit."""
    before, after = (find_thresholds(each).vt1.estimate.value for each in (test, changed))
    if before is None:
        return []
    return [np.inf if after is None else abs(after / before - 1)]


def proposes_oscillation(test: RampTest, length: float, amplitude: float, cycles: int | None) -> bool:
    """With a wave added to V̇E: throughout, or some cycles from a minute into the ramp."""
    recording, ramp = test.recording, test.phases.ramp
    turns = (recording.time - (ramp.start + 60 if ramp else 0)) / length
    wave = -500 * amplitude * np.cos(2 * np.pi * turns)
    if cycles is not None:
        wave = np.where((turns >= 0) & (turns <= cycles), wave + 500 * amplitude, 0)
    waving = replace(recording, channels={**recording.channels, "ve": recording.channels["ve"] + wave})
    return judge_ventilation(waving, test.breaths, test.phases, None).oscillates


def _share(hits: BoolArray | Sequence[bool]) -> str:
    return f"{np.sum(hits)} of {len(hits)} ({np.mean(hits):.0%})" if len(hits) else "none"


def _threshold_rows(groups: Mapping[str, list[Labelled]], id: str) -> Iterator[str]:
    yield f"| {id.upper()} | Within 10% | Within 20% | Mean error | Within 10% if found | If not |"
    yield "|---" * 6 + "|"
    for name, tests in groups.items():
        made = errors(tests, id)
        close = made.within(0.1)
        cells = [_share(close), _share(made.within(0.2)), f"{made.mean:+.1%}"]
        yield f"| {name} | {' | '.join(cells)} | {_share(close[made.found])} | {_share(close[~made.found])} |"


def _stability_rows(groups: Mapping[str, list[RampTest]]) -> Iterator[str]:
    yield "| VT1 moves | By the cut, median | By dropping 5% of breaths, median | Largest |"
    yield "|---" * 4 + "|"
    for name, tests in groups.items():
        cut, thinned = moves_when_cut(tests), moves_when_thinned(tests)
        yield f"| {name} | {np.median(cut):.1%} | {np.median(thinned):.1%} | {max(thinned):.1%} |"


def _oscillation_rows(groups: Mapping[str, list[RampTest]]) -> Iterator[str]:
    yield f"| Wave added to V̇E | {' | '.join(groups)} |"
    yield "|---" * (len(groups) + 1) + "|"
    for length, amplitude, cycles in (*WAVES, *_OUTSIDE_THE_DEFINITION):
        lasting = "throughout" if cycles is None else f"{cycles} cycles"
        found = [[proposes_oscillation(test, length, amplitude, cycles) for test in tests] for tests in groups.values()]
        yield f"| {length} s, {amplitude} L/min, {lasting} | {' | '.join(map(_share, found))} |"


def _states(tests: Sequence[RampTest]) -> str:
    estimates = [find_thresholds(test).vt1.estimate for test in tests]
    return str(dict(Counter(each.method or each.reason_codes[0] for each in estimates)))


def _halves(name: str, tests: list[Labelled]) -> dict[str, list[Labelled]]:
    tuning, checking = ([each for each in tests if each.tuned_on == wanted] for wanted in (True, False))
    return {f"{name}, tuning": tuning, f"{name}, checking": checking}


def _tests(tests: Sequence[Labelled]) -> list[RampTest]:
    return [each.test for each in tests]


def main(count: int) -> None:
    clinic = SHARED / "clinic"
    groups: dict[str, list[Labelled]] = {}
    whole: dict[str, list[RampTest]] = {}
    if is_at_hand(clinic, "the real tests"):
        real = {name: labelled(clinic / folder) for folder, name in SETS.items()}
        for name, tests in real.items():
            groups |= _halves(name, tests)
        groups["Cycle and healthy ramps, all"] = [*real["Cycle ramps"], *real["Healthy ramps"]]
        whole = {name: _tests(tests) for name, tests in real.items()}
        whole["Patients"] = list(patients(clinic / "patients").values())
        print(f"VT1 in the patients: {_states(whole['Patients'])}.")
    groups["Simulated"] = [each for severity in SEVERITIES for each in simulated(severity, count)]
    whole["Simulated"] = _tests(groups["Simulated"])
    no_threshold = RampSubject(vt1_share=2, rcp_share=2)
    without = [_prepared(simulate_ramp(no_threshold, USUAL_NOISE, seed)) for seed in range(count)]
    print(f"VT1 in simulated tests that have none: {_states(without)}.\n")
    for rows in (_threshold_rows(groups, "vt1"), _threshold_rows(groups, "rcp"), _stability_rows(whole)):
        print(*rows, "", sep="\n")
    print(*_oscillation_rows(whole), "", "Oscillation proposed with no wave added:", sep="\n")
    for name, some in ({name: _tests(tests) for name, tests in groups.items()} | whole).items():
        print(f"{name}: {_share([test.ventilation.oscillates for test in some])}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
