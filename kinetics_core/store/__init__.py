"""Saved patients and tests."""
