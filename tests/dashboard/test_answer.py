"""The conclusion and the cards on Test review, and the physician's edits on the Report page."""

from dataclasses import replace

from kinetics_core.outputs.printing import fonts
from tests.made import AWKWARD, MAN, case_of, recording

CHANGED = "The values have changed since"


def conclusion_box(app):
    return app.widget("Conclusion", "text_area").value


def with_mass(app, mass):
    return app.press("Edit details").fill("Body mass (kg)", mass).press("Apply")


def test_the_conclusion_and_the_four_cards_come_before_the_tables(app):
    text = app.open("review", demo="nyha3").text
    order = (app.view.analysis.conclusion, "Effort Maximal", "Ventilatory efficiency ▲ Abnormal", "Usual limit")
    places = [text.index(each) for each in order]
    assert places == sorted(places)
    for word in ("possibly abnormal", "probably normal", "inconclusive"):
        assert word not in text
    app.assert_clean()


def test_values_that_are_missing_for_one_cause_share_a_line(app):
    app.open("review", case=case_of(recording(recovery_s=0)))
    assert "Recovery Not assessed" in app.text
    assert app.text.count("No value for V̇O₂ fall at 60 s, V̇O₂ fall at 120 s, recovery slope") == 1


def test_an_edit_is_kept_shown_on_the_review_and_copied_as_text(app):
    ours = app.open("report", case=case_of(recording())).view.analysis.conclusion
    assert conclusion_box(app) == ours and app.view.case.conclusion is None
    app.fill("Conclusion", AWKWARD).fill("Physician's comment", "See me.")
    assert app.view.case.conclusion.text == AWKWARD and CHANGED not in app.text
    assert f"(edited by the physician): {AWKWARD}\nComment: See me." in app.at.code[0].value
    assert f"edited by the physician {AWKWARD}" in app.open("review").text


def test_an_edit_is_questioned_once_the_values_change(app):
    app.open("report", case=case_of(recording())).fill("Conclusion", "Fit.")
    assert CHANGED in with_mass(app, "100").text and "23.6 mL/kg/min" in app.text  # 2361 mL/min at 100 kg
    assert conclusion_box(app) == "Fit." and CHANGED in app.open("review").text
    assert CHANGED not in app.open("report").press("My wording still holds").text
    assert app.view.case.conclusion.text == "Fit."


def test_an_unedited_conclusion_follows_the_values_and_can_be_had_back(app):
    with_mass(app.open("report", case=case_of(recording())), "100")
    ours = conclusion_box(app)
    assert "23.6 mL/kg/min" in ours and CHANGED not in app.text
    app.fill("Conclusion", "Fit.").press("Use the automatic conclusion")
    assert conclusion_box(app) == ours and app.view.case.conclusion is None
    app.fill("Conclusion", "Fit.").fill("Conclusion", " ")
    assert conclusion_box(app) == ours and app.view.case.conclusion is None


def test_a_name_that_would_print_as_boxes_gets_a_warning(app, monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    case = case_of(recording(), details=replace(MAN, name="王芳"))
    assert "has the characters 王 芳" in app.open("report", case=case).text
    assert "has the characters" not in app.tick("Leave out identifying details").text


def test_safety_findings_stand_above_the_conclusion_even_if_that_was_edited(app):
    assert "Safety" not in app.open("review", case=case_of(recording())).text
    case = case_of(recording(), details=replace(MAN, ecg=("st_depression",)))
    text = app.open("report", case=case).fill("Conclusion", "Fit.").open("review").text
    assert text.index("▲ Safety ST depression") < text.index("Fit.")


def test_the_referrers_question_has_a_block_only_where_one_is_chosen(app):
    app.open("review", case=case_of(recording(), details=replace(MAN, question="preoperative")))
    question = app.view.report.question
    assert question.items and all(
        each in app.text for each in (question.title, *(item.text for item in question.items))
    )
    assert question.title not in app.open("review", case=case_of(recording())).text


def test_values_lost_to_the_protocol_share_one_link_to_the_card(app):
    def links():
        return [link for link in app.at.main.get("page_link") if link.proto.page == "protocol-card"]

    assert app.open("review", case=case_of(recording())) and not links()
    app.open("review", case=case_of(recording(recovery_s=45)))
    assert len(links()) == 1 and "gives no value for V̇O₂ fall at 60 s" in app.text and "this needs" not in app.text
    name, content = app.open("protocol-card").download("Download PDF")
    assert name == "protocol-card.pdf" and content.startswith(b"%PDF")
