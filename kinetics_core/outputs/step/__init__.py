"""The report of constant loads in print and as text."""
