"""The limits that the pages on the audit and on research quote are those of the code."""

from pathlib import Path

import pytest

from kinetics_core.cohort.statistics.mean_scores import FEWEST_FOR_OWN_CURVES
from kinetics_core.cohort.statistics.study_tables import FEWEST_TO_DESCRIBE
from kinetics_core.laboratory.advice import FEWEST_TESTS, LATE_SIGNATURE_DAYS, OFTEN_SHARE
from kinetics_core.laboratory.figures import LONGEST_AIM_S, SHORTEST_AIM_S
from kinetics_core.laboratory.own_patients import FEWEST_OTHERS
from kinetics_core.norms.checking import FEWEST_CONTROLS, TOLERATED_SHIFT
from kinetics_core.norms.gamlss.model import FEWEST_PEOPLE
from kinetics_core.report.cohort.group_charts import FEWEST_FOR_A_VIOLIN
from kinetics_core.step.options import COMBINATIONS, ISOLATIONS, METHODS, SHORTEST_BOUT_S, StepOptions

QUOTED = {
    "audit.md": [
        f"at least {OFTEN_SHARE:.0%} of one ergometer's tests, and in {FEWEST_TESTS} or more",
        f"under {SHORTEST_AIM_S / 60:g} or over {LONGEST_AIM_S / 60:g} minutes",
        f"unsigned for over {LATE_SIGNATURE_DAYS} days",
        f"Once {FEWEST_OTHERS} other patients",
    ],
    "cohort.md": [
        f"| {FEWEST_TO_DESCRIBE} values |",
        f"{FEWEST_FOR_A_VIOLIN} values for a violin",
        f"given {FEWEST_FOR_OWN_CURVES} healthy people",
    ],
    "building-a-reference.md": [f"| {FEWEST_CONTROLS} or more", f"| {FEWEST_PEOPLE} or more", f"±{TOLERATED_SHIFT}"],
    "constant-load.md": [
        f"lasts under {SHORTEST_BOUT_S:g} s",
        *(f"`{name}` (default)" for name in (StepOptions().combine, StepOptions().isolate)),
        *(f"`{name}`" for name in (*METHODS, *COMBINATIONS, *ISOLATIONS)),
    ],
}


@pytest.mark.parametrize("page", QUOTED)
def test_the_page_quotes_the_codes_limits(page):
    text = next((Path(__file__).parents[2] / "docs").rglob(page)).read_text(encoding="utf-8")
    assert [words for words in QUOTED[page] if words not in text] == []
