"""Searching and opening a patient among 10,000 saved tests, against 100."""

import random
import tempfile
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from benchmarks.timing import Row, best_time, print_rows
from kinetics_core.files.tidy import tidy_csv
from kinetics_core.simulate.demos import DEMOS
from kinetics_core.store.case import Case, Source
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store

_SYLLABLES = ("an", "ber", "cor", "del", "fi", "gas", "hu", "jo", "kle", "lin", "mar", "no", "pe", "ros", "sta", "vi")
_TESTS_EACH = 4


def _filled(folder: Path, tests: int) -> tuple[Store, list[str]]:
    """Simulated patients with made-up names, each test with a full-size file of its own. Also gives some names."""
    store, chance, names = Store(folder), random.Random(0), []
    source = Source(tidy_csv(DEMOS["nyha2"].recording()).encode(), "simulated.csv")
    case = Case.of(source, source.read())
    analysis = case.analyse()
    for patient in range(tests // _TESTS_EACH):
        names.append(" ".join("".join(chance.choices(_SYLLABLES, k=length)) for length in (2, 3)))
        owner: str | Identity = Identity(names[-1], f"S{patient}")
        for visit in range(_TESTS_EACH):
            own = replace(source, content=source.content + f"\n{patient}.{visit}".encode())
            day = date(2020, 1, 1) + timedelta(200 * visit)
            saved = store.tests.get(store.tests.add(owner, replace(case, source=own, tested_on=day), analysis))
            owner = saved.patient.id if saved else owner
    return store, chance.sample(names, 20)


def _works(store: Store, names: list[str]) -> dict[str, Callable[[], object]]:
    ids = [store.patients.search(name)[0].id for name in names]
    return {
        "Search by name": lambda: [store.patients.search(name) for name in names],
        "Search by two letters": lambda: [store.patients.search(name[:2]) for name in names],
        "List the latest patients": lambda: [store.patients.search() for _ in names],
        "Open a patient": lambda: [store.tests.get(store.tests.of_patient(id)[-1].id) for id in ids],
    }


def rows() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        few, many = (_works(*_filled(Path(folder) / str(tests), tests)) for tests in (100, 10_000))
        ratios = {work: best_time(many[work], 15) / best_time(few[work], 15) for work in few}
    return [
        Row(f"{work}, 10,000 saved tests", "100 saved tests", f"{ratio:.2f}× the time", "at most 2×", ratio <= 2)
        for work, ratio in ratios.items()
    ]


if __name__ == "__main__":
    print_rows(rows())
