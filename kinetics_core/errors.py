"""The one error that users are meant to see."""

import logging
import traceback
from pathlib import Path


class InputError(ValueError):
    """Input that can't be used. The message is one sentence with the cause and the next step.

    >>> from kinetics_core import Patient
    >>> try:
    ...     Patient(age=140)
    ... except InputError as error:
    ...     print(error)
    Age must be between 3 and 110 years; check the value and its unit.
    """


def log_without_data(error: Exception) -> None:
    """For a fault of the program."""
    logging.getLogger("cpet-kinetics").error(without_data(error))


def without_data(error: BaseException) -> str:
    """An error's text may quote a name or a cell, so this gives only its kind and place."""
    places = [f"{Path(frame.filename).name}:{frame.lineno}" for frame in traceback.extract_tb(error.__traceback__)]
    return f"Unexpected {type(error).__name__} at {' > '.join(places)}"
