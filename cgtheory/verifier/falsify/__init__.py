"""The refuter for violations: random runs, local search, and shrinking to small numbers."""
