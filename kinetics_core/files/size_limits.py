"""How large a file may be. A real test has a few thousand rows and well under 5 MB."""

from kinetics_core.errors import InputError

MAX_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 1_000_000
MAX_ROWS_OF_A_TEST = 100_000  # over two hours at ten rows a second
MAX_COLUMNS = 2_000
MAX_CELLS = 10_000_000
MAX_TESTS = 2_000


def too_large(what: str) -> InputError:
    return InputError(f"The file {what}, which is more than can be read; export one test at a time.")


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise too_large(f"is over {MAX_BYTES // 10**6} MB")


def check_test(rows: int) -> None:
    if rows > MAX_ROWS_OF_A_TEST:
        raise InputError(
            f"The test has over {MAX_ROWS_OF_A_TEST:,} rows, which is more than can be analysed; "
            "export one test at a time, with a row for each breath or each second."
        )


def check_shape(rows: int, columns: int = 0, cells: int = 0) -> None:
    for count, limit, noun in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise too_large(f"has over {limit:,} {noun}")
