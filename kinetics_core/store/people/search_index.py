"""The words by which a saved patient is found, in the table `patient_words`."""

import sqlite3

from kinetics_core.names import findable_words, record_key

_LAST_CHARACTER = "\U0010ffff"


def index(connection: sqlite3.Connection, patient_id: str) -> None:
    """Call it whenever their name, record number or date of birth has been set."""
    query = "SELECT name, record_number, birth_date FROM patients WHERE id = ?"
    name, number, born = connection.execute(query, (patient_id,)).fetchone()
    words = findable_words(name or "") | findable_words(number or "") | findable_words(born or "")
    if number:
        words.add(_number_word(number))
    connection.execute("DELETE FROM patient_words WHERE patient_id = ?", (patient_id,))
    all_words = " " + " ".join(sorted(words))
    rows = [(word, patient_id, all_words) for word in words]
    connection.executemany("INSERT INTO patient_words VALUES (?, ?, ?)", rows)


def index_everyone(connection: sqlite3.Connection) -> None:
    for (id,) in connection.execute("SELECT id FROM patients").fetchall():
        index(connection, id)


def with_number(connection: sqlite3.Connection, record_number: str) -> set[str]:
    """The ids of those who have this record number, in any spelling."""
    query = "SELECT patient_id FROM patient_words WHERE word = ?"
    return {id for (id,) in connection.execute(query, (_number_word(record_number),))}


def starting_with(word: str) -> list[str]:
    """The bounds for `word >= ? AND word < ?`."""
    return [word, word + _LAST_CHARACTER]


def _number_word(record_number: str) -> str:
    # No search can hold the mark that it begins with.
    return f"#{record_key(record_number)}"
