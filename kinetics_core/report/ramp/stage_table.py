"""The table of rest, VT1 and peak."""

from collections.abc import Mapping

from kinetics_core.analysis import Analysis
from kinetics_core.parameters import PARAMETERS
from kinetics_core.recording import CHANNELS
from kinetics_core.report.wording import say
from kinetics_core.tables import NO_NUMBER, Table
from kinetics_core.text import clock, number

# The rows in their order, with their decimals.
_DECIMALS = {
    "time": 0,
    "work_rate": 0,
    "speed": 1,
    "grade": 1,
    "vo2": 0,
    "vo2_per_kg": 1,
    "rer": 2,
    "ve": 1,
    "breathing_rate": 0,
    "ve_vo2": 1,
    "ve_vco2": 1,
    "pet_co2": 0,
    "heart_rate": 0,
    "o2_pulse": 1,
    "systolic": 0,
    "spo2": 0,
}


def stage_table(analysis: Analysis) -> Table:
    """Without the rows and columns that would be empty."""
    stages, threshold = analysis.stages, say("stages.vt1")
    if analysis.estimates["vt1"].status == "caution":
        threshold = say("verdict.uncertain", verdict=threshold)
    titled = {say("stages.rest"): stages.rest, threshold: stages.vt1, say("stages.peak"): stages.peak}
    columns = {title: _cells(values, analysis) for title, values in titled.items() if values}
    rows = tuple(
        (say(f"stages.row.{name}"), *(cells.get(name, NO_NUMBER) for cells in columns.values()))
        for name in _DECIMALS
        if any(name in cells for cells in columns.values())
    )
    no_rest = [stages.no_rest.fact] if stages.no_rest else []
    carts = [
        say("stages.cart", name=say(f"short_name.{id}"), value=PARAMETERS[id].with_unit(found.cart_vo2))
        for id, found in analysis.measurements.thresholds.by_id.items()
        if found.cart_vo2 is not None
    ]
    return Table(say("stages.title"), (say("stages.measure"), *columns), rows, (say("stages.note"), *carts, *no_rest))


def pressure_words(analysis: Analysis) -> str:
    """As in "140/85 before exercise, 170/90 mmHg at its end", or "" unless both are known."""
    before, last = (_cells(each, analysis).get("systolic") for each in (analysis.stages.rest, analysis.stages.peak))
    return say("protocol.pressure", before=before, last=last) if before and last else ""


def _cells(values: Mapping[str, float], analysis: Analysis) -> dict[str, str]:
    shown = {name: value * CHANNELS[name].scale if name in CHANNELS else value for name, value in values.items()}
    if "vo2" in values and analysis.patient.mass_kg and analysis.estimates["vo2_peak_per_kg"].value:
        shown["vo2_per_kg"] = values["vo2"] / analysis.patient.mass_kg
    cells = {name: number(shown[name], decimals) for name, decimals in _DECIMALS.items() if name in shown}
    exercise = analysis.phases.warmup or analysis.phases.ramp
    if cells.pop("time", None) and exercise:
        cells["time"] = clock(values["time"] - exercise.start)
    if "diastolic" in values:
        cells["systolic"] = f"{cells.get('systolic', NO_NUMBER)}/{number(values['diastolic'])}"
    return cells
