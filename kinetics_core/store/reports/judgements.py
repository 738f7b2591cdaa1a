"""What a report shows as the physician's own, and so only someone who may sign can change."""

from kinetics_core.patient import Patient
from kinetics_core.store.actor import Actor, NotAllowed
from kinetics_core.store.case import Case, Source

# The fields of `Corrections` among them, with their names in a refusal.
JUDGED_CORRECTIONS = {
    "confirmed": "the confirmation of a doubted value",
    "oscillatory_ventilation": "the decision on oscillation",
    "vt1": "VT1",
    "rcp": "the RCP",
}
UNTOUCHED = Case(Source(b"", ""), Patient())


def require_physician(actor: Actor, case: Case, *known: Case) -> None:
    """Refuses anyone else a `case` with a judgement that none of the `known` ones has."""
    if actor.may("sign"):
        return
    for name, judgement in _judgements(case).items():
        if all(_judgements(each)[name] != judgement for each in known):
            raise NotAllowed(f"Only a physician can set or change {name}; leave it as it was, or ask one.")


def _judgements(case: Case) -> dict[str, object]:
    return {
        "the conclusion": case.conclusion,
        "the comment": case.comment,
        "the ceiling for training": case.details.training_ceiling_bpm,
        **{name: getattr(case.corrections, field) for field, name in JUDGED_CORRECTIONS.items()},
    }
