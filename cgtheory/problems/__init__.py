"""The papers' test problems: `get("ext-rosenbrock", n=100)`."""

from cgtheory.problems.catalogue import describe, get, names, size, variants
from cgtheory.problems.definition import Definition

__all__ = ["Definition", "describe", "get", "names", "size", "variants"]
