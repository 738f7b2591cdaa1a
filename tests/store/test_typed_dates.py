from datetime import date

import pytest

from kinetics_core.store.people.patients import Identity
from kinetics_core.store.people.typed_dates import date_in
from tests.store.filling import save


@pytest.mark.parametrize(
    "typed",
    [
        *("1946-03-14", "1946/3/14", "1946.03.14", "19460314", "14031946"),
        *("14.03.1946", "14.3.46", "14. 3. 1946", "14/03/1946", "3/14/1946", "14-03-1946", "14 3 1946"),
        *("14 March 1946", "14. März 1946", "14-MAR-46", "14th March, 1946", "March 14, 1946", "14 marzo 1946"),
    ],
)
def test_a_day_is_read_however_it_is_written(typed):
    assert date_in(typed) == ([date(1946, 3, 14)], typed)


@pytest.mark.parametrize(
    "typed", ["", "1946", "14.03", "31.02.1946", "14.13.1946", "14.03.194", "14 Anna 1946", "4711"]
)
def test_what_is_no_day_gives_none(typed):
    assert date_in(typed) == ([], "")


def test_only_slashes_and_dashes_leave_the_order_open():
    assert date_in("03.04.1946")[0] == [date(1946, 4, 3)]
    assert date_in("03/04/1946")[0] == date_in("03-04-1946")[0] == [date(1946, 3, 4), date(1946, 4, 3)]
    assert date_in("04/04/1946")[0] == [date(1946, 4, 4)] and date_in("1.2.24")[0] == [date(2024, 2, 1)]


def test_search_finds_the_day_of_birth_and_of_a_test(store):
    save(store, Identity("Anna", None, date(1946, 3, 4)), tested_on=date(2025, 6, 1))
    save(store, Identity("Berta", "20240105", date(1946, 4, 3)), 1, tested_on=date(2025, 6, 1))

    def found(text):
        return sorted(each.identity.name for each in store.patients.search(text))

    assert found("4.3.1946") == found("1946-03-04") == found("ann 1.6.25") == ["Anna"]
    assert found("3/4/1946") == found("1 June 2025") == found("1946") == ["Anna", "Berta"]
    assert found("20240105") == ["Berta"] and found("5.3.1946") == found("berta 4.3.1946") == []
