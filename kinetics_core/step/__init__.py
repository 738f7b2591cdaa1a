"""Kinetics of constant-load transitions."""
