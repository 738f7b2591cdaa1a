"""Carts export one test several ways at once: by breath, averaged, and as a summary. Only the finest counts."""

from collections.abc import Sequence

import numpy as np

from kinetics_core.files.assembly import Part

_MOST_COMPARED = 50


def finest(parts: Sequence[Part]) -> list[Part]:
    """The parts that are no coarser copy of another."""
    if len(parts) > _MOST_COMPARED:
        return list(parts)
    kept = []
    for part in parts:
        finer = next((other for other in parts if other is not part and _is_copy(part, other)), None)
        if finer is None:
            kept.append(part)
        else:
            finer.log.notes.append("The file also holds averages or a summary of this test; the finest table was read.")
    return kept


def _is_copy(part: Part, finer: Part) -> bool:
    if part.source is finer.source or not (part.alone and finer.alone):
        return False
    time, fine_time = np.sort(part.time[part.measured]), np.sort(finer.time[finer.measured])
    if len(time) >= len(fine_time):
        return False
    if len(time) < 2:
        return len(fine_time) >= 30
    steps = np.diff(time)
    step, fine_step = np.median(steps), np.ptp(fine_time) / (len(fine_time) - 1)
    if step < 1.15 * fine_step:
        return False
    if len(time) <= 10 and step >= 30 and len(fine_time) >= 5 * len(time):
        return True
    # Averages come at even steps, or at steps longer than any breath.
    averaged = step > 8 or np.mean(np.abs(steps - step) <= 0.1 * step) > 0.8
    if part.source.table.sheet is finer.source.table.sheet:
        return bool(averaged)
    if not averaged or abs(time[-1] - fine_time[-1]) > 2 * step + 10:
        return False
    order = np.argsort(finer.time[finer.measured])
    sums = np.concatenate([[0.0], np.cumsum(finer.vo2[finer.measured][order])])
    own_time = part.time[part.measured]
    start, stop = np.searchsorted(fine_time, own_time - step), np.searchsorted(fine_time, own_time + step, "right")
    means = (sums[stop] - sums[start]) / np.maximum(stop - start, 1)
    return bool(np.median(np.abs(means / part.vo2[part.measured] - 1)) < 0.06)
