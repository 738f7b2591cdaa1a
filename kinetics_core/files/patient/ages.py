"""Birth date, test date and age, which settle one another."""

import re
from collections.abc import Container, Sequence
from datetime import date

from kinetics_core.files import remarks
from kinetics_core.files.hints import DateOrder
from kinetics_core.files.layout import Statement
from kinetics_core.files.log import Log
from kinetics_core.files.sheet import text_of
from kinetics_core.files.time import ORDERS, PossibleDays, order_in, readings_of, years_between
from kinetics_core.files.vocabulary.words import ENGLISH
from kinetics_core.patient import LIMITS

_, _YOUNGEST, _OLDEST, _ = LIMITS["age"]


def dates_and_age(
    births: Sequence[Statement], tests: Sequence[Statement], age: float | None, order: DateOrder | None, log: Log
) -> tuple[date | None, date | None, float | None]:
    """The birth date, the test date and the age on that day. A stated age wins over a calculated one."""
    born, tested = (next(filter(None, (readings_of(each.value) for each in found)), {}) for found in (births, tests))
    ages = {option: years_between(born[option], tested[option]) for option in born.keys() & tested.keys()}
    by_age = {option for option, years in ages.items() if age is not None and years == int(age)}
    orders = _possible_orders([*births, *tests], order, by_age)
    birth, test = _settled("birth date", born, orders, log), _settled("test date", tested, orders, log)
    years = {years_between(birth, test)} if birth and test else {ages[option] for option in orders & ages.keys()}
    if years and max(years) < _YOUNGEST:
        birth = None  # carts fill an empty birth date with the day of the test
    calculated = float(min(years)) if len(years) == 1 and _YOUNGEST <= min(years) <= _OLDEST else None
    if age is not None and calculated is not None and abs(age - calculated) > 1:
        log.warnings.append(remarks.AGE_DIFFERS(stated=age, calculated=calculated))
    return birth, test, calculated if age is None else age


def _possible_orders(dates: Sequence[Statement], given: DateOrder | None, by_age: set[DateOrder]) -> set[DateOrder]:
    """Each piece of evidence, the strongest first, narrows the choice unless it would leave none."""
    # Dots under a label that is not English are never month first.
    dotted = any(ENGLISH not in each.languages and re.search(r"\d\.\d+\.\d", text_of(each.value)) for each in dates)
    evidence: list[Container[object]] = [
        *(readings_of(each.value).keys() for each in dates),
        *({order_in(each.label)} for each in dates),
        {given},
        {"dmy" if dotted else None},
        {*by_age},
    ]
    orders = set(ORDERS)
    for allowed in evidence:
        orders = {order for order in orders if order in allowed} or orders
    return orders


def _settled(noun: str, readings: PossibleDays, orders: set[DateOrder], log: Log) -> date | None:
    days = {readings[order] for order in orders & readings.keys()} or set(readings.values())
    if len(days) > 1:
        log.warnings.append(remarks.DATE_ORDER_UNKNOWN(date=noun))
    return min(days) if len(days) == 1 else None
