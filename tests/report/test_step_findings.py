import csv
import io
from dataclasses import replace

import numpy as np
import pytest

from kinetics_core.estimate import Estimate
from kinetics_core.outputs.step.plain_text import step_csv
from kinetics_core.report.step.build import make_step_report
from kinetics_core.report.step.findings import detectable_change, disagreement, findings
from kinetics_core.step.step_analysis import analyse_steps
from tests.step.made import made


def as_json(analysis, anonymous=False):
    return make_step_report(analysis, anonymous=anonymous).document


# Table 3 of Benson et al. 2017, times √2.
@pytest.mark.parametrize(("bouts", "watts", "expected"), [(1, (0, 120), 11.7), (4, (0, 120), 5.8), (4, (50, 150), 6.4)])
def test_the_detectable_change_allows_for_the_error_of_both_visits(bouts, watts, expected):
    analysis = analyse_steps([made(sd=60, seed=seed, watts=watts) for seed in range(bouts)])
    own, published = detectable_change(analysis)
    assert published == pytest.approx(expected, abs=0.05)
    assert own == pytest.approx(np.ptp(analysis.fits["phase2"].estimates["tau"].ci95) / np.sqrt(2))
    assert f"{expected} s" in findings(analysis)[-1].fact


def test_the_sentence_names_the_methods_that_disagree_and_no_others():
    analysis = analyse_steps(made(sd=40), method="all")
    sentence = disagreement(analysis).fact
    assert "No delay" in sentence
    assert "With delay" not in sentence
    alike = {name: analysis.fits[name] for name in ("phase2", "with_delay")}
    assert disagreement(replace(analysis, fits=alike)).fact.startswith("The methods agree")


def test_agreement_is_not_claimed_for_a_rejected_second_component_that_differs():
    analysis = analyse_steps(made(sd=40), method="all")
    two = analysis.fits["two_component"]
    assert two.order_choice.order == 1

    def sentence(tau):
        changed = replace(two, estimates={**two.estimates, "tau": Estimate.of(tau)})
        fits = {name: analysis.fits[name] for name in ("phase2", "with_delay")} | {"two_component": changed}
        return disagreement(replace(analysis, fits=fits)).fact

    assert "except that of “Two components”" in sentence(10.0)
    assert "except" not in sentence(analysis.fits["phase2"].estimates["tau"].value)


def test_exports_hold_the_same_values_and_can_leave_out_the_file_name():
    analysis = analyse_steps(replace(made(sd=40), file="Doe.csv", simulated=True))
    tau = as_json(analysis)["fits"]["phase2"]["parameters"]["tau"]
    row = next(
        each for each in csv.DictReader(io.StringIO(step_csv(make_step_report(analysis)))) if each["parameter"] == "tau"
    )
    assert [float(row[key]) for key in ("value", "ci95_low", "ci95_high")] == [tau["value"], *tau["ci95"]]
    assert row["origin"] == "simulated"
    assert "Doe" in str(as_json(analysis))
    assert "Doe" not in str(as_json(analysis, anonymous=True))


def test_json_gives_a_code_beside_each_reason():
    document = as_json(analyse_steps(made(changes=(240, 600, 960), end=1020, sd=40, step=15), method="all"))
    assert [each["reason_codes"] for each in document["transitions"]] == [[], ["brief_load"]]
    assert document["fits"]["phase2"]["parameters"]["mrt"]["reason_codes"] == ["rows_coarse"]
    for fit in document["fits"].values():
        for each in fit["parameters"].values():
            assert bool(each["reason_codes"]) == bool(each["reason"])
            assert "other" not in each["reason_codes"]
