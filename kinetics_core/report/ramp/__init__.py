"""The parts of an incremental test's report: codes and figures put into words, tables and charts."""
