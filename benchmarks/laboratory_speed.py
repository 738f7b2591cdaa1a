"""The audit and the cohort of 6,000 saved tests, and of ten times as many. `--tests N` sets the smaller number."""

import argparse
import json
import random
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from benchmarks.timing import Row, best_times, print_rows
from kinetics_core.cohort.member_scores import cohort_scores
from kinetics_core.laboratory.audit import audit
from kinetics_core.laboratory.period import Period
from kinetics_core.laboratory.saved_cohort import saved_cohort
from kinetics_core.outputs.audit import audit_text
from kinetics_core.simulate.cohort import simulate_people
from kinetics_core.store.case import Case, Source
from kinetics_core.store.database import insert
from kinetics_core.store.people.patients import Identity
from kinetics_core.store.store import Store

_TESTS, _TESTS_A_PATIENT = 6000, 2
_MOST_S = 5.0
_MOST_GROWTH = 13.0  # "about ten times as long"


def rows(tests: int = _TESTS) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as temporary:
        small, large = (filled(Path(temporary) / str(count), count) for count in (tests, 10 * tests))
        works: dict[str, Callable[[Store], object]] = {
            "Audit": lambda store: audit_text(audit(store, Period())),
            "Cohort with z-scores": lambda store: cohort_scores(saved_cohort(store, Period(), "every").cohort),
        }
        for name, work in works.items():
            few, many = best_times(partial(work, small), partial(work, large), repeats=2)
            yield Row(f"{name}, {tests:,} saved tests", "", f"{few:.2f} s", f"under {_MOST_S:.0f} s", few < _MOST_S)
            growth, target = many / few, f"at most {_MOST_GROWTH:.0f}×"
            yield Row(f"{name}, ten times as many", f"{few:.2f} s", f"{growth:.1f}×", target, growth <= _MOST_GROWTH)


def filled(folder: Path, count: int) -> Store:
    """A few simulated tests are saved, and their rows copied with other ages, values and dates.

    The copies lack their packed reports, which neither the audit nor the cohort may need.
    """
    store, rng = Store(folder), random.Random(0)
    people = simulate_people(healthy=4, patients=4)
    for person in people:
        source = Source(person.export(), person.file)
        case = Case.of(source, source.read())
        case = replace(case, details=case.details.overridden_by(person.subject.patient), tested_on=date(2020, 1, 1))
        store.tests.add(Identity(person.file), case, case.analyse())
    with store.database.writing() as connection:
        patient, version = (
            dict(connection.execute(f"SELECT * FROM {name}").fetchone()) for name in ("patients", "report_versions")
        )
        originals = [dict(row) for row in connection.execute("SELECT * FROM tests")]
        for number in range(count - len(people)):
            owner = f"p{number // _TESTS_A_PATIENT}"
            if number % _TESTS_A_PATIENT == 0:
                insert(connection, "patients", patient | {"id": owner, "name": f"Simulated {owner}"})
            test = originals[number // _TESTS_A_PATIENT % len(originals)]
            digest, values = json.loads(test["digest"]), json.loads(test["main_values"])
            digest["details"]["age"] = rng.uniform(20, 89)
            changed = {
                "id": f"t{number}",
                "patient_id": owner,
                "tested_on": str(date(2020, 1, 1) + timedelta(rng.randrange(2000))),
                "digest": json.dumps(digest),
                "main_values": json.dumps({id: value * rng.uniform(0.8, 1.2) for id, value in values.items()}),
            }
            insert(connection, "tests", test | changed)
            insert(connection, "report_versions", version | {"test_id": f"t{number}", "report": None})
    return store


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=_TESTS)
    print_rows(rows(parser.parse_args().tests))
