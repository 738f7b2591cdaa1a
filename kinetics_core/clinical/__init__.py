"""The clinical rules: values in, codes out. `readings` is the one place where a value gets its verdict."""
