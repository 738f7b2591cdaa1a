"""Several desks change one test at the same moment."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Barrier

import pytest

from kinetics_core.store.database import ChangedElsewhere
from kinetics_core.store.merging import keep_merged
from tests.store.filling import another_case, save


def with_details(case, **entries):
    return replace(case, details=replace(case.details, **entries))


def at_once(store, saved, cases):
    """Every desk has read the test before the first one writes. Gives each desk's refusal, or None."""
    all_have_read, analysis = Barrier(len(cases)), another_case()[1]

    def desk(case):
        def write(current, joined):
            if current.revision == saved.revision:
                all_have_read.wait(60)
            store.tests.update(current, joined, analysis)

        try:
            keep_merged(saved.case, case, lambda: store.tests.get(saved.id), write)
        except ChangedElsewhere as refusal:
            return str(refusal)

    with ThreadPoolExecutor(len(cases)) as pool:
        return list(pool.map(desk, cases))


def test_five_desks_that_change_different_entries_all_keep_their_changes(store):
    saved = save(store)
    case = saved.case
    cases = [
        with_details(case, mass_kg=71),
        with_details(case, nyha=3),
        replace(case, corrections=replace(case.corrections, recovery_start=950)),
        replace(case, corrections=replace(case.corrections, vt1=1100)),
        replace(case, comment="Seen"),
    ]
    assert at_once(store, saved, cases) == [None] * 5
    now = store.tests.get(saved.id).case
    assert (now.details.mass_kg, now.details.nyha, now.comment) == (71, 3, "Seen")
    assert (now.corrections.recovery_start, now.corrections.vt1) == (950, 1100)


def test_of_five_desks_that_change_one_entry_four_are_told_and_get_their_words_back(store):
    saved = save(store)
    comments = [f"Desk {number}" for number in range(5)]
    refusals = at_once(store, saved, [replace(saved.case, comment=comment) for comment in comments])
    kept = store.tests.get(saved.id).case.comment
    for comment, refusal in zip(comments, refusals, strict=True):
        assert refusal is None if comment == kept else refusal.endswith(f"You had written: {comment}")


def test_a_change_to_a_deleted_test_is_refused(store):
    saved = save(store)
    store.tests.delete(saved)
    with pytest.raises(ChangedElsewhere):
        keep_merged(saved.case, replace(saved.case, comment="Late"), lambda: store.tests.get(saved.id), pytest.fail)
