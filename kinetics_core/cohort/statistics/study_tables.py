"""The statistics as the study's Tables 1 to 3, and as JSON."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.cohort.members import parameter_of
from kinetics_core.cohort.result_tables import titled, with_interval
from kinetics_core.cohort.statistics.regression import Effect
from kinetics_core.cohort.statistics.study import Statistics
from kinetics_core.estimate import Estimate, Parameter
from kinetics_core.tables import NO_NUMBER, Table
from kinetics_core.text import listed, number

FEWEST_TO_DESCRIBE = 3
_SMALLEST_P_SHOWN = 0.001
_BODY = (
    Parameter("age", "Age", "years", 1, ""),
    Parameter("height_cm", "Height", "cm", 1, ""),
    Parameter("mass_kg", "Body mass", "kg", 1, ""),
    Parameter("bmi", "BMI", "kg/m²", 1, ""),
)


def study_tables(statistics: Statistics) -> list[Table]:
    """Each says what was assumed of the people, since a table may be copied alone."""
    tables = [group_table(statistics), *comparison_tables(statistics), severity_table(statistics)]
    return [replace(table, notes=[*statistics.assumptions, *table.notes]) for table in tables]


def comparison_tables(statistics: Statistics) -> list[Table]:
    return [table for table in (_differences(statistics), _scores(statistics), _associations(statistics)) if table.rows]


def statistics_json(statistics: Statistics) -> dict[str, Any]:
    described = _described(statistics)
    return {
        "simulated": statistics.simulated,
        "groups": {
            name: {"n": len(rows), "values": {each.id: _summary(values[rows]) for each, values in described}}
            for name, rows in statistics.groups.items()
        },
        "matching": statistics.matching.words,
        "comparisons": {each.parameter: _plain(each) for each in statistics.comparisons},
        "severity": [_plain(each) for each in statistics.severity],
    }


def _plain(result: Any) -> dict[str, Any]:
    """An estimate's reason goes out as its sentence, without the program's own record of it."""
    return asdict(result, dict_factory=lambda cells: {name: value for name, value in cells if name != "reasons"})


def _described(statistics: Statistics) -> list[tuple[Parameter, FloatArray]]:
    given, body = statistics.columns.values, {each.id: each for each in _BODY}
    values = {**given, "age": statistics.columns.age}
    values.setdefault("bmi", given["mass_kg"] / (given["height_cm"] / 100) ** 2)
    return [
        (body.get(id) or parameter_of(id), values[id]) for id in {**body, **values} if np.isfinite(values[id]).any()
    ]


def _summary(values: FloatArray) -> dict[str, Any]:
    known = values[np.isfinite(values)]
    if len(known) < FEWEST_TO_DESCRIBE:
        return {"n": len(known), "mean": None, "sd": None}
    return {"n": len(known), "mean": float(known.mean()), "sd": float(known.std(ddof=1))}


def group_table(statistics: Statistics) -> Table:
    groups, male = statistics.groups.values(), statistics.columns.male

    def cell(parameter: Parameter, values: FloatArray) -> str:
        summary = _summary(values)
        if summary["mean"] is None:
            return NO_NUMBER
        fewer = f" ({summary['n']})" if summary["n"] < len(values) else ""
        return f"{parameter.number(summary['mean'])} ± {parameter.number(summary['sd'])}{fewer}"

    rows = [["People", *(str(len(group)) for group in groups)]]
    if male is not None:
        rows.append(["Male / female", *(f"{male[group].sum()} / {(~male[group]).sum()}" for group in groups)])
    rows += [[each.axis_title, *(cell(each, values[g]) for g in groups)] for each, values in _described(statistics)]
    notes = ["Mean ± SD, with the number of values in brackets where some are missing."]
    if any(NO_NUMBER in row for row in rows):
        notes.append(f"{NO_NUMBER} stands for under {FEWEST_TO_DESCRIBE} values.")
    if statistics.columns.patient.any():
        notes.append(statistics.matching.words)
    notes += [*statistics.pooled, *statistics.bounded]
    return Table(titled("Table 1. The groups", statistics.simulated), ["Measure", *statistics.groups], rows, notes)


def _differences(statistics: Statistics) -> Table:
    effects = {each.parameter: each.difference for each in statistics.comparisons}
    rows = []
    for id, effect in effects.items():
        parameter, estimate = parameter_of(id), effect.estimate
        label = f"{parameter.label} (log scale)" if effect.log_scale else parameter.axis_title
        ratio = ""
        if effect.log_scale and estimate.value is not None and estimate.ci95:
            ratio = with_interval(math.exp(estimate.value), (math.exp(estimate.ci95[0]), math.exp(estimate.ci95[1])), 2)
        rows.append([label, str(effect.n), _shown(estimate), ratio, _p(effect.p)])
    note = "Linear models adjusted for age and sex, with HC3 errors. No p-value is adjusted for multiple testing."
    return Table(
        titled("Table 2a. Patients minus healthy people", statistics.simulated),
        ["Parameter", "n", "Difference (95% CI)", "As a ratio", "p"],
        rows,
        [note, *_reasons(effects)],
    )


def _scores(statistics: Statistics) -> Table:
    scores = {each.parameter: each.scores for each in statistics.comparisons}
    rows = [
        [
            parameter_of(id).label,
            str(each.difference.n),
            _fixed(each.healthy),
            _fixed(each.patients),
            _shown(each.difference.estimate, 2),
            _p(each.difference.p),
        ]
        for id, each in scores.items()
    ]
    bases = _gathered(((id, f"Scored against {each.basis}.") for id, each in scores.items() if each.basis), len(rows))
    header = ["Parameter", "n", "Healthy", "Patients", "Healthy minus patients (95% CI)", "p"]
    unscored = _gathered(((id, note) for id, each in scores.items() for note in each.notes), len(rows))
    notes = [*bases, *unscored, *_reasons({id: each.difference for id, each in scores.items()})]
    return Table(titled("Table 2b. Mean z-scores", statistics.simulated), header, rows, notes)


def _associations(statistics: Statistics) -> Table:
    effects = {each.parameter: each.association for each in statistics.comparisons if each.association}
    rows = [
        [parameter_of(id).axis_title, str(each.n), _shown(each.estimate), _fixed(each.partial_r2), _p(each.p)]
        for id, each in effects.items()
    ]
    note = "mL/kg/min for each unit of the parameter, beyond a natural spline of age for each sex, with HC3 errors."
    return Table(
        titled("Table 2c. Association with peak V̇O₂ per kg", statistics.simulated),
        ["Parameter", "n", "Coefficient (95% CI)", "Partial R²", "p"],
        rows,
        [note, *_reasons(effects)],
    )


def severity_table(statistics: Statistics) -> Table:
    models, known = statistics.severity, "Age, sex" if statistics.columns.both_sexes else "Age"
    rows = [
        [
            f"{known}, peak V̇O₂" if each.base else known,
            parameter_of(each.added).label,
            str(each.n),
            _shown(each.odds_ratio_per_sd, 2),
            _fixed(each.adequacy),
            _fixed(each.chi2),
            _p(each.p),
        ]
        for each in models
    ]
    nothing = "No adequacy where even the full model predicts no better than chance."
    reasons = [(each.added, each.odds_ratio_per_sd.reason or nothing) for each in models if each.adequacy is None]
    note = (
        "Proportional-odds models of healthy < NYHA I < II < III < IV. An adequacy near 1 means that the base model "
        "already holds nearly all that the added parameter tells."
    )
    return Table(
        titled("Table 3. Predicting the NYHA class", statistics.simulated),
        ["Base model", "Added", "n", "Odds ratio for 1 SD (95% CI)", "Adequacy", "χ²(1)", "p"],
        rows,
        [note, *_gathered(reasons, len(statistics.comparisons))],
    )


def _shown(estimate: Estimate, decimals: int | None = None) -> str:
    """Without `decimals`, with enough of them for two digits of the interval's width."""
    if estimate.value is None or estimate.ci95 is None:
        return NO_NUMBER
    width = max(estimate.ci95[1] - estimate.ci95[0], 1e-9)
    return with_interval(estimate.value, estimate.ci95, decimals or max(0, 1 - math.floor(math.log10(width))))


def _fixed(value: float | None) -> str:
    return NO_NUMBER if value is None else number(value, 2)


def _p(p: float | None) -> str:
    if p is None:
        return NO_NUMBER
    return f"< {_SMALLEST_P_SHOWN}" if p < _SMALLEST_P_SHOWN else f"{p:.3f}"


def _reasons(effects: dict[str, Effect]) -> list[str]:
    return _gathered(((id, each.estimate.reason) for id, each in effects.items() if each.estimate.reason), len(effects))


def _gathered(sentences: Iterable[tuple[str, str]], parameters: int) -> list[str]:
    """Each sentence once, after the parameters that it holds for unless that is all of them."""
    labels: dict[str, dict[str, None]] = defaultdict(dict)
    for id, sentence in sentences:
        labels[sentence][parameter_of(id).label] = None
    return [text if len(named) == parameters else f"{listed(list(named))}: {text}" for text, named in labels.items()]
