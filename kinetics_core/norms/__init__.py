"""References, z-scores and the fitting of reference curves."""
