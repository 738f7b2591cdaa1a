"""Ratios between columns, taken over parts of a test, since a cart may smooth one column and not another."""

import numpy as np

from kinetics_core.arrays import FloatArray

_BLOCKS = 12
FEWEST_ROWS_TO_CHECK = 30


def in_blocks(ratios: FloatArray) -> FloatArray:
    """The median ratio in each part of the test, or none in a test too short to tell."""
    known = ratios[np.isfinite(ratios) & (ratios > 0)]
    if len(known) < FEWEST_ROWS_TO_CHECK:
        return np.empty(0)
    size = len(known) // _BLOCKS
    return np.sort(known[: size * _BLOCKS].reshape(_BLOCKS, size))[:, size // 2]


def distance_from_one(ratios: FloatArray) -> float:
    """How far the ratio lies from 1 in a third of the test or more."""
    distances = np.sort(np.abs(np.log(in_blocks(ratios))))
    return float(np.expm1(distances[2 * _BLOCKS // 3])) if len(distances) else 0.0
