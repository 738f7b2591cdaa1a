"""On-, ramp- and off-kinetics, and gas exchange, of an incremental test."""
