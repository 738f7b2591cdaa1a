"""The two kinds of curves that a reference file can hold, to JSON and back."""

from typing import Any

import numpy as np

from kinetics_core.norms.gamlss.curves import Coefficients, GamlssCurves, Scale
from kinetics_core.norms.gamlss.families import FAMILIES, PREDICTORS
from kinetics_core.norms.reference import Reference
from kinetics_core.norms.reference_fields import Fields, damaged
from kinetics_core.norms.tabulated import TabulatedCurves, tabulate
from kinetics_core.patient import SEXES, Sex

_ANY_SEX = "any"


def curves_as_json(reference: Reference) -> dict[str, Any]:
    curves = reference.curves
    if isinstance(curves, GamlssCurves):
        return {
            "kind": "gamlss",
            "family": curves.family.name,
            "sign": curves.scale.sign,
            "shift": float(curves.scale.shift),
            "ages": [float(age) for age in curves.ages],
            "by_sex": {
                sex or _ANY_SEX: dict(zip(PREDICTORS, map(list, terms), strict=False))
                for sex, terms in curves.coefficients.items()
            },
        }
    table = curves if isinstance(curves, TabulatedCurves) else tabulate(reference)
    return {
        "kind": "table",
        "ages": table.ages.tolist(),
        "z": table.z_scores.tolist(),
        "by_sex": {sex or _ANY_SEX: values.tolist() for sex, values in table.values.items()},
    }


def curves_from_json(
    fields: Fields, ages: tuple[float, float], sexes: tuple[Sex, ...]
) -> GamlssCurves | TabulatedCurves:
    covered = fields.rising("ages")
    if covered[0] > ages[0] or covered[-1] < ages[1]:
        raise damaged("the curves don't cover the stated ages")
    keys = set(fields.part("by_sex").content)
    if keys != set(sexes) and (keys != {_ANY_SEX} or set(sexes) != set(SEXES)):
        raise damaged("the curves don't match the stated sexes")
    held: tuple[Sex | None, ...] = (None,) if _ANY_SEX in keys else sexes
    return _gamlss(fields, held) if fields.choice("kind", ("gamlss", "table")) == "gamlss" else _table(fields, held)


def _gamlss(fields: Fields, sexes: tuple[Sex | None, ...]) -> GamlssCurves:
    family = FAMILIES[fields.choice("family", FAMILIES)]
    coefficients = {sex: _terms(fields.part("by_sex").part(sex or _ANY_SEX), family.size) for sex in sexes}
    ages = fields.rising("ages")
    scale = Scale(fields.choice("sign", (1, -1)), fields.number("shift"))
    curves = GamlssCurves(family, (float(ages[0]), float(ages[-1])), coefficients, scale)
    if not curves.least_gap() > 0:
        raise damaged("its centiles cross or have no value")
    return curves


def _terms(fields: Fields, count: int) -> Coefficients:
    terms = tuple(tuple(fields.array(name, 1).tolist()) for name in PREDICTORS[:count])
    if len(fields.content) != count or any(len(term) == 3 or len(term) > 200 for term in terms):
        raise damaged("the curves don't match their distribution")
    return terms


def _table(fields: Fields, sexes: tuple[Sex | None, ...]) -> TabulatedCurves:
    ages, z = fields.rising("ages"), fields.rising("z")
    values = {sex: fields.part("by_sex").array(sex or _ANY_SEX, 2) for sex in sexes}
    if any(table.shape != (len(ages), len(z)) for table in values.values()):
        raise damaged("its table is incomplete")
    if any(np.any(np.diff(table) <= 0) for table in values.values()):
        raise damaged("its centiles cross or have no value")
    return TabulatedCurves(ages, z, values)
