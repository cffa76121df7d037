"""Reads a table of iterates as a student, a spreadsheet or a program wrote it."""
