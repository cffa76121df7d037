"""The package's one family of errors."""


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
