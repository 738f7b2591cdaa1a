import io
import unicodedata
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from kinetics_core.cohort import from_files
from kinetics_core.cohort.batch_files import files_at, files_from
from kinetics_core.cohort.from_files import analyse_files
from kinetics_core.cohort.members import Cohort
from kinetics_core.cohort.people_table.person_rows import read_table
from kinetics_core.errors import InputError
from kinetics_core.simulate.cohort import cohort_zip, simulate_people
from kinetics_core.simulate.ramp_truth import true_values
from tests.conftest import shared_folder

PEOPLE = simulate_people(healthy=3, patients=2)
A, B, C = (person.export() for person in PEOPLE[:3])


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def joined(files, table):
    return analyse_files(files_from(files.items()), read_table(table.encode()))


def test_a_zip_with_its_table_gives_each_person_their_true_values_on_any_number_of_cores():
    files = files_from([("study.zip", cohort_zip(PEOPLE))])
    cohort = analyse_files(files, workers=2)
    assert cohort.members == analyse_files(files, workers=1).members
    assert cohort.simulated
    assert [member.group for member in cohort.members] == ["healthy"] * 3 + ["patient"] * 2
    for member, person in zip(cohort.members, PEOPLE, strict=True):
        true = true_values(person.subject)["vo2_peak"] / person.subject.patient.mass_kg
        assert member.value("vo2_peak_per_kg") == pytest.approx(true, rel=0.05)
        assert (member.age, member.nyha) == (person.subject.patient.age, person.subject.patient.nyha)


def test_a_bad_file_gets_its_reason_and_the_rest_go_on():
    inside = {"a.csv": A, "copy.csv": A, "scan.pdf": b"%PDF-1.4", "__MACOSX/._a.csv": b"x", "d/.DS_Store": b"x"}
    cohort = analyse_files(files_from([("all.zip", zipped(inside)), ("cut.zip", zipped({"b.csv": B})[:900])]))
    problems = {member.label: member.problem for member in cohort.members}
    assert list(problems) == ["a.csv", "copy.csv", "scan.pdf", "cut.zip"]
    assert problems["a.csv"] is None
    assert "same file as a.csv" in problems["copy.csv"]
    assert "PDF" in problems["scan.pdf"]
    assert "damaged" in problems["cut.zip"]


def test_a_fault_of_ours_costs_one_row(monkeypatch):
    analyse = from_files.analyse
    monkeypatch.setattr(from_files, "analyse", lambda recording: analyse(recording) if recording.file == "b" else 1 / 0)
    cohort = analyse_files(files_from([("a", A), ("b", B)]))
    assert [member.problem is None for member in cohort.members] == [False, True]


def test_a_row_may_name_its_file_in_several_ways():
    table = "file,age,group\nONE,31,healthy\ny/two.csv,32,healthy\nC:\\data\\three.csv,33,healthy\n"
    cohort = joined({"x/one.csv": A, "top/y/two.csv": B, "three.csv": C}, table)
    assert [member.age for member in cohort.members] == [31, 32, 33]
    assert joined({"P07.csv": A}, "id,age\nP07,44\n").members[0].age == 44


def test_files_and_rows_without_a_partner_are_reported_and_count_nowhere():
    cohort = joined({"a.csv": A, "b.csv": B}, "file,age,group\na.csv,31,healthy\nlost.csv,32,healthy\n")
    assert [member.label for member in cohort.included] == ["a.csv"]
    assert [member.label for member in cohort.failed] == ["lost.csv"]
    assert "no row for 1 test, such as b.csv" in cohort.notes[0]


def test_a_join_in_doubt_is_never_guessed():
    one_row = joined({"x/a.csv": A, "y/a.csv": B}, "file,age\na.csv,31\n")
    assert ["fits more than one test" in member.problem for member in one_row.members] == [True, True]
    assert "More than one row" in joined({"a.csv": A}, "file,age\na.csv,31\na,62\n").members[0].problem


def test_the_table_overrides_a_file_and_a_mismatch_is_pointed_out():
    cohort = joined({"a.csv": b"Age,70\nSex,male\n\n" + A}, "file,age,sex,group\na.csv,31,f,healthy\n")
    assert (cohort.members[0].age, cohort.members[0].sex) == (31, "f")
    assert "differ on age or sex for 1 test" in cohort.notes[0]


def test_a_workbook_of_people_is_found_in_a_folder(tmp_path):
    book = openpyxl.Workbook()
    for row in (["ID", "Age", "Group"], [1, 41, "control"], [2, 42, "HF"]):
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    (tmp_path / "1.csv").write_bytes(A)
    (tmp_path / "more.zip").write_bytes(zipped({"2.csv": B}))
    cohort = analyse_files(files_at([tmp_path]))
    assert [(member.age, member.group) for member in cohort.members] == [(41, "healthy"), (42, "patient")]


def test_a_table_alone_is_a_cohort_and_nothing_at_all_is_refused(tmp_path):
    assert analyse_files(files_from([("t.csv", b"age,x\n50,1\n60,2\n")])).columns == ("x",)
    with pytest.raises(InputError, match="no files in there"):
        files_at([tmp_path])


def test_one_real_file_of_many_people_joins_by_their_ids(corpus):
    table = read_table((corpus / "actes_subjects.csv").read_bytes())
    cohort = analyse_files(files_at([corpus / "actes_measurements.csv"]), table)
    assert len(cohort.included) == 18
    assert {member.test: member.mass_kg for member in cohort.members}["2"] == 56.2  # the table's second row


@pytest.mark.parametrize("encoding", ["utf-8", "cp437"])
def test_accents_survive_a_zip_that_does_not_say_how_its_names_are_written(encoding):
    name = (unicodedata.normalize("NFD", "Müller.csv") if encoding == "utf-8" else "Müller.csv").encode(encoding)
    stand_in = "x" * len(name)
    archive = zipped({stand_in: A}).replace(stand_in.encode(), name)
    (file,) = files_from([("Archive.zip", archive)])
    assert (file.name, file.content()) == ("Müller.csv", A)


def test_the_table_can_say_what_kind_of_test_a_file_holds():
    cohort = joined(
        {"a.csv": A, "b.csv": B}, "file,age,group,test_kind\na.csv,31,healthy,intervals\nb.csv,32,healthy,\n"
    )
    assert [member.test_kind for member in cohort.members] == ["intervals", "incremental"] and len(cohort.included) == 1


@pytest.mark.parametrize(
    ("table", "ages"),
    [
        ("file,age,group\nms_6.xlsx,66,patient\n", [66, 66]),
        ("id,age,group\nms_6,66,patient\n", [66, 66]),
        ("file,test,age,group\nms_6,POST_ms_6,67,patient\nms_6,ms_6,66,patient\n", [66, 67]),
        ("file,id,test,age,group\nms_6,ms_6,2,67,patient\nms_6,ms_6,1,66,patient\n", [66, 67]),
    ],
)
def test_a_real_file_with_two_tests_of_one_person_joins_and_counts_once(table, ages):
    cohort = analyse_files(files_at([shared_folder("clinic") / "patients" / "ms_6.xlsx"]), read_table(table.encode()))
    assert [member.age for member in cohort.members] == ages
    assert [member.test for member in cohort.included] == ["ms_6"]


def test_one_row_never_stands_for_a_file_of_many_people(corpus):
    cohort = analyse_files(
        files_at([corpus / "actes_measurements.csv"]), read_table(b"file,age\nactes_measurements,40\n")
    )
    assert all(member.age is None for member in cohort.members)


def test_tests_with_one_record_number_share_their_row_and_those_without_an_id_are_said_to_count_as_people():
    cohort = joined({"a.csv": b"Patient ID,K7\n\n" + A, "b.csv": b"Patient ID,K7\n\n" + B}, "id,age\nK7,50\n")
    assert ([member.age for member in cohort.members], len(cohort.included)) == ([50, 50], 1)
    real = Cohort(tuple(replace(member, person=None, simulated=False) for member in cohort.members))
    assert "Each of 2 tests with no id counts as a person" in real.notes[-1]
