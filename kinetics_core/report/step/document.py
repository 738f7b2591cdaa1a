"""The unrounded numbers of a constant-load report, with the keys that its JSON has."""

from dataclasses import asdict
from typing import Any

from kinetics_core.report.step.findings import detectable_change
from kinetics_core.step.fit import StepFit
from kinetics_core.step.fitted_values import PARAMETERS
from kinetics_core.step.same_breaths import on_same_breaths
from kinetics_core.step.step_analysis import StepAnalysis

# No norms apply here, but a parameter has the same keys as in a ramp test.
_UNSCORED = dict.fromkeys(("z", "percentile", "reference"))


def numbers_of(analysis: StepAnalysis, files: list[str]) -> dict[str, Any]:
    own, published = detectable_change(analysis)
    prepared, compared = analysis.prepared, on_same_breaths(analysis)
    errors = compared.errors if compared else {}
    return {
        "schema": 1,
        "files": files,
        "simulated": analysis.simulated,
        "transitions": [
            {
                "file": files[each.recording],
                "onset_s": float(each.time),
                "direction": each.direction,
                "source": each.source,
                "duration_s": float(each.duration),
                "watts": each.watts and list(each.watts),
                "used": each.left_out is None,
                "reason": each.left_out and each.left_out.sentence,
                "reason_codes": [each.left_out.code] if each.left_out else [],
            }
            for each in analysis.transitions
        ],
        "options": _fields(analysis.options),
        "outliers": None if prepared is None else len(prepared.outliers.time),
        "leading": analysis.leading,
        "fits": {name: _fit_json(fit, errors.get(name)) for name, fit in analysis.fits.items()},
        "same_breaths": compared and {"count": compared.breaths, "window_s": list(compared.window)},
        "detectable_change_s": {"this_test": own, "benson_2017": published},
    }


def _fields(instance: Any) -> dict[str, Any]:
    """A dataclass as JSON holds it, with lists for its tuples."""
    return {key: list(value) if isinstance(value, tuple) else value for key, value in asdict(instance).items()}


def _fit_json(fit: StepFit, breath_error: float | None) -> dict[str, Any]:
    document: dict[str, Any] = {
        "order": fit.order,
        "rss": fit.rss,
        "points": len(fit.time),
        "window_s": [float(fit.time[0]), float(fit.time[-1])] if len(fit.time) else None,
        "same_breaths_rmse_ml_min": breath_error,
        "nrmse_percent": fit.nrmse,
        "autocorrelation": fit.autocorrelation,
        "parameters": {
            id: each.as_json(fit.estimates[id]) | _UNSCORED for id, each in PARAMETERS.items() if id in fit.estimates
        },
    }
    if fit.order_choice is not None:
        document["order_selection"] = {**_fields(fit.order_choice), "orders": fit.order_choice.orders}
    if fit.noise_orders:
        document["noise_models"] = [asdict(each) for each in fit.noise_orders]
    return document
