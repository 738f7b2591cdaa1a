"""Saved tests, and the way of each one's report: its versions, its signature and the outbox."""
