"""What the speed benchmarks share. Every figure is a ratio of two measurements from one run."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"


@dataclass(frozen=True)
class Row:
    work: str
    baseline: str
    measured: str
    target: str
    met: bool


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """Seconds for the fastest of several runs: the slower ones measure the machine's other work."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def print_rows(rows: Iterable[Row]) -> None:
    print("| Work | Baseline | Measured | Target | Met |\n|---|---|---|---|---|")
    for row in rows:
        print(
            f"| {row.work} | {row.baseline} | {row.measured} | {row.target} | {'yes' if row.met else 'no'} |",
            flush=True,
        )
