"""Models and solvers that know nothing of CPET files."""
