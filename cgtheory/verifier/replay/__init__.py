"""Confirms a counterexample without rounding. This code is trusted."""
