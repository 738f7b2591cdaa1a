"""Oxygen uptake kinetics from cardiopulmonary exercise tests."""
