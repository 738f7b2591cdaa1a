"""The store's tables. A released migration is never edited: a change of format is a new one at the end."""

import sqlite3
from collections.abc import Callable

from kinetics_core.store.people.search_index import index_everyone

APPLICATION_ID = 0x43504554  # "CPET"
Step = str | Callable[[sqlite3.Connection], None]  # a statement, or what SQL alone can't do

# Large columns come last, so that reading the small ones never walks through them.
_FORMAT_1 = (
    """CREATE TABLE patients (
        id TEXT PRIMARY KEY, revision TEXT NOT NULL, name TEXT, record_number TEXT, birth_date TEXT,
        simulated INTEGER NOT NULL, touched_at TEXT NOT NULL)""",
    "CREATE INDEX patients_by_touch ON patients (touched_at)",
    "CREATE INDEX patients_by_record ON patients (record_number)",
    """CREATE TABLE patient_words (
        word TEXT NOT NULL, patient_id TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, all_words TEXT NOT NULL,
        PRIMARY KEY (word, patient_id)) WITHOUT ROWID""",
    "CREATE INDEX words_by_patient ON patient_words (patient_id)",
    "CREATE TABLE files (hash TEXT PRIMARY KEY, content BLOB NOT NULL)",
    """CREATE TABLE tests (
        id TEXT PRIMARY KEY, revision TEXT NOT NULL, patient_id TEXT NOT NULL REFERENCES patients ON DELETE CASCADE,
        tested_on TEXT, saved_at TEXT NOT NULL, file_hash TEXT NOT NULL REFERENCES files, file_name TEXT NOT NULL,
        test_name TEXT, nyha INTEGER, main_values TEXT NOT NULL, hints TEXT NOT NULL, details TEXT NOT NULL,
        corrections TEXT NOT NULL, comment TEXT NOT NULL, software_version TEXT NOT NULL,
        reference_versions TEXT NOT NULL, results TEXT NOT NULL)""",
    "CREATE INDEX tests_by_patient ON tests (patient_id, tested_on, saved_at)",
    "CREATE INDEX tests_by_file ON tests (file_hash)",
    """CREATE TABLE step_results (
        id TEXT PRIMARY KEY, patient_id TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, tested_on TEXT,
        saved_at TEXT NOT NULL, summary TEXT NOT NULL, software_version TEXT NOT NULL, result TEXT NOT NULL,
        pdf BLOB NOT NULL)""",
    "CREATE INDEX step_results_by_patient ON step_results (patient_id)",
    """CREATE TABLE step_files (
        result_id TEXT NOT NULL REFERENCES step_results ON DELETE CASCADE, position INTEGER NOT NULL,
        file_name TEXT NOT NULL, file_hash TEXT NOT NULL REFERENCES files, PRIMARY KEY (result_id, position))""",
    "CREATE INDEX step_files_by_file ON step_files (file_hash)",
    *(
        f"""CREATE TRIGGER drop_unused_file_of_{table} AFTER DELETE ON {table} BEGIN
            DELETE FROM files WHERE hash = old.file_hash
                AND NOT EXISTS (SELECT 1 FROM tests WHERE file_hash = old.file_hash)
                AND NOT EXISTS (SELECT 1 FROM step_files WHERE file_hash = old.file_hash);
        END"""
        for table in ("tests", "step_files")
    ),
    """CREATE TABLE reference_files (
        name TEXT PRIMARY KEY, switched_on_at TEXT, saved_at TEXT NOT NULL, content TEXT NOT NULL)""",
    "CREATE TABLE settings (key TEXT PRIMARY KEY, value)",
    "CREATE TABLE header_answers (signature TEXT PRIMARY KEY, hints TEXT NOT NULL)",
)

# Adds the worklist, the physician's own conclusion, and what has been taken from the watched folder.
_FORMAT_2 = (
    "ALTER TABLE tests ADD COLUMN conclusion TEXT",
    "CREATE INDEX tests_by_date ON tests (tested_on)",
    """CREATE TABLE worklist (
        id TEXT PRIMARY KEY, revision TEXT NOT NULL, added_at TEXT NOT NULL, state TEXT NOT NULL, read_at TEXT,
        attempts INTEGER NOT NULL DEFAULT 0, reason TEXT, summary TEXT,
        for_patient TEXT REFERENCES patients ON DELETE SET NULL,
        saved_test TEXT REFERENCES tests ON DELETE CASCADE, copy_of TEXT REFERENCES worklist ON DELETE CASCADE,
        file_hash TEXT REFERENCES files, file_name TEXT NOT NULL, test_name TEXT, tested_on TEXT, hints TEXT NOT NULL,
        details TEXT NOT NULL, corrections TEXT NOT NULL, comment TEXT NOT NULL, conclusion TEXT)""",
    "CREATE INDEX worklist_by_file ON worklist (file_hash)",
    """CREATE TRIGGER outdate_summary AFTER UPDATE ON tests BEGIN
        UPDATE worklist SET summary = NULL, revision = new.revision WHERE saved_test = new.id;
    END""",
    "CREATE TABLE watched_files (hash TEXT PRIMARY KEY) WITHOUT ROWID",
    "DROP TRIGGER drop_unused_file_of_tests",
    "DROP TRIGGER drop_unused_file_of_step_files",
    *(
        f"""CREATE TRIGGER drop_unused_file_of_{table} AFTER DELETE ON {table} BEGIN
            DELETE FROM files WHERE hash = old.file_hash
                AND NOT EXISTS (SELECT 1 FROM tests WHERE file_hash = old.file_hash)
                AND NOT EXISTS (SELECT 1 FROM step_files WHERE file_hash = old.file_hash)
                AND NOT EXISTS (SELECT 1 FROM worklist WHERE file_hash = old.file_hash);
        END"""
        for table in ("tests", "step_files", "worklist")
    ),
)

_FORMAT_3: tuple[Step, ...] = (
    "ALTER TABLE patients ADD COLUMN sex TEXT",
    index_everyone,  # by more spellings than before
    # Files of the watched folder that came in a flood, and whether the user has let them in.
    "CREATE TABLE held_files (stamp TEXT PRIMARY KEY, files INTEGER NOT NULL, allowed INTEGER NOT NULL)",
    # The versions of each test's report. `entries` are the test's cells as that version has them. A report is packed
    # in `report`; for a test of an earlier format, `results` has what was kept instead. They leave `tests`, whose
    # columns for them stay empty, since SQLite before 3.35 can't drop one.
    """CREATE TABLE report_versions (
        test_id TEXT NOT NULL REFERENCES tests ON DELETE CASCADE, number INTEGER NOT NULL, made_at TEXT NOT NULL,
        made_by TEXT NOT NULL DEFAULT '', cause TEXT NOT NULL, other_methods INTEGER NOT NULL DEFAULT 0,
        status TEXT NOT NULL DEFAULT 'draft', status_by TEXT NOT NULL DEFAULT '', status_at TEXT,
        reason TEXT NOT NULL DEFAULT '', replaces INTEGER, replaces_at TEXT, entries TEXT NOT NULL,
        reference_versions TEXT, results TEXT, report BLOB, pdf BLOB, PRIMARY KEY (test_id, number))""",
    "CREATE INDEX versions_by_status ON report_versions (test_id, number, status, status_at)",
    *(f"ALTER TABLE tests ADD COLUMN {column} TEXT" for column in ("compared_with", "kind", "digest")),
    "ALTER TABLE worklist ADD COLUMN compared_with TEXT",
    """INSERT INTO report_versions (test_id, number, made_at, cause, entries, reference_versions, results)
        SELECT id, 1, saved_at, 'saved', json_object('tested_on', tested_on, 'hints', hints, 'details', details,
            'corrections', corrections, 'comment', comment, 'conclusion', conclusion, 'compared_with', NULL),
            reference_versions, results
        FROM tests""",
    """UPDATE tests SET kind = coalesce(json_extract(results, '$.test_kind'), 'incremental'),
        software_version = '', reference_versions = '', results = '' """,
    "UPDATE tests SET main_values = '{}' WHERE kind != 'incremental'",
    # A signed report whose test was deleted or moved, or that a restored backup lacks, stays with its patient.
    """CREATE TABLE withdrawn_reports (
        patient_id TEXT NOT NULL REFERENCES patients ON DELETE CASCADE, test_id TEXT NOT NULL, number INTEGER NOT NULL,
        tested_on TEXT, signed_by TEXT NOT NULL, signed_at TEXT NOT NULL, deed TEXT NOT NULL, done_by TEXT NOT NULL,
        done_at TEXT NOT NULL, reason TEXT NOT NULL, pdf BLOB NOT NULL, PRIMARY KEY (test_id, number, signed_at))""",
    "CREATE INDEX withdrawn_by_patient ON withdrawn_reports (patient_id)",
    """CREATE TRIGGER signed_never_changes BEFORE UPDATE ON report_versions WHEN old.pdf IS NOT NULL BEGIN
        SELECT RAISE(ABORT, 'A signed version never changes');
    END""",
    """CREATE TRIGGER signed_leaves_a_trace BEFORE DELETE ON report_versions WHEN old.pdf IS NOT NULL
            AND EXISTS (SELECT 1 FROM tests WHERE id = old.test_id)
            AND NOT EXISTS (SELECT 1 FROM withdrawn_reports
                WHERE test_id = old.test_id AND number = old.number AND signed_at = old.status_at) BEGIN
        SELECT RAISE(ABORT, 'A signed version must be withdrawn first');
    END""",
    """CREATE TRIGGER signed_test_leaves_a_trace BEFORE DELETE ON tests
        WHEN EXISTS (SELECT 1 FROM patients WHERE id = old.patient_id)
            AND EXISTS (SELECT 1 FROM report_versions WHERE test_id = old.id AND pdf IS NOT NULL) BEGIN
        SELECT RAISE(ABORT, 'A signed version must be withdrawn first');
    END""",
    """CREATE TABLE outbox (
        id TEXT PRIMARY KEY, test_id TEXT NOT NULL, version INTEGER NOT NULL, queued_at TEXT NOT NULL, staged TEXT,
        sent_at TEXT, problem TEXT, held INTEGER NOT NULL DEFAULT 0, UNIQUE (test_id, version),
        FOREIGN KEY (test_id, version) REFERENCES report_versions ON DELETE CASCADE)""",
    "CREATE INDEX outbox_by_sending ON outbox (sent_at)",
    # By these, what was staged for a parcel that is gone is told from another store's files in the same folder.
    "CREATE TABLE dropped_parcels (id TEXT PRIMARY KEY) WITHOUT ROWID",
    """CREATE TRIGGER note_dropped_parcel AFTER DELETE ON outbox BEGIN
        INSERT INTO dropped_parcels SELECT old.id WHERE old.id NOT IN (SELECT id FROM dropped_parcels);
    END""",
    # The access log. Its ids refer to nothing, since a line outlasts what it tells of.
    """CREATE TABLE access_log (
        id TEXT PRIMARY KEY, at TEXT NOT NULL, login TEXT, name TEXT NOT NULL, action TEXT NOT NULL,
        patient_id TEXT, test_id TEXT, detail TEXT NOT NULL)""",
    "CREATE INDEX log_by_time ON access_log (at)",
    "CREATE INDEX log_by_test ON access_log (test_id)",
    *(
        f"""CREATE TRIGGER log_refuses_{deed} BEFORE {deed} ON access_log BEGIN
            SELECT RAISE(ABORT, 'The access log can only be added to');
        END"""
        for deed in ("update", "delete")
    ),
)

MIGRATIONS: tuple[tuple[Step, ...], ...] = (_FORMAT_1, _FORMAT_2, _FORMAT_3)
