"""The command line: one thin module a command."""

from cgtheory.cli.app import app, main

__all__ = ["app", "main"]
