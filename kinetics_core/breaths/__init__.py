"""Outliers, resampling, averaging of bouts and phase boundaries."""
