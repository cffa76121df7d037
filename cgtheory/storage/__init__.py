"""The files that users keep: saved traces and method files."""
