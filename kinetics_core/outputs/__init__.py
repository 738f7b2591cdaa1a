"""A report as PDF, text, JSON, CSV or a record format. Outputs show what the report says, and decide nothing."""
