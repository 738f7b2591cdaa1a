"""V̇O₂ against V̇CO₂, RER, ventilation and V̇O₂ per kilogram."""

from collections.abc import Mapping

import numpy as np

from kinetics_core.arrays import FloatArray
from kinetics_core.errors import InputError
from kinetics_core.files import remarks
from kinetics_core.files.checks.block_medians import FEWEST_ROWS_TO_CHECK, distance_from_one, in_blocks
from kinetics_core.files.columns import Candidates, KeptRows, power_of_vo2, read_channel
from kinetics_core.files.log import Log
from kinetics_core.files.numbers import numbers_of
from kinetics_core.files.sheet import column_of, key_of
from kinetics_core.files.vocabulary.quantities import LABELS, in_a_sentence
from kinetics_core.patient import LIMITS
from kinetics_core.reasons import Cause, Reason
from kinetics_core.text import listed

GAS_MISFIT = Cause("gases_disagree", "“{header}” and V̇O₂ can't both be right", remarks.CHECK_COLUMNS)
RER_DIFFERS = Cause("rer_disagrees", "V̇CO₂ divided by V̇O₂ is not the RER that the file states", remarks.CHECK_COLUMNS)
RER_FALLS = Cause(
    "rer_falls",
    "RER falls from {middle:.2f} to {peak:.2f} as the exercise gets harder, as if V̇O₂ and V̇CO₂ had changed places",
    "check the columns and the calibration",
)
PER_KG_DIFFERS = Cause(
    "per_kg_disagrees", "V̇O₂ is not the file's V̇O₂ per kilogram times any one body mass", remarks.CHECK_COLUMNS
)
_SAME_WITHIN = 0.08  # two ways to the same value differ by rounding alone
_PER_KG_WITHIN = 0.12  # it is often given in whole numbers, which are a tenth out at rest
_SMOOTHED_ROWS = 9  # about half a minute of breaths
_NEXT_TO_NOTHING = 1e-6
_SHALLOWER_BREATHS = -0.15  # tidal volume as a power of V̇O₂
_VENTILATION_WITHIN = 0.3  # STPD and BTPS lie 21% apart at sea level
# With the other gas in these ranges beside it, V̇O₂ is sound.
_USUAL_BESIDE_VO2 = {"vco2": (0.7, 1.35), "ve": (20.0, 60.0)}
# RER is under 1 in moderate exercise, and rises from there.
_MODERATE_SHARES, _HARD_SHARE = (0.3, 0.6), 0.85  # of the rise in V̇O₂
_HIGHEST_MODERATE_RER, _LARGEST_FALL_IN_RER = 1.05, 0.1


def without_wrong_ventilation(channels: Mapping[str, FloatArray], log: Log) -> Mapping[str, FloatArray]:
    """V̇E is tidal volume times breathing rate, and breaths get deeper with exercise. Any of them may be at fault."""
    if "ve" not in channels or "breathing_rate" not in channels:
        return channels
    volume = channels["ve"] / channels["breathing_rate"]
    if "tidal_volume" in channels:
        wrong = distance_from_one(volume / channels["tidal_volume"]) > _VENTILATION_WITHIN
    else:
        known = np.isfinite(volume)
        wrong = power_of_vo2(volume[known], channels["vo2"][known]) < _SHALLOWER_BREATHS
    if not wrong:
        return channels
    doubted = [name for name in ("ve", "tidal_volume", "breathing_rate") if name in channels]
    doubted += ["ve_per_vo2", "ve_per_vco2"]
    headers = listed([f"“{header}”" for name in doubted if (header := log.header_of(name))])
    log.warnings.append(remarks.VENTILATION_LEFT_OUT(headers=headers))
    log.columns = [column for column in log.columns if column.meaning not in doubted]
    return {name: values for name, values in channels.items() if name not in doubted}


def misfit_contradiction(channels: Mapping[str, FloatArray], log: Log) -> Reason | None:
    """A gas that doesn't fit V̇O₂ is left out, if the other gas shows that V̇O₂ is right."""
    gases = [log.misfits[name] for name in _USUAL_BESIDE_VO2 if name in log.misfits]
    if len(gases) == 2:
        raise InputError(
            f"“{log.header_of('vo2')}” fits neither “{gases[0]}” nor “{gases[1]}”, so the columns are shifted or a "
            "unit is wrong; export the test again, or choose the columns and their units."
        )
    vo2_is_sound = not gases or any(
        log.header_of(name) and least <= np.nanmedian(channels[name] / channels["vo2"]) <= most
        for name, (least, most) in _USUAL_BESIDE_VO2.items()
    )
    log.warnings += [
        remarks.CHANNEL_LEFT_OUT(header=header, quantity=in_a_sentence(name))
        for name, header in log.misfits.items()
        if vo2_is_sound or header not in gases
    ]
    return GAS_MISFIT(header=gases[0]) if not vo2_is_sound else None


def check_empty_gases(candidates: Candidates, lacks_per_kg: bool, log: Log) -> None:
    """A cart always measures V̇CO₂ and V̇E, so a heading with nothing under it suggests that the columns slipped.

    `lacks_per_kg` says that the file gives no V̇O₂ per kilogram although it states a mass.
    """
    for name in [*_USUAL_BESIDE_VO2, "vo2_per_kg"] if lacks_per_kg else _USUAL_BESIDE_VO2:
        if candidates[name] and not log.header_of(name) and name not in log.misfits:
            header = candidates[name][0].header
            log.warnings.append(remarks.EMPTY_GAS(header=header, quantity=LABELS[name]))


def rer_contradiction(
    channels: Mapping[str, FloatArray], breaths: KeptRows, candidates: Candidates, log: Log
) -> Reason | None:
    if not log.header_of("vco2"):
        return None
    ratio = channels["vco2"] / breaths.vo2
    stated = _stated_rer(breaths, candidates)
    if stated is None:
        return _falling_rer(ratio, breaths.vo2)
    distance = distance_from_one(ratio / stated)
    if distance <= _SAME_WITHIN:
        return None
    if distance_from_one(ratio * stated) <= distance / 4:
        raise InputError(
            f"By the file's RER, “{log.header_of('vo2')}” and “{log.header_of('vco2')}” have changed places; "
            "export the test again, or choose the columns."
        )
    return RER_DIFFERS()


def _stated_rer(breaths: KeptRows, candidates: Candidates) -> FloatArray | None:
    """Whatever stands under the heading, since that may show a shift. A bare R counts only if it can be RER."""
    fitting = read_channel("rer", breaths, candidates, Log())
    named = [each for each in candidates["rer"] if len(key_of(each.column.name)) > 1 and not each.foreign_unit]
    if fitting is not None or not named:
        return fitting
    values = numbers_of(column_of(breaths.rows, named[0].column.index))
    positive = values > _NEXT_TO_NOTHING
    if not positive.any():
        return None
    power_of_ten = 10 ** np.round(np.log10(float(np.median(values[positive]))))  # some write it in per cent
    return np.where(positive, values / power_of_ten, np.nan)


def _falling_rer(rer: FloatArray, vo2: FloatArray) -> Reason | None:
    """On the way up to the first hard exercise, since RER is high in any recovery."""
    if len(vo2) < FEWEST_ROWS_TO_CHECK:
        return None
    window = np.ones(_SMOOTHED_ROWS) / _SMOOTHED_ROWS
    level = np.convolve(np.pad(vo2, _SMOOTHED_ROWS // 2, mode="edge"), window, mode="valid")
    low, high = np.percentile(level, (2, 98)).tolist()
    if high < 2 * low:
        return None
    share = (level - low) / (high - low)
    hard = share >= _HARD_SHARE
    moderate = (share >= _MODERATE_SHARES[0]) & (share <= _MODERATE_SHARES[1]) & (np.cumsum(hard) == 0)
    moderate, hard = moderate & np.isfinite(rer), hard & np.isfinite(rer)
    if min(moderate.sum(), hard.sum()) < FEWEST_ROWS_TO_CHECK / 3:
        return None
    middle, peak = float(np.median(rer[moderate])), float(np.median(rer[hard]))
    falls = middle > _HIGHEST_MODERATE_RER and peak < min(middle - _LARGEST_FALL_IN_RER, 1)
    return RER_FALLS(middle=middle, peak=peak) if falls else None


def masses_implied(breaths: KeptRows, candidates: Candidates) -> FloatArray:
    """V̇O₂ divided by the file's V̇O₂ per kilogram, in each part of the test."""
    columns = [candidate.column for candidate in candidates["vo2_per_kg"] if not candidate.foreign_unit]
    if not columns:
        return np.empty(0)
    per_kg = numbers_of(column_of(breaths.rows, columns[0].index))
    return in_blocks(breaths.vo2 / np.where(per_kg > _NEXT_TO_NOTHING, per_kg, np.nan))


def per_kg_contradiction(masses: FloatArray) -> Reason | None:
    if not len(masses):
        return None
    mass = float(np.median(masses))
    _, lightest, heaviest, _ = LIMITS["mass_kg"]
    varies = np.mean(np.abs(masses / mass - 1) > _PER_KG_WITHIN) >= 1 / 3
    return PER_KG_DIFFERS() if varies or not lightest <= mass <= heaviest else None
