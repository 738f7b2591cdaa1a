"""Monte Carlo studies of the constant-load methods, on simulated breaths with known truth."""
