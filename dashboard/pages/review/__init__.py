"""The Test review page: the answer and the kinetics first, then the whole test and the detail."""
