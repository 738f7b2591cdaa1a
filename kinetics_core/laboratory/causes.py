"""Why a value was withheld, in a few words. The digest of a report keeps only the codes."""

from kinetics_core.parameters import RECOVERY_IDS

_WORDS = {
    "no_recovery": "no recovery was recorded",
    "late_and_short": "V̇O₂ fell late, and the recording was short",
    "recovery_too_slow": "recovery was too slow for the time recorded",
    "not_reached": "V̇O₂ did not fall that far in the time recorded",
    "already_below": "V̇O₂ had already fallen before exercise ended",
    "far_below_peak": "V̇O₂ was far below its peak when recovery began",
    "end_not_recorded": "the end of exercise was not recorded",
    "fall_in_noise": "the fall was lost in the breath noise",
    "peak_in_noise": "the peak was lost in the breath noise",
    "no_steady_stage": "there was no warm-up or steady first stage",
    "no_steady_state": "V̇O₂ had not levelled off in the first load",
    "no_end_of_warmup": "the end of the warm-up was not known",
    "uneven_warmup": "the load changed during the warm-up",
    "short_rest": "too little rest was recorded",
    "after_exercise": "the first load followed earlier exercise",
    "rise_in_noise": "the rise of V̇O₂ was lost in the breath noise",
    "onset_too_slow": "V̇O₂ rose too slowly for the time recorded",
    "no_deficit": "V̇O₂ showed no oxygen deficit",
    "abrupt_change": "V̇O₂ changed too abruptly or noisily",
    "unbounded": "V̇O₂ was too slow or too noisy",
    "stages_hide_lag": "the stages were too few or too uneven",
    "change_of_gait": "the patient changed from walking to running",
    "uneven_ramp": "the load rose unevenly",
    "no_ramp": "the load did not rise steadily",
    "no_lag": "no lag stood out from the breath noise",
    "ramp_estimated": "the start of the ramp was not marked",
    "recovery_estimated": "the end of exercise was not marked",
    "boundary_misfit": "a marker did not fit the load",
    "no_load": "the file had no load",
    "no_watts": "the file had no watts",
    "no_grade": "the file had no grade",
    "too_coarse": "the export was averaged too coarsely",
    "coarse": "the export was averaged",
    "gap": "the recording had a gap",
    "leak": "the mask seemed to leak",
    "excluded_breaths": "the breaths were excluded",
    "oscillation": "ventilation oscillated",
    "impossible_value": "the result was not physiologically possible",
}
OTHER_CAUSE = "another reason, given in the test's report"


def cause_words(id: str, code: str) -> str:
    """A clause for one code, as it bears on one value."""
    if code == "short_phase":
        return "too little recovery was recorded" if id in RECOVERY_IDS else "the first load or the ramp was too short"
    return _WORDS.get(code, OTHER_CAUSE)
