"""Checks on what a user's rule returns, so that a slip gets a message that names it."""

from __future__ import annotations

from numbers import Number
from typing import Any

import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.maths.numbers.arithmetic import Scalar, Vector


def checked_number(rule: object, method: str, value: Any) -> Scalar:
    """`value`, which the rule's `method` returned, if it is one number."""
    if isinstance(value, (float, int)):
        return value
    must = f"{type(rule).__name__}.{method} must return a number"
    if value is None or isinstance(value, (str, tuple, list)):
        raise InputError(f"{must}, not {type(value).__name__}. Check its `return`")
    if isinstance(value, np.ndarray) and value.ndim:
        raise InputError(f"{must}, not a vector. Write @ for an inner product")
    return value


def checked_direction(rule: object, d: Any, g: Vector) -> Vector:
    """`d` if it is a vector like `g`. An array is copied, since the rule may use it again."""
    must = f"{type(rule).__name__}.direction must return a vector"
    if d is None or isinstance(d, (str, Number)) or not hasattr(d, "__matmul__"):
        raise InputError(f"{must}, such as -step.g + beta * step.d_prev, not {type(d).__name__}")
    if not isinstance(g, np.ndarray):
        return d  # A vector of symbols.
    if np.shape(d) != g.shape or np.iscomplexobj(d):
        raise InputError(f"{must} of {len(g)} real numbers, not one of shape {np.shape(d)}")
    return np.array(d, dtype=g.dtype)
