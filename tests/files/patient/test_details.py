from datetime import date

import pytest

from kinetics_core.files.hints import ReadHints
from kinetics_core.files.reader import read
from tests.files.exports import BREATHS, table, text, warned, xlsx


def with_details(*above, hints=None):
    return read(text(table(above=above), ";"), hints=hints)


@pytest.mark.parametrize(
    "above",
    [
        [["Age", 61], ["Sex", "F"], ["Weight (Kg):", 70], ["Height (cm):", 165]],
        [["Alter", "61 Jahre", "Geschlecht", "weiblich"], ["Gewicht", "70,0kg", "Größe", "1,65 m"]],
        [["Edad", 61], ["Sexo", "Mujer"], ["Peso", "", 70, "kg"], ["Talla", 165]],
        [["Età", 61], ["Sesso", "Femmina"], ["Peso", 70], ["Altezza", 1.65]],
        [["Age: 61 Sex: female Body mass: 70 kg, Height: 165 cm"]],
        [["# age=61"], ["# sex=f"], ["# mass_kg=70"], ["# height_cm=165"]],
        [["Age", "Gender", "Weight", "Height"], [61, "F", 70, 165], []],
        [["Age", 61, "yrs", "Sex", "F"], ["Height", 64.96, "in", 165, "cm", "Weight", 154, "lb", 70, "kg"]],
    ],
)
def test_layouts(above):
    patient = with_details(*above).patient
    assert (patient.age, patient.sex, patient.mass_kg, patient.height_cm) == (61, "f", 70, 165)


def test_details_beside_the_table():
    beside = [["Last name:", "", ""], ["Age", 61, ""], ["Weight (Kg):", 70, ""]] + [["", "", ""]] * 60
    for rows in (zip(beside, table(), strict=False), zip(table(Gap=""), beside, strict=False)):
        patient = read(xlsx([[*left, *right] for left, right in rows])).patient
        assert (patient.age, patient.mass_kg, patient.name) == (61, 70, None)


@pytest.mark.parametrize("height", ["70 in", "5'10\"", "5 ft 10 in", "70"])
def test_pounds_and_inches(height):
    patient = with_details(["Height", height], ["Weight (lbs)", 200]).patient
    assert (patient.height_cm, patient.mass_kg) == (177.8, 90.72)


def test_a_mass_with_no_unit_beside_inches():
    assert with_details(["Height", "70 in"], ["Weight", 200]).patient.mass_kg is None
    rows = [["Height", 70], ["Weight", 200], ["Time", "VO2", "VO2/kg"], *([t, v, v / 90.7] for t, v in BREATHS)]
    assert read(text(rows)).patient.mass_kg == 90.72


def test_a_mass_that_the_cart_did_not_use_is_reported():
    rows = [["Weight", 70], ["Time", "VO2", "VO2/kg"], *([t, v, v / 90] for t, v in BREATHS)]
    assert warned(read(text(rows)), "implies 90 kg")


def test_placeholders_are_unknown():
    above = [["Age", 0], ["Weight", "-"], ["Height", 999], ["Sex", "?"], ["DOB", "01/01/1900"], ["ID", 0]]
    assert not any(vars(with_details(*above).patient).values())


@pytest.mark.parametrize(("label", "value"), [("Sex", 1), ("Sexo", "M")])
def test_a_sex_that_could_be_either(label, value):
    recording = with_details([label, value])
    assert recording.patient.sex is None
    assert warned(recording, "could be either")


def test_details_that_disagree_are_unknown():
    recording = with_details(["Age", 61], ["Age", 35])
    assert recording.patient.age is None
    assert warned(recording, "more than one age")


def test_a_date_that_reads_two_ways_is_not_guessed():
    above = [["Birth date", "03/08/1960"], ["Test date", "05/06/2020"]]
    recording = with_details(*above)
    assert (recording.patient.birth_date, recording.tested_on, recording.patient.age) == (None, None, None)
    assert warned(recording, "day first or month first")
    for order, born, age in (("dmy", date(1960, 8, 3), 59), ("mdy", date(1960, 3, 8), 60)):
        patient = with_details(*above, hints=ReadHints(date_order=order)).patient
        assert (patient.birth_date, patient.age) == (born, age)


def test_an_age_that_is_the_same_either_way_is_known():
    recording = with_details(["Birth date", "01/02/1960"], ["Test date", "05/06/2020"])
    assert (recording.patient.age, recording.tested_on) == (60, None)


@pytest.mark.parametrize(
    "above",
    [
        [["Birth date", "23/08/1960"], ["Test date", "05/06/2020"]],
        [["Birth date", "08/23/60"], ["Test date", "06/05/20"]],
        [["Birth date", "03/08/1960"], ["Test date", "05/06/2020"], ["Age", 59]],
        [["Test date (dd/mm/yyyy)", "05/06/2020"]],
        [["Datum", "05.06.2020"]],
        [["Date", "2021-01-01"], ["Test date", "2020-06-05 10:15"]],
        [["Date du test", "5 juin 2020"]],
        [["Test date", "June 5, 2020"]],
        [["Test date", 43987]],
        [["Test date", 20200605]],
    ],
)
def test_dates_that_the_file_settles(above):
    assert with_details(*above).tested_on == date(2020, 6, 5)


def test_no_age_comes_from_a_birth_date_alone():
    assert with_details(["Birth date", "1960-08-23"]).patient.age is None


@pytest.mark.parametrize(
    "above",
    [
        [["Sex", "Age", "Weight"], ["", "years", "lb"], ["F", 67, 181]],
        [["Biological Sex", "F"], ["Age", "years", 67], ["Weight", "lb", 181]],
        [["Patient Sex", "F"], ["Patient's age", 67], ["Subject weight (lb)", 181]],
        [["Last Name", "", "First Name", "", "Sex", "F"], ["Operator", "X", "Ward", "4B"], ["Age: 67  Weight: 181 lb"]],
    ],
)
def test_more_forms_of_details(above):
    patient = read(text(table(above=above))).patient
    assert (patient.sex, patient.age, patient.mass_kg, patient.name) == ("f", 67, 82.1, None)


@pytest.mark.parametrize(("sex", "mass"), [(" Female.", "7.0e1"), ("n/a", "#DIV/0!"), ("female", 70.000002)])
def test_a_repeated_detail_may_be_spelled_in_two_ways(sex, mass):
    rows = table(Sex=lambda row: "female" if row else sex, Weight=lambda row: 70 if row else mass)
    patient = read(text(rows)).patient
    assert (patient.sex, patient.mass_kg) == ("f", pytest.approx(70))


def test_a_column_that_changes_is_no_detail():
    rows = table(Weight=lambda row: 70 + row // 30 / 10, MRN=lambda row: 12345678 + row // 30)
    assert (read(text(rows)).patient.mass_kg, read(text(rows)).patient.record_number) == (None, None)


@pytest.mark.parametrize(
    ("said", "nyha"), [("2.0", 2), ("IIIb", 3), ("NYHA class II", 2), ("I-II", None), ("I/II", None), ("2.5", None)]
)
def test_nyha_is_one_class_or_unknown(said, nyha):
    assert read(text(table(above=[["NYHA", said]]))).patient.nyha == nyha


@pytest.mark.parametrize(("said", "number"), [("4711.0", "4711"), ("0047", "0047"), ("47.10", "47.10")])
def test_a_record_number_is_the_same_with_a_decimal_point(said, number):
    assert read(text(table(ID=said))).patient.record_number == number
