"""The Audit page: the laboratory's tests in a period, and what to change in its protocol."""
