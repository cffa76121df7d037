"""Floats, exact numbers and intervals, behind the same operators."""
