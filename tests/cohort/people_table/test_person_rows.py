import csv
import io

import openpyxl
import pytest

from kinetics_core.cohort.controls import controls_of
from kinetics_core.cohort.member_export import cohort_csv
from kinetics_core.cohort.people_table.person_rows import read_table
from kinetics_core.errors import InputError


def cohort(text, **options):
    return read_table(text.encode(), **options).cohort()


def test_a_german_table_under_a_title():
    text = "Studie;;;;;\nID;Alter;Geschlecht;Gewicht (kg);Gruppe;off_slope\nA1;54,5;weiblich;61,5;Kontrolle;-12,5\n"
    (member,) = read_table(text.encode("cp1252")).cohort().members
    assert (member.label, member.age, member.sex, member.mass_kg, member.group) == ("A1", 54.5, "f", 61.5, "healthy")
    assert member.value("off_slope") == -12.5


def test_a_workbook_with_labels_as_headings():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in (["Age (years)", "Sex", "NYHA class", "V̇O₂ fall at 60 s (%)", "Grip"], [70, "M", "III", 21.5, 30]):
        book.active.append(row)
    book.save(out)
    table = read_table(out.getvalue()).cohort()
    assert (table.columns, table.members[0].nyha) == (("off_reduction_60", "Grip"), 3)


@pytest.mark.parametrize(
    ("group", "nyha", "expected"),
    [
        ("healthy", "", "Healthy"),
        ("Controls", "I", "Healthy"),
        ("HFpEF", "", "Patient"),
        ("NYHA III", "", "NYHA III"),
        ("", "2", "NYHA II"),
        ("", "II-III", "Patient"),
        ("", "0", "Healthy"),
        ("", "0.0", "Healthy"),
        ("", "2.0", "NYHA II"),
        ("", "IIIb", "NYHA III"),
        ("", "NYHA class Ⅳ", "NYHA IV"),
        ("", "I-II", "Patient"),
        ("", "2.5", "Patient"),
        ("NYHA I/II", "", "Patient"),
        ("", "unknown", ""),
        ("", "-1", ""),
        ("", "20", ""),
        ("", "", ""),
        ("COPD", "", ""),
        ("COPD", "0", ""),
        ("unhealthy", "", ""),
        ("1", "", ""),
    ],
)
def test_nobody_is_healthy_by_a_guess(group, nyha, expected):
    member = cohort(f"age,group,nyha\n50,{group},{nyha}\n50,patient,1\n").members[0]
    assert (member.group_words, member.group_assumed) == (expected, False)


def test_without_a_group_column_health_is_assumed_and_said_to_be():
    table = cohort("age,nyha,x\n50,,1\n60,2,1\n")
    assert [member.group for member in table.members] == ["healthy", "patient"]
    assert table.notes == ("Taken for healthy: 1 test with neither a group nor an NYHA class.",)


def test_a_diagnosis_stands_in_only_for_a_missing_group():
    assert cohort("age,diagnosis\n50,HFrEF\n").members[0].group == "patient"
    assert cohort("age,group,diagnosis\n50,control,asthma\n").members[0].group == "healthy"


def test_healthy_with_symptoms_is_a_contradiction():
    assert "correct one of them" in cohort("age,group,nyha\n50,healthy,3\n").members[0].problem


@pytest.mark.parametrize(
    ("heading", "cells"), [("vo2_peak", "2.4 3.1"), ("off_reduction_60", "0.31 0.4"), ("off_slope", "12 15")]
)
def test_a_column_in_another_unit_is_not_taken_for_the_parameter(heading, cells):
    table = cohort(f"age,{heading}\n" + "".join(f"50,{cell}\n" for cell in cells.split()))
    assert table.columns == (f"{heading} (other unit)",)
    assert "check its unit" in table.notes[0]


def test_what_is_left_out_is_counted():
    rows = ["a,50,m,60", "b,51,m,6000", "A,52,m,61", "c,old,f,70", "d,53,,slow", "e,54,f,NA", "f,55,f,80"]
    table = cohort("id,age,sex,tau_off\n" + "\n".join(rows))
    assert [member.value("tau_off") for member in table.included] == [60, None, None, 80]
    notes = " ".join(table.notes)
    for words in (
        "1 value that no",
        "1 cell with text",
        "“old” is not",
        "1 test with no age",
        "1 test with no sex",
        "1 test of people who count already",
    ):
        assert words in notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,sex,x\n50,1,3\n51,2,3\n", "sex as numbers"),
        ("age,Alter,x\n50,50,3\n", "more than one column for the age"),
        ("age,x,x\n50,1,3\n", "more than one column for “x”"),
        ("age,x\n50,5,3,2\n", "Row 2 .* more cells"),
        ("age,x\n", "no rows"),
        ("time_s,vo2_ml_min,age\n1,300,50\n", "not a table of people"),
        ("", "empty"),
    ],
)
def test_tables_that_would_mislead_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        cohort(text)


def test_a_detail_can_be_asked_for_as_a_value():
    assert cohort("age,weight\n1.5,11\n", values=["Weight"]).included[0].value("weight") == 11


def test_simulated_people_never_join_real_ones():
    mixed = cohort("age,group,simulated,x\n50,healthy,no,1\n51,healthy,yes,2\n")
    assert ([member.age for member in mixed.included], mixed.simulated) == ([50], False)
    assert controls_of(cohort("age,group,simulated,x\n51,healthy,True,2\n")).simulated


def test_controls_share_an_ergometer_and_can_be_held_to_maximal_efforts():
    rows = ["cycle,maximal", "cycle,submaximal", "treadmill,maximal", ",unknown"]
    table = cohort("age,ergometer,effort\n" + "".join(f"{40 + at},{row}\n" for at, row in enumerate(rows)))
    assert [member.age for member in controls_of(table).members] == [40, 41, 43]
    assert [member.age for member in controls_of(table, maximal_only=True).members] == [40, 43]
    assert [member.age for member in controls_of(table, ergometer="treadmill").members] == [42, 43]


def test_the_export_reads_back_and_runs_no_formula():
    first = cohort("id,age,sex,nyha,simulated,off_reduction_60,grip\n=cmd(),55,m,,yes,23.1,30\nb,70,f,2,yes,,25\n")
    text = cohort_csv(first)
    again = cohort(text)
    assert "\n'=cmd()," in text
    assert again.columns == first.columns
    for name in ("age", "sex", "group", "group_assumed", "nyha", "simulated"):
        assert [getattr(each, name) for each in again.members] == [getattr(each, name) for each in first.members]
    # One SD below the provisional curve's 29.6% at 55 years.
    assert float(next(csv.DictReader(io.StringIO(text)))["off_reduction_60_z"]) == pytest.approx(-1, abs=0.03)


@pytest.mark.parametrize(
    ("cell", "words"), [("II-III", "between two NYHA"), ("5", "not a usable"), ("?", "not a usable")]
)
def test_a_class_that_is_not_taken_is_named_and_never_read_as_health(cell, words):
    table = cohort(f"id,age,nyha,x\nP1,50,{cell},1\n")
    assert f"P1: “{cell}”" in table.notes[0] and words in table.notes[0]
    assert table.members[0].nyha is None and not table.healthy


def test_a_person_counts_once_by_their_first_test():
    rows = ["7,2024-05-01,healthy,2", "7,2023-05-01,healthy,1", "7,2023-05-01,patient,3", "8,,healthy,4"]
    table = cohort("id,test date,group,x,age\n" + "".join(f"{row},50\n" for row in rows))
    assert [member.value("x") for member in table.included] == [1, 3, 4]
    assert cohort(cohort_csv(table)).notes == table.notes


@pytest.mark.parametrize(
    "name", ["cortex_de_short.xml", "parvo_steps_30s.xlsx", "parvo_five_heavy_bouts.csv", "zan_treadmill_ramp"]
)
def test_a_carts_export_is_no_table_of_people(corpus, name):
    with pytest.raises(InputError, match="cart's export"):
        read_table((corpus / name).read_bytes())


@pytest.mark.parametrize(("other", "month"), [("14/03/2024", 4), ("03/14/2024", 2), ("01/01/2024", None)])
def test_one_clear_date_settles_the_order_of_all_and_a_date_in_doubt_is_named(other, month):
    table = cohort(f"age,test date,x\n50,02/04/2024,1\n51,{other},2\n")
    day = table.members[0].tested_on
    assert (day and day.month, "“02/04/2024” is not a clear date" in table.notes[0]) == (month, month is None)


def test_a_spreadsheets_means_and_unreadable_columns_are_left_out_and_named():
    table = cohort("id,age,x,off_slope\nMax,50,1,about -12\nb,60,2,steep\n,,,\nMean,55,1.5,\nSD,7,0.7,\n")
    assert ([member.age for member in table.members], table.columns) == ([50, 60], ("x",))
    assert "“off_slope” is left out" in table.notes[0] and "Row 5 of the table is a summary" in table.notes[1]
    with pytest.raises(InputError, match="Row 2 of the table holds units"):
        cohort("age,mass\nyears,lb\n50,180\n")
