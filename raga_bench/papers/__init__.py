"""Papers: their tables, claims and leaks, run and reported."""
