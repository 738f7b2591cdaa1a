"""The clinical rules: values in, codes out. `readings.py` is the one place where a value gets its verdict."""
