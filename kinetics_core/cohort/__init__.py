"""Batches of tests and their group statistics."""
