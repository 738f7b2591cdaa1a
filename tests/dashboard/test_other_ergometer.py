from dataclasses import replace

from tests.made import case_of, recording


def test_an_arm_crank_test_shows_its_values_and_asks_for_no_ergometer(app):
    cranked = replace(recording(), ergometer=None, other_ergometer="arm_crank")
    text = app.open("review", case=case_of(cranked)).text
    assert "don't apply to this arm crank ergometer" in text and "Recovery slope" in text
    assert "scored as a cycle" not in text and "Abnormal" not in text
