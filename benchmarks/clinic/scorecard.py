"""What the product gets from the real tests, and how it stands up to damage done to them."""

from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from benchmarks.clinic import real_tests
from benchmarks.clinic.real_tests import CLINIC, tests_in
from benchmarks.timing import SHARED, is_at_hand
from kinetics_core import Analysis, Recording, analyse, read, read_all
from kinetics_core.breaths.cleaning import clean_to_the_end
from kinetics_core.parameters import KINETICS, PARAMETERS
from kinetics_core.ramp.onset import tau_from_protocol
from kinetics_core.ramp.prepared import attempt
from kinetics_core.simulate.averaging import in_bins, with_rolling_mean

SETS = {"patients": "Patients", "runners": "Runners", "other_protocols": "Other protocols"}
FALLS = ("off_reduction_60", "off_reduction_120")
COLLAPSES = ((0.6, 0.3, 0.05), (0.5, 0.25, 0.1), (0.7, 0.4, 0.1), (0.2, 0.05, 0.01))
_COUNTED = ("vo2_peak", *KINETICS, "off_half_time", "hr_recovery_60", "ve_vco2_slope_full", "vt1")
_WITH_WARMUP = ("cosmed_omnia_fr_cycle_a.xls", "cosmed_omnia_fr_cycle_b.xls", "zan_treadmill_ramp")


@cache
def analysed(folder: str) -> dict[str, Analysis]:
    return {name: analyse(recording) for name, recording in tests_in(folder).items()}


def kinds_found() -> dict[str, tuple[str, str]]:
    """The true kind of each of the other protocols, and ours."""
    true = real_tests.labels(CLINIC / "other_protocols" / "kinds.csv", "kind")
    return {name: (true[name], each.test_kind) for name, each in analysed("other_protocols").items()}


def is_flagged(analysis: Analysis) -> bool:
    return any(score.flag for score in analysis.scores.values()) or not analysis.unjudged


def ramp_start_errors() -> list[float]:
    true = real_tests.labels(CLINIC / "runners" / "thresholds.csv", "ramp_start_s")
    starts = {name: each.phases.ramp for name, each in analysed("runners").items()}
    return [ramp.start - float(true[name]) if ramp else np.inf for name, ramp in starts.items()]


def moves_by_collapse(shares: tuple[float, ...]) -> Iterator[float]:
    """How far each fall of each heart-failure test moves, in points. Infinite where it is lost."""
    for name, recording in real_tests.heart_failure_tests().items():
        before, after = analysed("patients")[name], analyse(real_tests.with_collapse(recording, shares))
        for id in FALLS:
            was, now = before.estimates[id].value, after.estimates[id].value
            if was is not None:
                yield np.inf if now is None else abs(now - was)


def recovery_start_errors() -> list[float]:
    """With neither markers nor load, against the marker."""
    errors = []
    for recording in real_tests.heart_failure_tests().values():
        found = analyse(real_tests.without_protocol(recording)).phases.recovery
        errors.append(found.start - real_tests.marked_recovery(recording) if found else np.inf)
    return errors


def averaging_noticed() -> list[bool]:
    """In each patient's and runner's test, averaged in each of the usual ways."""
    ways: list[Callable[[Recording], Recording]] = [partial(with_rolling_mean, breaths=count) for count in range(5, 9)]
    ways += [partial(in_bins, seconds=width) for width in (10, 15)]
    recordings = [*tests_in("patients").values(), *tests_in("runners").values()]
    return [clean_to_the_end(way(recording)).sampling.averaged for way in ways for recording in recordings]


def both_onset_methods() -> Iterator[tuple[float, float]]:
    """τ from the warm-up and from the protocol, in the real tests that give both."""
    corpus = SHARED / "corpus"
    for recording in (*read_all(corpus / "actes_measurements.csv"), *(read(corpus / name) for name in _WITH_WARMUP)):
        analysis = analyse(recording)
        by_warmup = analysis.estimates["tau_on"]
        by_protocol = attempt(partial(tau_from_protocol, analysis.test)).estimate
        if by_warmup.method == "warmup" and by_warmup.value is not None and by_protocol.value is not None:
            yield by_warmup.value, by_protocol.value


def _print_counts() -> None:
    titles = [f"{title} ({len(analysed(folder))})" for folder, title in SETS.items()]
    print(f"| Tests that give it (and those that give a bound) | {' | '.join(titles)} |\n|---|---|---|---|")
    for id in _COUNTED:
        cells = []
        for folder in SETS:
            estimates = [each.estimates[id] for each in analysed(folder).values()]
            values = sum(each.value is not None for each in estimates)
            bounds = sum(each.lower_bound is not None for each in estimates)
            cells.append(f"{values} ({bounds})" if bounds else str(values))
        print(f"| {PARAMETERS[id].label} | {' | '.join(cells)} |")


def _checks() -> Iterator[tuple[str, str]]:
    kinds = kinds_found()
    right, asked = (
        sum(true == ours for true, ours in kinds.values()),
        [ours for _, ours in kinds.values()].count("unknown"),
    )
    yield "Other protocols given the right kind", f"{right} of {len(kinds)}, and {asked} a question"
    no_ramps = [analysed("other_protocols")[name] for name, (true, _) in kinds.items() if true != "incremental"]
    yield "Tests that are no ramp, but get a verdict", f"{sum(map(is_flagged, no_ramps))} of {len(no_ramps)}"
    for folder in ("patients", "runners"):
        tests = analysed(folder).values()
        incremental = sum(each.test_kind == "incremental" for each in tests)
        yield f"{SETS[folder]} taken as incremental", f"{incremental} of {len(tests)}"
        yield f"{SETS[folder]} said to have a mask leak", str(sum(bool(each.test.leaks) for each in tests))
        yield f"{SETS[folder]} said to be averaged", str(sum(each.test.breaths.sampling.averaged for each in tests))
    errors = np.abs(ramp_start_errors())
    yield (
        "Runners' ramp found within 45 s",
        f"{np.sum(errors <= 45)} of {len(errors)}; median {np.median(errors):.0f} s",
    )
    noticed = averaging_noticed()
    yield "Averaging noticed, after it was applied", f"{sum(noticed)} of {len(noticed)}"
    largest = max(move for shares in COLLAPSES for move in moves_by_collapse(shares))
    yield "Largest move of a fall by three rows of collapsing V̇O₂", f"{largest:.1f} points"
    missed = recovery_start_errors()
    each_error = ", ".join(f"{error:+.0f}" for error in sorted(missed))
    yield (
        "Heart failure without markers or load: recovery within 15 s",
        f"{np.sum(np.abs(missed) <= 15)} of {len(missed)} ({each_error} s)",
    )


def _print_onset_methods() -> None:
    warmup, protocol = np.array(list(both_onset_methods())).T
    low, middle, high = np.percentile(protocol - warmup, [25, 50, 75])
    print(f"\nOnset τ in {len(warmup)} tests with a warm-up: median {np.median(warmup):.0f} s from the warm-up.")
    print(f"From the protocol it differs by a median of {middle:+.0f} s (quartiles {low:+.0f} and {high:+.0f} s).")


def main() -> None:
    if is_at_hand(CLINIC, "the scorecard"):
        _print_counts()
        print("\n| Check | Result |\n|---|---|")
        for check, result in _checks():
            print(f"| {check} | {result} |")
    if is_at_hand(SHARED / "corpus", "the two onset methods side by side"):
        _print_onset_methods()


if __name__ == "__main__":
    main()
