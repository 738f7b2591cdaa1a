"""The cpet-kinetics command."""
