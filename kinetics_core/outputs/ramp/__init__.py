"""The report of an incremental test in print and as text."""
