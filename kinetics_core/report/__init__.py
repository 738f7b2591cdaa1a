"""The frozen `Report`: all that is said about a test. `build.py` makes it, and `wording` holds its sentences."""
