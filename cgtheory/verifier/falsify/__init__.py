"""The hunt for violations: random runs, local search, and shrinking to small numbers."""
