"""A rule for β that is typed as text."""

from __future__ import annotations

import re
from functools import lru_cache, partial

import attrs
import numpy as np

from cgtheory.core.direction import Direction
from cgtheory.core.step import Step
from cgtheory.maths.formula.evaluate import Compiled, evaluator
from cgtheory.maths.formula.kinds import parse_scalar
from cgtheory.maths.formula.nodes import Expr
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.exact import Exact

SCALARS = ("alpha", "f", "f_prev")
VECTORS = ("g", "g_prev", "d_prev", "s", "y")


# The closures are kept outside the rule, because they cannot be pickled.
@lru_cache(maxsize=256)
def _compiled(text: str) -> tuple[Expr, Compiled]:
    # A leading "beta =" becomes blanks, so that places in an error stay right.
    formula = re.sub(r"^\s*(beta|β)\s*=(?!=)", lambda match: " " * len(match[0]), text)
    expr = parse_scalar(formula, SCALARS, VECTORS)
    return expr, evaluator(expr)


@attrs.frozen
class TypedRule(Direction):
    """β as a formula in g, g_prev, d_prev, s, y, alpha, f and f_prev: "(g@y)/(d_prev@y)"."""

    text: str

    def __attrs_post_init__(self) -> None:
        _compiled(self.text)

    @property
    def expr(self) -> Expr:
        return _compiled(self.text)[0]

    def beta(self, step: Step) -> Scalar:
        in_floats = isinstance(step.g, np.ndarray) and step.g.dtype != object
        return _compiled(self.text)[1](partial(getattr, step), float if in_floats else Exact.of)
