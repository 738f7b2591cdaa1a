"""What the saved tests say together: the audit, a cohort, and a patient among the others. No file is read again."""
