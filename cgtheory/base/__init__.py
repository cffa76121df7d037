"""Errors, files, loading and worker processes. Nothing here knows any mathematics."""
