"""Published figures, each with its source, and the script that derives the provisional curves."""
