"""The one way to work through many files: in their order, on all cores, and with no file able to stop the rest.

The workers are loky's. Unlike the standard library's, they don't run the calling script again, which under
Streamlit is the page. They are kept for a while, so that a second batch starts at once.
"""

import atexit
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from dataclasses import dataclass
from itertools import chain, islice
from typing import Generic, TypeVar

from kinetics_core.errors import InputError, log_without_data

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[int, int], object]  # done, and in all

UNEXPECTED = "The program met a fault of its own on this file; export it again, or report the line in the log."
CRASHED = "Reading this file stopped the program; export it again."

_ITEMS_WORTH_A_WORKER = 16  # starting one takes about as long as this many tests
_MOST_WORKERS = 60  # Windows can wait on no more
_CHUNK = 4  # items sent to a worker at once
_CHUNKS_AHEAD = 3  # for each worker: enough to keep it busy, and few enough to bound the memory
_KEPT_IDLE_S = 60
_PARENT_CHECK_S = 0.5
# Each core has a worker, so more threads for linear algebra would only compete.
_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_pools: dict[int, Executor] = {}  # by their number of workers
_choosing_pool = threading.Lock()


def run_batch(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    count: int,
    *,
    failed: Callable[[Item, str], Result],
    progress: Progress | None = None,
    workers: int | None = None,
) -> Generator[Result, None, None]:
    """`work(item)` for each of the `count` items, in their order. Only a few items are held at a time.

    Where the work raises, or ends its worker's process, `failed(item, reason)` stands in for its result. Both
    functions must be fit to send to another process. A small batch is done in this one.
    """
    job = _Job(work, failed)
    workers = min(workers or min(_cores(), count // _ITEMS_WORTH_A_WORKER), _MOST_WORKERS)
    results = _in_workers(job, iter(items), workers) if workers > 1 else _here(job, items)
    try:
        for done, result in enumerate(results, 1):
            yield result
            if progress:
                progress(done, count)
    finally:
        results.close()


def attempt(work: Callable[[Item], Result], item: Item, failed: Callable[[Item, str], Result]) -> Result:
    """One item by the rule of a batch; also for each of several tests in one file."""
    try:
        return work(item)
    except InputError as error:
        return failed(item, str(error))
    except Exception as error:  # a fault of ours on one odd file must not cost the other six hundred
        log_without_data(error)
        return failed(item, UNEXPECTED)


def in_a_worker(work: Callable[[Item], Result], item: Item, failed: Callable[[Item, str], Result]) -> Result:
    """`attempt` in another process, for long work that must not slow this one."""
    return next(_one_at_a_time(_Job(work, failed), [item]))


@atexit.register
def end_workers() -> None:
    """Ends the workers that were kept. Left until the interpreter's last moment, a pool prints an error as it goes."""
    while _pools:
        _pools.popitem()[1].shutdown()


@dataclass(frozen=True)
class _Job(Generic[Item, Result]):
    work: Callable[[Item], Result]
    failed: Callable[[Item, str], Result]

    def __call__(self, chunk: list[Item]) -> list[Result]:
        return [attempt(self.work, item, self.failed) for item in chunk]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _here(job: _Job[Item, Result], items: Iterable[Item]) -> Generator[Result, None, None]:
    for item in items:
        yield from job([item])


def _in_workers(job: _Job[Item, Result], items: Iterator[Item], workers: int) -> Generator[Result, None, None]:
    chunks = iter(lambda: list(islice(items, _CHUNK)), [])
    while True:
        unfinished: deque[list[Item]] = deque()
        try:
            yield from _until_broken(job, chunks, workers, unfinished)
            return
        except BrokenExecutor:
            _pools.pop(workers, None)
        yield from _one_at_a_time(job, chain.from_iterable(unfinished))


def _until_broken(
    job: _Job[Item, Result], chunks: Iterator[list[Item]], workers: int, unfinished: deque[list[Item]]
) -> Iterator[Result]:
    pool = _pool(workers)
    futures: deque[Future[list[Result]]] = deque()
    while True:
        for chunk in islice(chunks, _CHUNKS_AHEAD * workers - len(futures)):
            unfinished.append(chunk)
            futures.append(pool.submit(job, chunk))
        if not futures:
            return
        yield from futures.popleft().result()
        unfinished.popleft()


def _one_at_a_time(job: _Job[Item, Result], suspects: Iterable[Item]) -> Iterator[Result]:
    """Finds which of the items that were under way ended a worker."""
    for item in suspects:
        try:
            yield from _pool(1).submit(job, [item]).result()
        except BrokenExecutor as error:
            _pools.pop(1, None)
            log_without_data(error)
            yield job.failed(item, CRASHED)


def _pool(workers: int) -> Executor:
    # loky's own kept pool belongs to one thread, and Streamlit runs each click in a new one.
    from loky import ProcessPoolExecutor  # a single file needs no pool, and should not pay for the import

    with _choosing_pool:
        if workers not in _pools:
            _pools[workers] = ProcessPoolExecutor(
                workers, timeout=_KEPT_IDLE_S, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD
            )
        return _pools[workers]


def _follow_parent(parent: int) -> None:
    # Ctrl+C is the parent's to answer, and a worker ends with a parent that is killed.
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(_PARENT_CHECK_S)
        os._exit(1)

    if os.name != "nt":  # there the parent's id tells nothing, and the worker ends when it has been idle
        threading.Thread(target=end_with_parent, daemon=True).start()
