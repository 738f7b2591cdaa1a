"""The tables of a constant-load report. A cell refers to a note by its number in brackets."""

from collections.abc import Sequence

from kinetics_core.estimate import Estimate
from kinetics_core.report.step.findings import said
from kinetics_core.report.step.model import Said
from kinetics_core.step.fit import NOISE_ORDERS, StepFit
from kinetics_core.step.fitted_values import PARAMETERS
from kinetics_core.step.options import COMBINATIONS, ISOLATIONS, METHODS
from kinetics_core.step.same_breaths import on_same_breaths
from kinetics_core.step.step_analysis import StepAnalysis
from kinetics_core.tables import NO_NUMBER, Table
from kinetics_core.text import clock, counted, number

_SOURCE_WORDS = {"user": "entered", "marker": "marker", "work_rate": "load", "estimated": "estimated from V̇O₂"}
ERROR_TITLE = "Error (mL/min)"
ERROR_NOTE = (
    "The root-mean-square distance of a method's curve from the raw breaths, taken on the same breaths for every "
    "method. Most of it is breath noise, and a model with more parameters always comes a little closer. A clearly "
    "larger error shows a poor model; the smallest does not show whose τ is right."
)
_COMPARED = ("tau", "delay", "mrt", "amplitude", "gain")
_SHORT_TITLES = {"tau": "τ (s), 95% interval", "mrt": "MRT (s)"}


class _Notes:
    """The footnotes of one table."""

    def __init__(self) -> None:
        self._texts: list[Said] = []

    def mark(self, estimate: Estimate) -> str:
        """Each reason is one note, since methods share most of them."""
        lead = "" if estimate.value is None else "Caution: "
        texts = [said(reason, lead=lead) for reason in estimate.reasons]
        self._texts += [text for text in texts if text not in self._texts]
        numbers = sorted(self._texts.index(text) + 1 for text in texts)
        return f" [{','.join(map(str, numbers))}]" if numbers else ""

    def cell(self, id: str, estimate: Estimate, *, interval: bool = False) -> str:
        parameter = PARAMETERS[id]
        if estimate.value is None:
            return NO_NUMBER + self.mark(estimate)
        limits = f" ({parameter.interval(estimate.ci95)})" if interval and estimate.ci95 else ""
        return parameter.number(estimate.value) + limits + self.mark(estimate)

    def table(self, title: str, header: Sequence[str], rows: Sequence[Sequence[str]], *more: str) -> Table:
        numbered = list(enumerate(self._texts, start=1))
        on_screen = [f"[{place}] {text.on_screen}" for place, text in numbered]
        printed = [f"[{place}] {text.fact}" for place, text in numbered]
        return Table(title, header, rows, [*on_screen, *more], [*printed, *more])


def values_table(title: str, fit: StepFit, ids: Sequence[str]) -> Table:
    notes, rows = _Notes(), []
    for id in ids:
        if (estimate := fit.estimates.get(id)) is not None:
            parameter = PARAMETERS[id]
            value = NO_NUMBER if estimate.value is None else parameter.with_unit(estimate.value)
            rows.append([parameter.label, value + notes.mark(estimate), parameter.interval(estimate.ci95)])
    return notes.table(title, ["Measure", "Value", "95% interval"], rows)


def methods_table(analysis: StepAnalysis) -> Table:
    """A column that no method can fill is left out; the leading result gives its reason."""
    title, fits, notes = "The methods side by side", analysis.fits, _Notes()
    ids = [id for id in _COMPARED if id == "tau" or any(fit.estimates[id].value is not None for fit in fits.values())]
    header = ["Method", *(_SHORT_TITLES.get(id, PARAMETERS[id].axis_title) for id in ids)]
    rows = [
        [method_label(name, fit), *(notes.cell(id, fit.estimates[id], interval=id == "tau") for id in ids)]
        for name, fit in fits.items()
    ]
    compared = on_same_breaths(analysis)
    if compared is None or len(compared.errors) < 2:
        return notes.table(title, header, rows)
    for name, row in zip(fits, rows, strict=True):
        row.append(number(compared.errors[name]) if name in compared.errors else NO_NUMBER)
    start, stop = compared.window
    basis = f"Each error is taken on the same {compared.breaths} breaths, from {start:.0f} to {stop:.0f} s."
    return notes.table(title, [*header, ERROR_TITLE], rows, basis)


def method_label(name: str, fit: StepFit) -> str:
    if name == "select_order" and fit.order_choice is not None:
        return f"{METHODS[name]}: {'one' if fit.order == 1 else 'two'}"
    return METHODS[name] + (", whole test" if fit.whole_test else "")


def strategies_table(taus: dict[str, Estimate]) -> Table:
    notes = _Notes()
    rows = [[label, notes.cell("tau", tau, interval=True)] for label, tau in taus.items()]
    return notes.table("Strategies", ["Strategy", "τ (s), 95% interval"], rows)


def order_table(analysis: StepAnalysis) -> Table | None:
    choice = next((fit.order_choice for fit in analysis.fits.values() if fit.order_choice), None)
    if choice is None:
        return None
    picks = {name: counted(order, "component") for name, order in choice.orders.items()}
    criteria = (
        ("BIC", "bic", choice.bic),
        ("AIC", "aic", choice.aic),
        (f"φβ, β = {choice.beta:.2f}", "phi_beta", choice.phi_beta),
    )
    rows = [[label, number(two - one, 1, signed=True), picks[name]] for label, name, (one, two) in criteria]
    p_value = "p < 0.001" if choice.f_p_value < 0.001 else f"p = {choice.f_p_value:.3f}"
    return Table(
        "One component or two", ["Criterion", "Two against one", "Picks"], [*rows, ["F test", p_value, picks["f_test"]]]
    )


def noise_model_table(analysis: StepAnalysis) -> Table | None:
    fit = analysis.fits.get("box_jenkins")
    if fit is None or not fit.noise_orders:
        return None
    rows = [
        [
            f"[{each.ar} {each.ma}]" + (", used" if (each.ar, each.ma) == NOISE_ORDERS else ""),
            number(each.yic, 2),
            number(each.nrmse, 2),
        ]
        for each in fit.noise_orders
    ]
    return Table(
        "Noise models", ["Noise model [AR MA]", "YIC (lower is better)", "One-step error (% of amplitude)"], rows
    )


def transitions_table(analysis: StepAnalysis, files: Sequence[str]) -> Table:
    header = ["No.", "Start", "Found from", "Length", "Load", "Fitted"]
    rows = [
        [
            str(place),
            f"{clock(each.time)} ({number(each.time)} s)",
            _SOURCE_WORDS[each.source],
            f"{each.duration:.0f} s",
            f"{each.watts[0]:.0f} to {each.watts[1]:.0f} W" if each.watts else "unknown",
            f"No. {each.left_out.fact}" if each.left_out else "Yes",
        ]
        for place, each in enumerate(analysis.transitions, start=1)
    ]
    if len(analysis.recordings) > 1:
        header.insert(1, "File")
        for row, each in zip(rows, analysis.transitions, strict=True):
            row.insert(1, files[each.recording])
    return Table("Transitions", header, rows)


def procedure(analysis: StepAnalysis) -> str:
    """What was done, in enough detail for a methods section."""
    prepared, options, fit = analysis.prepared, analysis.options, analysis.fits[analysis.leading]
    if prepared is None or fit.whole_test:
        return "The whole test was smoothed to 1 s and fitted against its load. Intervals rest on the breaths."
    dropped = len(prepared.outliers.time)
    parts = [
        f"{dropped} of {len(prepared.time) + dropped} breaths lay outside the 99.7% prediction band and were dropped"
    ]
    if analysis.leading == "phase2" and len(fit.time):
        rule = "" if options.isolate == "time" else f" ({ISOLATIONS[options.isolate]})"
        parts += [f"Bouts: {COMBINATIONS[options.combine].lower()}", f"Phase II starts at {fit.time[0]:.0f} s{rule}"]
    parts += [f"The fit ends at {prepared.end:.0f} s", "Intervals rest on the breaths and allow for their correlation"]
    return ". ".join(parts) + "."
