import pytest

from kinetics_core.errors import InputError
from kinetics_core.files.plain_table import read_table
from tests.files.exports import text, xlsx

ROWS = [["Controls, simulated"], [], ["id", "age", "tau", "sex"], ["007", 61, "41,5", "f"], [], ["B", 70, "NA", "m"]]


@pytest.mark.parametrize("data", [text(ROWS, ";"), text(ROWS, "\t", "utf-16"), xlsx(ROWS)], ids=["csv", "tsv", "xlsx"])
def test_any_container_gives_the_same_table(data):
    table = read_table(data)
    assert table.header == ("id", "age", "tau", "sex")
    assert table.rows == ((7, 61, 41.5, "f"), ("B", 70, None, "m"))
    assert table.texts[0][0] == "007"


def test_row_numbers_as_r_writes_them():
    assert read_table(b'"age","tau"\n"1",61,41\n"2",70,52\n').rows == ((61, 41), (70, 52))


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"age,tau\n61,41,5\n70,52\n", "row 1"), (b"age,tau\n", "no table"), (b"1,2\n3,4\n", "no table")],
)
def test_what_is_no_table(data, cause):
    with pytest.raises(InputError, match=f"controls.csv .*{cause}"):
        read_table(data, "controls.csv")
