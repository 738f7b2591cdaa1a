"""Effort, classes, comparison with NYHA groups, follow-up and findings in words."""
