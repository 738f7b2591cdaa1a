"""Saved patients: finding them, checking that a test is theirs, and merging two records of one person."""
