import math
import operator
import os
import subprocess
import sys
from functools import partial
from itertools import count

import pytest

from kinetics_core.cohort.batch_runner import CRASHED, UNEXPECTED, run_batch
from kinetics_core.errors import InputError

batch = partial(run_batch, failed=lambda item, reason: reason)


@pytest.mark.parametrize("workers", [1, 2])
def test_results_keep_their_order_and_progress_counts_each(workers):
    seen = []
    results = batch(operator.neg, range(50), 50, workers=workers, progress=lambda *step: seen.append(step))
    assert list(results) == [-number for number in range(50)]
    assert seen == [(done, 50) for done in range(1, 51)]


def test_a_few_items_stay_in_this_process():
    assert list(batch(operator.call, [os.getpid] * 3, 3)) == [os.getpid()] * 3


def test_items_are_taken_only_as_needed():
    endless = count()
    results = batch(operator.neg, endless, 10**6, workers=2)
    assert next(results) == 0
    results.close()
    assert next(endless) < 50


def test_an_error_costs_one_result_and_only_a_fault_of_ours_is_logged(caplog):
    def work(error):
        if error:
            raise error
        return "done"

    assert list(batch(work, [InputError("Bad file."), KeyError("Anna"), None], 3)) == ["Bad file.", UNEXPECTED, "done"]
    assert len(caplog.records) == 1 and "KeyError" in caplog.text and "Anna" not in caplog.text
    assert list(batch(math.sqrt, [-1, 4], 2, workers=2)) == [UNEXPECTED, 2]


def test_workers_are_kept_for_the_next_batch():
    pids = {pid for _ in range(3) for pid in batch(operator.call, [os.getpid] * 8, 8, workers=2)}
    assert len(pids) <= 2 and os.getpid() not in pids


def test_an_item_that_ends_its_worker_costs_only_its_own_result():
    items = [partial(os._exit, 1) if number == 9 else partial(abs, number) for number in range(60)]
    results = batch(operator.call, items, 60, workers=2)
    assert list(results) == [CRASHED if number == 9 else number for number in range(60)]


def test_workers_do_not_run_the_calling_script_again(tmp_path, pytestconfig):
    script = tmp_path / "unguarded.py"
    script.write_text(
        "from kinetics_core.cohort.batch_runner import run_batch\n"
        "print('started')\n"
        "print(sum(run_batch(abs, range(20), 20, failed=None, workers=2)))\n",
        encoding="utf-8",
    )
    environment = {**os.environ, "PYTHONPATH": str(pytestconfig.rootpath)}
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment, timeout=60)
    assert (done.stdout.split(), done.stderr) == (["started", "190"], "")


def test_workers_end_when_their_parent_is_killed(pytestconfig):
    script = (
        "import os\nfrom kinetics_core.cohort.batch_runner import run_batch\n"
        "for _ in run_batch(abs, range(99), 99, failed=None, workers=2): print('started', flush=True); os._exit(0)"
    )
    # The workers share the pipe, so it closes only once they have ended.
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, cwd=pytestconfig.rootpath, timeout=60)
    assert done.stdout.split() == [b"started"]
