"""A constant-load report in print, as text and as CSV."""
