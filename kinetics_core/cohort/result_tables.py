"""The tables of the reference builder."""

from collections.abc import Sequence

from kinetics_core.cohort.members import parameter_of
from kinetics_core.norms.building import FittedCurves
from kinetics_core.norms.checking import ReferenceCheck
from kinetics_core.norms.gamlss.diagnostics import shares_below
from kinetics_core.tables import NO_NUMBER, Table
from kinetics_core.text import number


def titled(title: str, simulated: bool) -> str:
    return f"{title} (simulated people)" if simulated else title


def with_interval(value: float, ci95: tuple[float, float], decimals: int) -> str:
    return f"{number(value, decimals)} ({number(ci95[0], decimals)} to {number(ci95[1], decimals)})"


def check_table(checks: Sequence[ReferenceCheck], simulated: bool) -> Table:
    rows = [
        [
            parameter_of(check.parameter).label,
            f"{check.original.name} ({check.original.grade_word})",
            str(len(check.z)),
            with_interval(check.mean, check.mean_ci95, 2),
            with_interval(check.sd, check.sd_ci95, 2),
            check.summary,
        ]
        for check in checks
    ]
    header = ["Parameter", "Reference", "n", "Mean z (95% CI)", "SD of z (95% CI)", "Result"]
    note = "A reference that fits gives healthy people a mean z of 0 and an SD of 1."
    return Table(titled("The references against your controls", simulated), header, rows, [note])


def family_table(fitted: FittedCurves) -> Table:
    rows = []
    for name, fit in fitted.fits.items():
        if fit is None:
            rows.append([name, NO_NUMBER, NO_NUMBER, "did not converge"])
        else:
            result = "chosen" if fit is fitted.fit else "higher BIC"
            rows.append([name, number(fit.bic, 1), number(fit.freedom, 1), result])
    return Table("Distributions tried", ["Distribution", "BIC", "Degrees of freedom", "Result"], rows)


def share_table(fitted: FittedCurves) -> Table:
    rows = [
        [
            f"P{share.centile}",
            f"{share.observed:.1f}%",
            f"{share.expected[0]:.1f} to {share.expected[1]:.1f}%",
            "as expected" if share.as_expected else "off",
        ]
        for share in shares_below(fitted.residuals)
    ]
    return Table("People under each curve", ["Curve", "Under it", "Chance allows", "Result"], rows)
