"""The evidence on the referrer's question, one module for each. None of them diagnoses or recommends anything."""
