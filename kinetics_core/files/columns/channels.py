"""The channels beside V̇O₂, each checked against what it claims to be."""

import re
from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.columns.candidates import Candidate, Candidates
from kinetics_core.files.columns.fitting_values import fits
from kinetics_core.files.columns.loads import not_watts, with_pedal_speed
from kinetics_core.files.columns.rows import KeptRows
from kinetics_core.files.log import Log, is_many
from kinetics_core.files.measurements import has_digits
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import Cell, column_of, text_of
from kinetics_core.files.vocabulary.headings import gas_condition
from kinetics_core.files.vocabulary.quantities import QUANTITIES, Unit, in_a_sentence
from kinetics_core.reasons import Cause
from kinetics_core.recording import CHANNELS, LOADS, ColumnRead

_MS_PER_MIN = 60_000
# What is read only where the channel that can be calculated from it is missing.
_STAND_INS = {"beat_interval": "heart_rate", "rer": "vco2"}
# That for V̇CO₂ comes first, so that V̇E/V̇CO₂ is the file's own.
_EQUIVALENTS = {"ve_per_vco2": "vco2", "ve_per_vo2": "vo2"}
_EQUIVALENTS_AGREE_WITHIN = 0.04  # as whole numbers near 25, each is up to 2% out
# Values of a report rest on these, so the user is told when one is left out.
_MISSED = ("vco2", "ve", "heart_rate", "breathing_rate", "tidal_volume")
_PRESSURE_PAIR = re.compile(r"([0-9]{2,3}) ?/ ?([0-9]{2,3})")


def read_channels(
    breaths: KeptRows, candidates: Candidates, to_btps: float | None, log: Log
) -> tuple[dict[str, FloatArray], bool]:
    """The channels in the units used inside, and whether V̇E is left in STPD."""
    channels = {"vo2": breaths.vo2} | _first_that_fit(breaths, with_pedal_speed(candidates, breaths), log)
    if "beat_interval" in channels:
        channels["heart_rate"] = _MS_PER_MIN / channels.pop("beat_interval")
        log.notes.append(remarks.RATE_FROM_INTERVAL())
    if "rer" in channels:
        channels["vco2"] = channels.pop("rer") * breaths.vo2
        log.notes.append(remarks.VCO2_FROM_RER())
    ve_header = log.header_of("ve")
    if ve_header is None and "ve" not in log.misfits and candidates["ve_per_vo2"] + candidates["ve_per_vco2"]:
        channels, ve_header = _with_derived_ventilation(channels, breaths, candidates, log)
    if "systolic" not in channels and candidates["blood_pressure"]:
        channels |= _blood_pressure(candidates["blood_pressure"][0], breaths, log)
    in_stpd = gas_condition(ve_header or "") == "stpd"
    if in_stpd and to_btps:
        channels["ve"] = channels["ve"] * to_btps
        log.notes.append(remarks.VE_TO_BTPS(factor=to_btps))
    elif in_stpd:
        log.warnings.append(remarks.VE_IN_STPD())
    return channels, in_stpd and not to_btps


def read_channel(name: str, breaths: KeptRows, candidates: Candidates, log: Log) -> FloatArray | None:
    """One channel from the first column that can be read as it, or None."""
    for candidate in candidates[name]:
        if isinstance(values := _read(name, candidate, breaths, log), np.ndarray):
            return values
    if name == "heart_rate" and (intervals := read_channel("beat_interval", breaths, candidates, log)) is not None:
        return _MS_PER_MIN / intervals
    if name in ("systolic", "diastolic") and candidates["blood_pressure"]:
        return _blood_pressure(candidates["blood_pressure"][0], breaths, log).get(name)
    return None


def _with_derived_ventilation(
    channels: dict[str, FloatArray], breaths: KeptRows, candidates: Candidates, log: Log
) -> tuple[dict[str, FloatArray], str | None]:
    """Adds V̇E as a gas times its ventilatory equivalent, and gives the header of that column."""
    derived = []
    for equivalent, gas in _EQUIVALENTS.items():
        if gas in channels and (ratios := read_channel(equivalent, breaths, candidates, log)) is not None:
            derived.append((ratios * channels[gas], log.header_of(equivalent)))
    if not derived:
        return channels, None
    (ve, header), (other, other_header) = derived[0], derived[-1]
    both = np.isfinite(ve * other)
    if both.any() and np.median(np.abs(ve[both] / other[both] - 1)) > _EQUIVALENTS_AGREE_WITHIN:
        log.warnings.append(remarks.EQUIVALENTS_DIFFER(first=header, second=other_header))
        return channels, None
    log.warnings.append(remarks.VE_FROM_EQUIVALENT(header=header))
    return channels | {"ve": np.where(np.isfinite(ve), ve, other)}, header


def _first_that_fit(breaths: KeptRows, candidates: Candidates, log: Log) -> dict[str, FloatArray]:
    found: dict[str, FloatArray] = {}
    refused: list[tuple[str, str, Cause]] = []
    for meaning in [*(name for name in CHANNELS if name != "vo2"), *_STAND_INS]:
        if _STAND_INS.get(meaning) in found:
            continue
        for candidate in candidates[meaning]:
            outcome = _read(meaning, candidate, breaths, log)
            if isinstance(outcome, np.ndarray):
                found[meaning] = outcome
                break
            if outcome and (candidate.chosen or candidate.unit_given):
                advice = f"choose another column or unit for {in_a_sentence(meaning)}"
                raise InputError(replace(outcome, advice=advice)(header=candidate.header).sentence)
            if outcome:
                refused.append((meaning, candidate.header, outcome))
    _note_refusals(refused, found.keys(), log)
    return found


def _note_refusals(refused: Sequence[tuple[str, str, Cause]], found: Container[str], log: Log) -> None:
    told = {column.header for column in log.columns}
    for meaning, header, refusal in refused:
        if header in told:
            continue
        told.add(header)
        if refusal == remarks.VALUES_MISFIT and meaning in _MISSED and meaning not in found:
            log.misfits.setdefault(meaning, header)
        else:
            log.notes.append(refusal(header=header))


def _read(meaning: str, candidate: Candidate, breaths: KeptRows, log: Log) -> FloatArray | Cause | None:
    """The values, or why they were refused, or None for a column that the cart left empty."""
    quantity = QUANTITIES[meaning]
    values = _numbers(candidate, breaths, log)
    if not (np.abs(values) > 0).any():
        return None
    if candidate.foreign_unit:
        return remarks.FOREIGN_UNIT
    units = _units_to_try(meaning, candidate)
    unit = next((unit for unit in units if fits(meaning, values * unit.factor, breaths.vo2)), None)
    if unit is None:
        return remarks.VALUES_MISFIT
    values = values * unit.factor
    values[(values < quantity.limits[0]) | (values > quantity.limits[1])] = np.nan
    if not (np.abs(values) > 0).any():
        return remarks.VALUES_MISFIT
    if meaning == "work_rate" and not candidate.chosen and (doubt := not_watts(values, candidate, breaths)):
        return doubt
    _note_column(meaning, candidate, unit, log)
    return values


def _numbers(candidate: Candidate, breaths: KeptRows, log: Log) -> FloatArray:
    cells = column_of(breaths.rows, candidate.column.index)
    values = numbers_of(cells)
    unread = [cells[row] for row in np.isnan(values).nonzero()[0].tolist()]
    unreadable = sum(has_digits(cell) for cell in unread if cell != "")
    if is_many(unreadable, len(cells)) and not candidate.foreign_unit:
        log.warnings.append(remarks.UNREADABLE_CELLS(cells=unreadable, header=candidate.header))
    return values


def _units_to_try(meaning: str, candidate: Candidate) -> tuple[Unit, ...]:
    """Only units that lie far apart can be told from the values, against what the heading says."""
    every = QUANTITIES[meaning].units
    if candidate.unit is None:
        return every[:1] if meaning == "work_rate" else every
    if candidate.unit_given or meaning in LOADS:
        return (candidate.unit,)
    return (candidate.unit, *every)


def _note_column(meaning: str, candidate: Candidate, unit: Unit, log: Log) -> None:
    header, note = candidate.header, ""
    if unit != candidate.unit and len(QUANTITIES[meaning].units) > 1 and meaning != "work_rate":
        note = "unit taken from the values"
    if candidate.unit not in (None, unit):
        log.warnings.append(remarks.OTHER_UNIT(header=header, unit=unit.name))
    if meaning == "speed" and candidate.unit is None:
        note = "unit assumed"
        log.warnings.append(remarks.SPEED_UNIT_ASSUMED(header=header, unit=unit.name))
    log.columns.append(ColumnRead(header, meaning, unit.name, note))


def _blood_pressure(candidate: Candidate, breaths: KeptRows, log: Log) -> dict[str, FloatArray]:
    """Both pressures from cells such as 120/80."""
    pairs = np.array([_pressures(cell) for cell in column_of(breaths.rows, candidate.column.index)])
    if not np.isfinite(pairs).any():
        return {}
    log.columns.append(ColumnRead(candidate.header, "blood_pressure", "mmHg"))
    return {"systolic": pairs[:, 0], "diastolic": pairs[:, 1]}


def _pressures(cell: Cell) -> tuple[float, float]:
    found = _PRESSURE_PAIR.fullmatch(text_of(cell))
    if found and QUANTITIES["diastolic"].limits[0] <= int(found[2]) < int(found[1]) <= QUANTITIES["systolic"].limits[1]:
        return float(found[1]), float(found[2])
    return np.nan, np.nan
