"""Speed of the constant-load analysis: `python -m benchmarks.step_speed`."""

from functools import partial
from pathlib import Path

import numpy as np
from python_calamine import CalamineWorkbook

from benchmarks.steps.alata import scipy_rss, two_component_problem
from benchmarks.timing import SHARED, Row, best_time, best_times, is_at_hand, print_rows
from kinetics_core.files.reader import read
from kinetics_core.fitting.global_search import search
from kinetics_core.step.step_analysis import analyse_steps


def rows() -> list[Row]:
    return [*_three_bouts(), _global_fit()]


def _three_bouts() -> list[Row]:
    path = SHARED / "corpus" / "cosmed_quark_three_bouts.xlsx"
    if not is_at_hand(path, "the speed of a real constant-load test"):
        return []
    recording = read(path)
    bare, whole, fitting = best_times(
        lambda: _cells(path), lambda: analyse_steps(read(path)), lambda: analyse_steps(recording)
    )
    work = f"`{path.name}` to τ with its interval, onsets found unaided"
    measured = f"{whole / bare:.2f}× the time ({1000 * whole:.0f} ms, of which {1000 * fitting:.0f} after reading)"
    baseline = f"calamine merely taking out its cells ({1000 * bare:.0f} ms)"
    return [Row(work, baseline, measured, "at most 2×", whole <= 2 * bare)]


def _cells(path: Path) -> list[object]:
    workbook = CalamineWorkbook.from_path(path)
    return [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]


def _global_fit() -> Row:
    problems = [
        two_component_problem(response, noise, 0) for response in ("τ₂ = 80 s", "τ₂ = 320 s") for noise in (5, 10)
    ]
    baseline = sum(best_time(partial(scipy_rss, problem, 0), 2) for problem in problems)
    ours = sum(best_time(partial(search, problem)) for problem in problems)
    same = np.all([search(each).rss(each.time, each.values) <= 1.001 * scipy_rss(each, 0) for each in problems])
    measured = (
        f"{baseline / ours:.0f}× faster ({1000 * ours / len(problems):.0f} ms), {'same' if same else 'worse'} optimum"
    )
    met = bool(same and baseline >= 10 * ours)
    return Row("Two-component global fit", "scipy's `dual_annealing`", measured, "10× faster, same optimum", met)


if __name__ == "__main__":
    print_rows(rows())
