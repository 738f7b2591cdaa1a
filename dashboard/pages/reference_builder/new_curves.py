"""New curves from the laboratory's controls, with what is needed to judge them."""

import streamlit as st

from dashboard.pages.reference_builder.choosing import pick_parameter, pick_parameters
from dashboard.pages.reference_builder.saved_references import save_form
from dashboard.widgets import fields
from dashboard.widgets.charts import show_grid
from dashboard.widgets.cohort_state import OpenCohort
from dashboard.widgets.messages import message, note, prose
from dashboard.widgets.progress import progress_bar
from dashboard.widgets.tables import titled_table
from kinetics_core.cohort.controls import STUDIED, Controls, each_parameter
from kinetics_core.cohort.members import parameter_of
from kinetics_core.cohort.result_tables import family_table, share_table
from kinetics_core.norms.building import FittedCurves
from kinetics_core.norms.description import Description
from kinetics_core.norms.gamlss.diagnostics import bootstrap_bands
from kinetics_core.norms.gamlss.families import FAMILIES
from kinetics_core.report.chart import Chart
from kinetics_core.report.cohort.reference_charts import centile_charts, curve_ages, worm_chart, z_by_age_chart

_FAMILY_WORDS = {name: f"{name}: {family.description}" for name, family in FAMILIES.items()}


def fit_and_inspect(opened: OpenCohort, controls: Controls) -> None:
    available = controls.having(opened.cohort.columns)
    usual = controls.having(STUDIED) or available[:1]
    ids = pick_parameters("Parameters to fit", available, usual, f"fit-{opened.key}")
    inspect, distribution, bands = st.columns(3, vertical_alignment="bottom")
    with distribution:
        name = fields.choice(
            "Distribution", _FAMILY_WORDS, opened.setting("family", None), f"family-{opened.key}", "Best by BIC"
        )
    opened.remember("family", name)

    def fit(id: str) -> FittedCurves:
        return opened.kept(("fit", controls, id, name), lambda: controls.fit(id, FAMILIES[name] if name else None))

    def fit_all() -> tuple[list[FittedCurves], list[str]]:
        with progress_bar("Fitting the curves") as progress:
            return each_parameter(ids, fit, progress)

    with st.container():
        fits, failures = opened.kept(("fits", controls, *ids, name), fit_all)
        if failures:
            message("warning", "\n".join(failures))
    if not fits:
        note(None if ids else "Choose at least one parameter.")
        return
    by_id = {each.parameter: each for each in fits}
    with inspect:
        shown = by_id[pick_parameter("Inspect", by_id, "fit-inspect")]
    _inspect(opened, controls, shown, bands.toggle("Show 95% bootstrap bands"))
    st.subheader("Name and save", anchor=False)
    doubts = [f"{_label(each.parameter)}: {text}" for each in fits if each is not shown for text in each.warnings]
    doubts += [text for each in fits if each is not shown for text in controls.doubts(each.parameter)]
    note("The file holds the curves of all the parameters above, and no individual's data.", *doubts)
    save_form(controls, fits, f"fitted-{opened.key}")


def _inspect(opened: OpenCohort, controls: Controls, fitted: FittedCurves, with_bands: bool) -> None:
    simulated = controls.simulated
    reference = fitted.reference(Description(name="Unsaved", simulated=simulated))
    prose(f"{len(fitted.sample)} people, ages {fitted.ages[0]:g} to {fitted.ages[1]:g}. {fitted.model_words}")

    def curves() -> tuple[list[Chart], bool]:
        bands = None
        if with_bands:
            with progress_bar("Fitting to people drawn again at random") as progress:
                bands = bootstrap_bands(fitted.fit, fitted.sample, curve_ages(reference), progress=progress)
        return centile_charts(reference, simulated, fitted.sample, bands), with_bands and bands is None

    with st.container():
        charts, failed = opened.kept(("curves", fitted, with_bands), curves)
        no_bands = "There are no bands: over a tenth of the repeated fits failed. Try a simpler distribution."
        doubts = [*fitted.warnings, *controls.doubts(fitted.parameter), reference.caveat, failed and no_bands]
        if text := "\n".join(doubt for doubt in doubts if doubt):
            message("warning", text)
    show_grid(charts, "curves", 2, 360)
    residuals = opened.kept(
        ("residuals", fitted),
        lambda: [worm_chart(fitted.residuals, simulated), z_by_age_chart(fitted.sample, fitted.residuals, simulated)],
    )
    show_grid(residuals, "residuals", 2, 300)
    note("Good curves give a flat worm within its band, and z-scores that scatter alike at every age.")
    for column, table in zip(st.columns(2, gap="large"), (share_table(fitted), family_table(fitted)), strict=True):
        with column:
            titled_table(table)


def _label(id: str) -> str:
    return parameter_of(id).label
