"""Every speed benchmark, as one table. Run it on an idle machine."""

import os
from importlib import import_module
from itertools import chain

from benchmarks.timing import print_rows

_PARTS = (
    "analysis_speed",
    "step_speed",
    "gamlss_speed",
    "batch_speed",
    "reading",
    "store_speed",
    "laboratory_speed",
    "browser_speed",
    "worklist_speed",
    "report_speed",
    "start_speed",
    "desks_speed",
)

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as in both commands; it must be set before NumPy loads
    print_rows(chain.from_iterable(import_module(f"benchmarks.{part}").rows() for part in _PARTS))
