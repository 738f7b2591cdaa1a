"""Adjust mode: the only place where a click or a drag on a chart changes a test. It works on the live analysis."""
