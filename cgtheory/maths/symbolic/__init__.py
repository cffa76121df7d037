"""Runs ordinary Python code on symbols, and follows each of its branches."""
