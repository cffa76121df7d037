"""What a rule sees when it chooses the next direction."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from cgtheory.maths.numbers.arithmetic import Scalar, Vector


@attrs.define(eq=False)
class Step:
    """The move from x_{k−1} to x_k = x_{k−1} + alpha·d_prev. `g` and `f` are the values at x_k."""

    g: Vector
    g_prev: Vector
    d_prev: Vector
    alpha: Scalar
    f: Scalar
    f_prev: Scalar
    k: Any = 1
    notes: dict[str, Scalar | None] = attrs.field(factory=dict, init=False)
    _y: Vector | None = attrs.field(default=None, init=False, repr=False)
    _slope: Scalar | None = attrs.field(default=None, kw_only=True, repr=False)
    _slope_prev: Scalar | None = attrs.field(default=None, kw_only=True, repr=False)

    @property
    def slope(self) -> Scalar:
        """g·d_prev, which the search has usually worked out already."""
        return self.g @ self.d_prev if self._slope is None else self._slope

    @property
    def slope_prev(self) -> Scalar:
        """g_prev·d_prev, likewise."""
        return self.g_prev @ self.d_prev if self._slope_prev is None else self._slope_prev

    @property
    def curvature(self) -> Scalar:
        """d_prev·y, which is the rise in slope."""
        # Two rounded slopes can be equal although d_prev·y is not 0, so then take the product.
        if self._slope is None or self._slope_prev is None or self._slope == self._slope_prev:
            return self.d_prev @ self.y
        return self._slope - self._slope_prev

    @property
    def y(self) -> Vector:
        """g − g_prev"""
        if self._y is None:
            self._y = self.g - self.g_prev
            if isinstance(self._y, np.ndarray):
                self._y.setflags(write=False)  # It is shared, so `y += …` in a rule must fail.
        return self._y

    @property
    def s(self) -> Vector:
        """x_k − x_{k−1}"""
        return self.alpha * self.d_prev

    @property
    def n(self) -> Any:
        """The number of variables, as the same kind of number as k."""
        return 0 * self.k + len(self.g)

    def note(self, name: str, value: Scalar | None) -> Scalar:
        """Record one of the rule's own scalars or vectors (None: it is undefined), and return it.

        The trace keeps it, and claims can use it by name.
        """
        self.notes[name] = value
        return value
