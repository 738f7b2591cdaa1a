"""Carts export one test several ways at once: by breath, averaged, and as a summary. Only the finest counts."""

from collections.abc import Sequence

import numpy as np

from kinetics_core.files import remarks
from kinetics_core.files.layout import about_different_people
from kinetics_core.files.splitting.parts import Part

_MOST_COMPARED = 50
_MOST_SUMMARY_ROWS, _FEWEST_TEST_ROWS = 10, 30
_SLOWEST_BREATH_S = 8.0
_EVEN_WITHIN, _SHARE_OF_EVEN_STEPS = 0.1, 0.8
_ENDS_AGREE_WITHIN_S = 10.0  # beyond two steps of the averages
_MEANS_AGREE_WITHIN = 0.03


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
            finer.log.notes.append(remarks.FINEST_TABLE())
    return kept


def _is_copy(part: Part, finer: Part) -> bool:
    if part.source is finer.source or not (part.alone and finer.alone):
        return False
    time, fine_time = np.sort(part.time[part.measured]), np.sort(finer.time[finer.measured])
    if min(len(time), len(fine_time)) < 2 or (len(time) <= _MOST_SUMMARY_ROWS and _rows_of(part) <= _rows_of(finer)):
        return len(fine_time) >= _FEWEST_TEST_ROWS
    step, fine_step = np.ptp(time) / (len(time) - 1), np.ptp(fine_time) / (len(fine_time) - 1)
    if step <= (1 + _EVEN_WITHIN) * fine_step or about_different_people(
        part.source.table.above, finer.source.table.above
    ):
        return False
    far_coarser = step > 4 * fine_step and len(fine_time) >= 5 * len(time)
    if len(time) <= _MOST_SUMMARY_ROWS and far_coarser:
        return True
    steps = np.diff(time)
    usual = float(np.median(steps))
    # Averages come at even steps, or at steps longer than any breath.
    averaged = (
        usual > _SLOWEST_BREATH_S or np.mean(np.abs(steps - usual) <= _EVEN_WITHIN * usual) > _SHARE_OF_EVEN_STEPS
    )
    if part.source.table.sheet is finer.source.table.sheet and averaged:
        return True
    return bool(
        (averaged or step > 1.5 * fine_step)
        and abs(time[-1] - fine_time[-1]) <= 2 * step + _ENDS_AGREE_WITHIN_S
        and _follows(part, finer, float(step))
    )


def _rows_of(part: Part) -> set[tuple[float, float]]:
    return set(zip(part.time[part.measured].tolist(), part.vo2[part.measured].tolist(), strict=True))


def _follows(part: Part, finer: Part, step: float) -> bool:
    """Whether each value is the mean of the finer ones before, around or after it. Another day's test is not."""
    order = np.argsort(finer.time[finer.measured])
    fine_time, time = finer.time[finer.measured][order], part.time[part.measured]
    sums = np.concatenate([[0.0], np.cumsum(finer.vo2[finer.measured][order])])
    for lead in (step, step / 2, 0):
        start, stop = (np.searchsorted(fine_time, time - lead + shift, "right") for shift in (0, step))
        means = (sums[stop] - sums[start]) / np.maximum(stop - start, 1)
        if float(np.median(np.abs(means / part.vo2[part.measured] - 1))) < _MEANS_AGREE_WITHIN:
            return True
    return False
