"""Whether a card that is called certain keeps its verdict when the same test is recorded a little differently.

Run with `python -m benchmarks.clinic.steadiness`. `--seed` draws other breaths to drop and other edges for the bins.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.clinic.real_tests import tests_in
from kinetics_core import Recording, analyse
from kinetics_core.simulate.averaging import in_bins

DROPPED_SHARE, MARKER_MOVE_S, BINS_S = 0.05, 3.0, (10, 15)
_DRAWS = 3  # of the dropped breaths, and of each bin's edges
_CARDS = 4

Cards = dict[str, tuple[str, bool]]  # by topic: the verdict, and whether it is certain


def variants(recording: Recording, rng: np.random.Generator) -> Iterator[tuple[str, Recording]]:
    for _ in range(_DRAWS):
        kept = rng.random(len(recording.time)) >= DROPPED_SHARE
        channels = {name: values[kept] for name, values in recording.channels.items()}
        yield (
            f"{DROPPED_SHARE:.0%} of breaths dropped",
            replace(recording, time=recording.time[kept], channels=channels),
        )
    for by in (-MARKER_MOVE_S, MARKER_MOVE_S):
        markers = tuple(replace(marker, time=marker.time + by) for marker in recording.markers)
        yield f"Markers moved by {MARKER_MOVE_S:.0f} s", replace(recording, markers=markers)
    for width in BINS_S:
        for edge in (0, *rng.uniform(0, width, _DRAWS - 1)):
            yield f"Means of {width} s", in_bins(recording, width, edge)


def cards_of(recording: Recording) -> Cards:
    return {topic.id: (topic.verdict, not topic.uncertain) for topic in analyse(recording).topics if topic.verdict}


def compare(before: Cards, after: Cards) -> Counter[str]:
    """A card that loses its verdict says nothing wrong, so it is counted apart."""
    certain = [id for id, (_, is_certain) in before.items() if is_certain]
    changed = [id for id in certain if id in after and after[id][0] != before[id][0]]
    return Counter(
        cards=_CARDS,
        certain=len(certain),
        changed=len(changed),
        contradicted=sum(after[id][1] for id in changed),
        lost=sum(id not in after for id in certain),
        still_certain=sum(is_certain for _, is_certain in after.values()),
        judged=len(after),
    )


def _row(name: str, count: Counter[str]) -> str:
    of_certain = (f"{count[key]} ({count[key] / count['certain']:.1%})" for key in ("changed", "contradicted", "lost"))
    afterwards = (f"{count['still_certain'] / count[key]:.0%}" for key in ("cards", "judged"))
    return f"| {name} | {count['certain']} | {' | '.join([*of_certain, *afterwards])} |"


def tally(seed: int) -> tuple[dict[str, Counter[str]], Counter[str]]:
    """The counts for each kind of change, and each change of a verdict in words."""
    rng, counts, changes = np.random.default_rng(seed), dict[str, Counter[str]](), Counter[str]()
    for file, recording in tests_in("patients").items():
        before = cards_of(recording)
        for name, variant in variants(recording, rng):
            after = cards_of(variant)
            counts.setdefault(name, Counter()).update(compare(before, after))
            for id, card in before.items():
                if compare({id: card}, after)["changed"]:
                    changes[f"{file}, {id}, {name.lower()}: {card[0]} to {after[id][0]}"] += 1
    return counts, changes


def main(seed: int) -> None:
    counts, changes = tally(seed)
    afterwards = "Certain afterwards, of all cards | of those with a verdict"
    print(f"| Change | Certain cards | Another verdict | and certain of it | No verdict | {afterwards} |")
    print("|---" * 7 + "|")
    for name, count in (counts | {"All": sum(counts.values(), Counter())}).items():
        print(_row(name, count))
    print("", *(f"{times} × {change}" for change, times in changes.items()), sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    main(parser.parse_args().seed)
