"""Making one patient of two records of the same person."""

from kinetics_core.store import access_log
from kinetics_core.store.database import ChangedElsewhere, Database
from kinetics_core.store.people.patients import Identity, SavedPatient, load_patient, owner_for, set_identity
from kinetics_core.store.reports.saved_tests import hand_over


def joined(kept: Identity, duplicate: Identity) -> Identity:
    """The duplicate fills only what the kept record lacks."""
    return Identity.of(duplicate.details.overridden_by(kept.details))


def merge(database: Database, duplicate: SavedPatient, kept: SavedPatient) -> None:
    """`kept` gets all that `duplicate` has, in one step. Both must still be as they were when they were compared."""
    database.actor.require("erase")
    ids = {"kept": kept.id, "duplicate": duplicate.id}
    with database.writing() as connection:
        if kept.id == duplicate.id or any(load_patient(connection, each.id) != each for each in (duplicate, kept)):
            raise ChangedElsewhere("patient")
        owner_for(connection, kept.id, duplicate.simulated)
        hand_over(connection, database.actor, duplicate.id, kept.id)
        for statement in (
            "UPDATE step_results SET patient_id = :kept WHERE patient_id = :duplicate",
            "UPDATE worklist SET for_patient = :kept WHERE for_patient = :duplicate",
            """UPDATE patients SET sex = coalesce(sex, (SELECT sex FROM patients WHERE id = :duplicate))
                WHERE id = :kept""",
            "DELETE FROM patients WHERE id = :duplicate",
        ):
            connection.execute(statement, ids)
        set_identity(connection, kept, joined(kept.identity, duplicate.identity))
        access_log.note(connection, database.actor, "merged", patient_id=kept.id, detail=f"with patient {duplicate.id}")
