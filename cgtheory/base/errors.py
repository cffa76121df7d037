"""The package's one family of errors."""

import difflib
from collections.abc import Iterable


class CGTheoryError(Exception):
    """Base of every error that cgtheory raises on purpose."""


class InputError(CGTheoryError, ValueError):
    """Bad input: a name, a parameter, a formula or a file. The message names the cause."""


class NotExactError(CGTheoryError):
    """A computation cannot be carried out without rounding."""


class UndecidedError(NotExactError):
    """Two intervals overlap, so their comparison has no rigorous answer."""


class SoundnessError(CGTheoryError):
    """A claim came out both proved and refuted: a fault in cgtheory, or a rule with state."""


class UndefinedError(CGTheoryError, ArithmeticError):
    """A function was applied outside its domain, such as the root of a negative number."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not in `known`, with the nearest ones."""
    names, typed = list(known), name.lower()
    near = difflib.get_close_matches(typed, names, n=3, cutoff=0.6)
    near += [other for other in names if typed and typed in other and other not in near]
    if near:
        return InputError(f"unknown {kind} {name!r}. Did you mean {', '.join(near[:5])}?")
    more = ", …" if len(names) > 40 else ""
    return InputError(f"unknown {kind} {name!r}. Known: {', '.join(names[:40])}{more}")
