"""Simulated breaths with known truth."""
