"""The Patients page: the drop zone, the worklist, saved patients and the demos."""
