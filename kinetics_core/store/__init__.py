"""All that a clinic keeps, in one SQLite file: patients and their tests, the worklist, references and settings.

`Store` is the way in. The folders build on the modules beside it: the database, who acts, and what a case is.
"""
