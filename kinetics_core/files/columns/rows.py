"""The rows of one test, as the channels and markers are read from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinetics_core.arrays import BoolArray, FloatArray, IntArray
from kinetics_core.files.sheet import Row


@dataclass(frozen=True, eq=False)
class KeptRows:
    """The rows that are kept, with their time and V̇O₂."""

    rows: Sequence[Row]
    time: FloatArray
    vo2: FloatArray


@dataclass(frozen=True, eq=False)
class TimedRows:
    """All rows, first to last. `time` is NaN where a row has none or a wrong one, and `kept` numbers the breaths."""

    rows: Sequence[Row]
    time: FloatArray
    kept: IntArray

    @property
    def is_breath(self) -> BoolArray:
        marks = np.zeros(len(self.rows), bool)
        marks[self.kept] = True
        return marks
