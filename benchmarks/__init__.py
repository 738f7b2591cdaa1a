"""Speed ratios and simulation studies. Run each with python -m benchmarks.NAME."""
