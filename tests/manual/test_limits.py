"""The limits and defaults that the manual quotes are those of the code."""

import pytest

from dashboard import address, watching
from dashboard.pages.settings import backups
from kinetics_core.breaths.phases import LARGEST_MISFIT_S
from kinetics_core.clinical import effort, follow_up, plausibility, safety, same_person
from kinetics_core.clinical.limits import LEAST_BREATHING_RESERVE_L_MIN, LIMITS
from kinetics_core.clinical.question import heart_failure, training
from kinetics_core.clinical.question.surgery import SurgicalLimits
from kinetics_core.clinical.readings.recovery import ACTIVE_RECOVERY_SHARE, CLEAR_FALL_PERCENT, HEAVY_COOL_DOWN_SHARE
from kinetics_core.clinical.standard_values import MVV_PER_FEV1
from kinetics_core.cohort.statistics import matching, mean_scores, regression, severity, study_tables
from kinetics_core.files import size_limits
from kinetics_core.laboratory import advice, figures, own_patients
from kinetics_core.norms import checking
from kinetics_core.norms.gamlss import model
from kinetics_core.ramp import oscillation, prepared, recovery
from kinetics_core.ramp.ranges import MARKER_DOUBT_S
from kinetics_core.ramp.thresholds import first, signals
from kinetics_core.report.cohort.group_charts import FEWEST_FOR_A_VIOLIN
from kinetics_core.report.model import LONGEST_COMMENT, LONGEST_CONCLUSION
from kinetics_core.report.ramp import quality
from kinetics_core.report.ramp.conclusion import MOST_WORDS
from kinetics_core.step.options import COMBINATIONS, ISOLATIONS, METHODS, SHORTEST_BOUT_S, StepOptions
from kinetics_core.store import database, schema
from kinetics_core.store.access import secrets_file
from kinetics_core.store.arrivals import intake, watched_folder
from kinetics_core.store.backups import daily_backup
from kinetics_core.store.reports import withdrawal
from tests.manual.pages import text_of


def edges(id, phrase):
    """`phrase` with the edges of that value's bands, the gravest first."""
    return phrase.format(*(band.edge for band in LIMITS[id].bands))


QUOTED = {
    "reading-a-result.md": [
        f"at most {MOST_WORDS} words",
        f"up to {LONGEST_CONCLUSION} characters, and the comment takes {LONGEST_COMMENT}",
        f"exercise of under {quality.SHORT_EXERCISE_S / 60:g} min",
        f"a recovery of under {quality.SHORT_RECOVERY_S:g} s",
    ],
    "worklist.md": [
        f"a zip of up to {intake.MOST_AT_ONCE}",
        f"off by over {same_person.AGE_BY_BIRTH_YEARS} year from the date of birth",
        f"by over {same_person.AGE_YEARS:g} from another test",
        f"over {same_person.HEIGHT_CM:g} cm, plus {same_person.HEIGHT_CM_A_YEAR:g} cm for each year",
        f"over {same_person.MASS_SHARE:.0%}, plus {same_person.MASS_SHARE_A_YEAR:.0%} for each year",
        f"up to {same_person.MOST_MASS_SHARE:.0%}",
        f"not changed for {watched_folder.QUIET_S} seconds",
        f"over {watched_folder.ASK_ABOVE} files come within {watched_folder.FLOOD_WINDOW_S / 60:g} minutes",
    ],
    "referral-question.md": [
        f"up to {heart_failure.PEAK_ON_BETA_BLOCKER.edge} mL/kg/min on a beta-blocker",
        f"up to {heart_failure.PEAK_WITHOUT.edge} without",
        f"up to {heart_failure.PERCENT_OF_PREDICTED.edge}% of predicted",
        f"under {heart_failure.YOUNG_UNDER_Y} years",
        f"under {heart_failure.PEAK_PER_LEAN_KG.edge} mL per kg of lean mass",
        f"a BMI over {heart_failure.OBESE_OVER_BMI}",
        f"whole ramp over {heart_failure.SLOPE.edge}",
        f"a VT1 under {SurgicalLimits().vt1:g} mL/kg/min and a V̇E/V̇CO₂ at VT1 over {SurgicalLimits().ve_vco2:g}",
        f"or {training.USUAL_LAG_S:.0f} s where",
        f"risen by {training.LEAST_RESERVE_BEATS:g} beats",
        *(
            " | ".join(f"{100 * low:.0f}–{high:.0%}" for low, high in shares.values())
            for shares in (training._OF_RESERVE, training._OF_PEAK_RATE, training._OF_PEAK_WATTS)
        ),
    ],
    "signing.md": [
        f"a reason of up to {withdrawal.LONGEST_REASON} characters",
        f"about every {watching.OUTBOX.every_s} s",
    ],
    "standard-values.md": [
        f"rises by {safety.LOW_RISE_MMHG} mmHg or less",
        "from {m} (men) or {f} mmHg (women)".format(**safety.HIGH_SYSTOLIC_MMHG),
        f"diastolic from {safety.HIGH_DIASTOLIC_MMHG}",
        f"an RER over {effort.HEART_FAILURE_RER}",
        *(f"{rer:.2f} from {age} y" for age, rer in effort._LOWEST_RER_BY_AGE),
        edges("spo2_lowest", "saturation | Under {}%"),
        edges("vo2_peak", "From {2}% of predicted | Moderately reduced under {1}%, severely under {0}%"),
        edges("vt1", "VT1 | From {}% of predicted"),
        edges("ve_vco2_slope", "Up to {1} | Abnormal from {0}"),
        edges("ve_vco2_lowest", "that at VT1 | Under {}"),
        edges("ve_vco2_slope_full", "Under {2} | Abnormal from {1}, markedly from {0}"),
        edges("off_time_12_5", "T12.5 | Under {} s"),
        edges("hr_peak", "heart rate | From {}% of"),
        edges("chronotropic_index", "index | From {:.2f}"),
        edges("hr_recovery_60", "Over {} beats"),
        edges("o2_pulse_peak", "pulse | From {}% of"),
        edges("vo2_work_slope", "Over {} mL/min/W"),
        edges("breathing_reserve", "From {}% and from ") + f"{LEAST_BREATHING_RESERVE_L_MIN:g} L/min",
        edges("pet_co2_rise", "rise | From {} mmHg"),
        f"A 60-s fall under {CLEAR_FALL_PERCENT}%",
        f"the marker {MARKER_DOUBT_S:g} s off",
        f"a cool-down from {HEAVY_COOL_DOWN_SHARE:.0%} of the peak load",
        f"{MVV_PER_FEV1:g} × FEV₁",
        *(f"{follow_up._REAL_CHANGE_FACTOR * share:.0%} for " for share in follow_up._RETEST_VARIATION.values()),
    ],
    "file-formats.md": [
        f"{size_limits.MAX_BYTES / 1e6:g} MB ({size_limits.MAX_UNPACKED_BYTES / 1e6:g} MB unpacked)",
        f"{size_limits.MAX_ROWS:,} rows, {size_limits.MAX_COLUMNS:,} columns, {size_limits.MAX_CELLS:,} cells",
        f"and {size_limits.MAX_TESTS:,} tests",
        f"One test may have {size_limits.MAX_ROWS_OF_A_TEST:,} rows",
        f"{plausibility._TIMES_YOUNG_ADULTS} times that at age {plausibility._YOUNG_ADULT_YEARS:g}",
        f"a mass over {plausibility._MASSES_AGREE_WITHIN:.0%} from",
    ],
    "data-and-privacy.md": [
        f"to format {len(schema.MIGRATIONS)}",
        f"`{database.FILE_NAME}`",
        f"`{database.FOLDER_VARIABLE}`",
        f"the last {daily_backup.KEPT} are kept",
        f"downloads one of up to {backups._LARGEST_DOWNLOAD_BYTES / 1e6:g} MB",
        f"after {secrets_file.USUAL_IDLE_MINUTES} minutes",
    ],
    "several-desks.md": [
        f"https://SERVER:{address.USUAL_PORT}`",
        f"at least {secrets_file.SHORTEST} characters",
        f"{secrets_file.USUAL_IDLE_MINUTES} minutes without",
    ],
    "audit.md": [
        f"at least {advice.OFTEN_SHARE:.0%} of one ergometer's tests, and in {advice.FEWEST_TESTS} or more",
        f"under {figures.SHORTEST_AIM_S / 60:g} or over {figures.LONGEST_AIM_S / 60:g} minutes",
        f"unsigned for over {advice.LATE_SIGNATURE_DAYS} days",
        f"Once {own_patients.FEWEST_OTHERS} other patients",
    ],
    "methods.md": [
        f"over the first {recovery.TAU_WINDOW_S:g} s",
        f"If the two are over {LARGEST_MISFIT_S:g} s apart",
        f"{1 - ACTIVE_RECOVERY_SHARE}/(1 − s)",
        f"over {prepared.TOO_COARSE_S:g} s",
    ],
    "thresholds.md": [
        f"is at least {signals.CLEAR_F:g}. From {signals.STRONG_F:g} it is",
        f"at most {signals.WIDEST_SPREAD:.0%} of its V̇O₂",
        f"an RER of {first.LAST_RER}, or {first.LEAST_RER_RISE} above",
        f"above {first.NEAR_PEAK_SHARE:.0%} of peak V̇O₂",
        f"at least {oscillation.FEWEST_CYCLES} cycles",
        f"{oscillation.SHORTEST_CYCLE_S:g} to {oscillation.LONGEST_CYCLE_S:g} s",
        f"at least {oscillation.LEAST_AMPLITUDE / 1000:g} L/min",
    ],
    "constant-load.md": [
        f"lasts under {SHORTEST_BOUT_S:g} s",
        *(f"`{name}` (default)" for name in (StepOptions().combine, StepOptions().isolate)),
        *(f"`{name}`" for name in (*METHODS, *COMBINATIONS, *ISOLATIONS)),
    ],
    "cohort.md": [
        f"| {study_tables.FEWEST_TO_DESCRIBE} values |",
        f"within {matching.FURTHEST_YEARS:g} years",
        f"{FEWEST_FOR_A_VIOLIN} values for a violin",
        f"given {mean_scores.FEWEST_FOR_OWN_CURVES} healthy people",
        f"| {regression.FEWEST_IN_A_GROUP} in each group",
        f"| {regression.FEWEST_FOR_ASSOCIATION} people",
        f"| {severity.FEWEST_OUTSIDE_LARGEST_CLASS} outside the largest class",
    ],
    "building-a-reference.md": [
        f"With {checking.FEWEST_CONTROLS} or more",
        f"With {model.FEWEST_PEOPLE} or more",
        f"within ±{checking.TOLERATED_SHIFT}",
        f"With {model.FEWEST_FOR_OWN_MODEL} people of each sex",
        f"With {model.FEWEST_FOR_OWN_TREND}, they differ",
    ],
}


@pytest.mark.parametrize("page", QUOTED)
def test_the_page_quotes_the_codes_limits(page):
    assert [words for words in QUOTED[page] if words not in text_of(page)] == []
