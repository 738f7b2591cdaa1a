import json
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kinetics_core.cohort.members import Cohort, Member
from kinetics_core.cohort.statistics.study import cohort_statistics
from kinetics_core.cohort.statistics.study_tables import group_table, statistics_json, study_tables
from kinetics_core.estimate import Estimate
from kinetics_core.norms.friend import friend_reference
from kinetics_core.report.chart import Area
from kinetics_core.report.cohort.group_charts import violin_chart
from kinetics_core.tables import NO_NUMBER, tables_csv
from kinetics_core.text import number


def member(age, nyha, sex="m", **values):
    estimates = {id: Estimate.of(value) for id, value in values.items() if value is not None}
    group = "patient" if nyha else "healthy"
    return Member(label="", age=age, sex=sex, group=group, nyha=nyha, estimates=estimates, simulated=True)


def test_table_1_and_the_violins_describe_each_group():
    healthy = [member(50 + at, None, tau_off=40 + at) for at in range(30)]
    patients = [member(60, 2, tau_off=tau) for tau in (90, 100, 110, None)] + [member(70, 3, tau_off=200)]
    statistics = cohort_statistics(Cohort((*healthy, *patients)))
    table = group_table(statistics)
    assert table.title.endswith("(simulated people)")
    assert table.header == ["Measure", "Healthy", "Matched controls", "NYHA II", "NYHA III"]
    assert table.rows[0] == ["People", "30", "10", "4", "1"]
    assert table.rows[-1][3:] == ["100 ± 10 (3)", NO_NUMBER]
    assert "missing for 20% of the patients" in statistics.notes[0]
    chart = violin_chart(statistics, "tau_off")
    assert [label for _, label in chart.x.ticks] == ["Controls\nn = 10", "NYHA II\nn = 3", "NYHA III\nn = 1"]
    assert chart.simulated
    assert sum(isinstance(layer, Area) for layer in chart.layers) == 1


def two_groups(healthy, id, mean):
    rng = np.random.default_rng(0)
    ages = rng.uniform(30, 80, healthy + 15)
    return [member(age, 2 if at < 15 else None, **{id: rng.normal(mean, 2)}) for at, age in enumerate(ages)]


def table_2b(members, references=()):
    return study_tables(cohort_statistics(Cohort(tuple(members)), references=references))[2]


@pytest.mark.parametrize(
    ("healthy", "id", "words"),
    [
        (100, "off_reduction_60", "Scored against Derived from Wagner 2021"),
        (100, "off_time_12_5", "Scored against this cohort's healthy"),
        (99, "off_time_12_5", "There is no reference"),
    ],
)
def test_curves_are_fitted_to_a_cohort_only_for_a_value_without_a_reference(healthy, id, words):
    assert words in table_2b(two_groups(healthy, id, 30)).notes[0]


def test_table_2b_scores_each_test_as_it_would_be_scored_alone():
    people = two_groups(15, "vo2_peak_per_kg", 25)
    people = [replace(each, ergometer="treadmill" if each.nyha else "cycle") for each in people]
    narrow = replace(friend_reference("cycle"), name="Ours", ages=(30, 50))
    table = table_2b(people, [narrow])
    for column, ergometer in ((2, "cycle"), (3, "treadmill")):
        curves = friend_reference(ergometer).curves
        z = [curves.z(each.value("vo2_peak_per_kg"), each.age, "m") for each in people if each.ergometer == ergometer]
        assert table.rows[0][column] == number(np.mean(z), 2)
    assert "For 15 tests: The laboratory's reference “Ours” is not used, because it is for cycle tests." in table.notes


def test_table_2b_gives_an_onset_tau_from_the_protocol_no_z():
    people = [
        replace(each, estimates={"tau_on": Estimate(each.age, method="protocol")}) for each in two_groups(15, "x", 0)
    ]
    table = table_2b(people)
    assert table.rows[0][1:4] == ["0", NO_NUMBER, NO_NUMBER]
    assert "No z for 30 tests: An onset τ from the protocol has no norm of its own." in table.notes


@settings(max_examples=25)
@given(
    st.integers(0, 45),
    st.integers(1, 30),
    st.sampled_from(["m", "mf", [None]]),
    st.sampled_from([0, 1, 30]),
    st.booleans(),
)
def test_any_cohort_gives_numbers_or_sentences(healthy, patients, sexes, years, tied):
    rng = np.random.default_rng(healthy)
    members = [
        member(
            50 + int(rng.integers(years + 1)),
            int(rng.integers(1, 5)) if at < patients else None,
            sexes[at % len(sexes)],
            tau_off=60 if tied else rng.lognormal(4, 0.3),
            vo2_peak_per_kg=rng.normal(25, 4) if at % 7 else None,
        )
        for at in range(healthy + patients)
    ]
    statistics = cohort_statistics(Cohort(tuple(members)))
    json.dumps(statistics_json(statistics), allow_nan=False)
    for table in study_tables(statistics):
        assert not re.search(r"\b(nan|inf|None)\b", tables_csv([table]))
        if any(NO_NUMBER in row for row in table.rows):
            assert re.search(r"Too few|under 3|don't vary|converge|No adequacy|no reference", " ".join(table.notes))
