"""The form that corrects the transitions and chooses how they are fitted."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from dashboard.pages.constant_load.work import StepWork
from dashboard.widgets import fields
from dashboard.widgets.messages import note
from kinetics_core.errors import InputError
from kinetics_core.recording import Recording
from kinetics_core.step.options import COMBINATIONS, ISOLATIONS, StepOptions, onsets_from

_DIRECTIONS = {"found": "Found automatically", "on": "On: the rise", "off": "Off: the recovery"}


def settings_form(work: StepWork, recordings: Sequence[Recording]) -> None:
    options, key = work.options, f"step-{work.token}"

    def number(label: str, value: float | None, placeholder: str) -> tuple[str, str]:
        return fields.number_field(label, value, f"{key}-{label}", placeholder), label

    def choice(label: str, words: Mapping[str, str], value: str) -> Any:
        return st.selectbox(label, list(words), list(words).index(value), words.__getitem__, f"{key}-{label}")

    with st.form(key, border=False):
        typed = [_onsets_field(work, recordings, index) for index in range(len(recordings))]
        with st.container(horizontal=True):
            duration = number("Length of a bout (s)", options.duration, "Found automatically")
            direction = choice("Direction", _DIRECTIONS, options.direction or "found")
            bouts = st.text_input(
                "Transitions to fit",
                ", ".join(map(str, options.bouts or ())),
                key=f"{key}-bouts",
                placeholder="All that are alike",
                help="Their numbers, such as 2, 3.",
                autocomplete="off",
            )
            low = number("Lower load (W)", options.watts and options.watts[0], "From the file")
            high = number("Higher load (W)", options.watts and options.watts[1], "From the file")
        with st.container(horizontal=True):
            combine = choice("Combine bouts", COMBINATIONS, options.combine)
            isolate = choice("Start of phase II", ISOLATIONS, options.isolate)
            drop = number("Fixed time for phase I (s)", options.drop, "20, or 15 from a load")
            fit_to = number("End the fit at (s)", options.fit_to, "The end of the bout")
        if not st.form_submit_button("Fit again", type="primary"):
            return
    length, lower, higher, dropped, end = (fields.typed_number(*each) for each in (duration, low, high, drop, fit_to))
    if (lower is None) != (higher is None):
        raise InputError("One load is missing; enter both, with 0 for rest or unloaded pedalling.")
    onsets = [onsets_from(text) for text in typed]
    work.options = StepOptions(
        duration=length,
        direction=None if direction == "found" else direction,
        bouts=_numbers(bouts),
        combine=combine,
        isolate=isolate,
        drop=dropped,
        watts=None if lower is None or higher is None else (lower, higher),
        fit_to=end,
    )
    for file, times in zip(work.files, onsets, strict=True):
        file.onsets = times
    work.result = None
    st.rerun()


def _onsets_field(work: StepWork, recordings: Sequence[Recording], index: int) -> str:
    label = "Onsets"
    if len(recordings) > 1:
        label = f"Onsets in file {index + 1}"
        note(f"File {index + 1}: {recordings[index].file}")
    used = work.result.analysis.used if work.result else ()
    found = ", ".join(f"{each.time:.0f}" for each in used if each.recording == index)
    return st.text_input(
        label,
        ", ".join(f"{time:.10g}" for time in work.files[index].onsets),
        key=f"step-{work.token}-onsets-{index}",
        placeholder=f"Found: {found}" if found else "Such as 360, 1080, 30:00",
        help="In seconds or as m:ss, on the file's own clock. Leave it empty to have them found.",
        autocomplete="off",
    )


def _numbers(text: str) -> tuple[int, ...] | None:
    words = re.findall(r"[^\s,;]+", text)
    if not all(re.fullmatch(r"[0-9]{1,3}", word) for word in words):
        raise InputError("The transitions to fit can't be read; give their numbers, such as 2, 3.")
    return tuple(map(int, words)) or None
