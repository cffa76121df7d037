"""A run as a table, or as a worked solution."""
