from unittest.mock import Mock

from dashboard import watching
from kinetics_core.errors import InputError
from kinetics_core.store.database import StoreBusy


def test_a_problem_lasts_until_the_next_good_try_and_a_busy_store_is_none():
    chore = watching.Chore("It failed.", every_s=300)
    chore.run(Mock(side_effect=InputError("The drive is away.")))
    assert chore.problem == "It failed. The drive is away."
    assert chore.run(Mock()) == 300 and chore.problem is None
    assert chore.run(Mock(side_effect=StoreBusy("Busy."))) < 10 and chore.problem is None
