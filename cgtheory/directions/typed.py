"""Rules and restarts that are typed as text. The text is parsed, and never run as code."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple

import attrs
import numpy as np

from cgtheory.base.errors import InputError, UndefinedError
from cgtheory.core.direction import Direction, Restart
from cgtheory.core.parameters import is_number, named_parameters
from cgtheory.core.step import Step
from cgtheory.maths.formula.evaluate import Compiled, evaluator
from cgtheory.maths.formula.kinds import SCALAR, TRUTH, VECTOR, names_in
from cgtheory.maths.formula.nodes import Expr, names, walk
from cgtheory.maths.formula.show import show
from cgtheory.maths.formula.source import FormulaError
from cgtheory.maths.formula.vocabulary import Vocabulary
from cgtheory.maths.numbers.arithmetic import Scalar, Vector
from cgtheory.maths.numbers.exact import Exact

SCALARS = frozenset({"alpha", "f", "f_prev", "k", "n"})
VECTORS = frozenset({"g", "g_prev", "d_prev", "s", "y"})
# No step knows these, so an abbreviation that uses one serves claims alone.
FOR_CLAIMS = frozenset({"d", "beta", "theta", "L", "eta", "g_min", "g_max"})


class Scope:
    """The values of a typed formula's names: `known` ones first, then those of `step`."""

    def __init__(self, step: Any, known: Mapping[str, Any]) -> None:
        self.step, self.known = step, dict(known)
        g = step.g_prev
        self.number = float if isinstance(g, np.ndarray) and g.dtype != object else Exact.of

    def __call__(self, name: str) -> Any:
        value = self.known[name] if name in self.known else getattr(self.step, name)
        if value is None:
            raise UndefinedError(f"{name} is undefined")
        return self.number(value) if is_number(value) else value

    def evaluate(self, formula: Compiled) -> Any:
        return formula(self, self.number)


def parameters_in(text: str, values: Mapping[str, Scalar | None]) -> dict[str, Scalar | None]:
    """Every name in a typed condition that no step has is a parameter, with a value or without."""
    found = sorted(names_in(text) - SCALARS - VECTORS - {"d"})
    return {name: values.get(name) for name in found}


def require_values(values: Mapping[str, Scalar | None], text: str) -> None:
    for name, value in values.items():
        if value is None:
            raise InputError(f"{name} has no value in “{text}”. Give it one: --set {name}=…")


def without_label(text: str) -> str:
    """A leading "beta =" or "d =" becomes blanks, so that places in an error stay right."""
    return re.sub(r"^\s*(beta|β|d)\s*=(?!=)", lambda match: " " * len(match[0]), text)


class _Formulas(NamedTuple):
    """A typed rule, parsed. `compiled` holds what a step can evaluate, the rule itself last."""

    vocabulary: Vocabulary
    expr: Expr
    compiled: dict[str, Compiled]


# The closures are kept outside the rule, because they cannot be pickled.
@lru_cache(maxsize=256)
def _parsed(
    result: str, text: str, where: tuple[tuple[str, str], ...], parameters: tuple[str, ...]
) -> _Formulas:
    unknowable = FOR_CLAIMS - set(parameters)
    text = without_label(text)
    if not where and names_in(text).isdisjoint(unknowable):  # An error then suggests none of those.
        vocabulary = Vocabulary({*SCALARS, *parameters}, VECTORS)
    else:
        vocabulary = Vocabulary({*SCALARS, *parameters, *FOR_CLAIMS} - {"d"}, {*VECTORS, "d"})
    compiled = {}
    for name, definition in where:
        vocabulary.define(name, definition)
        if names(vocabulary.definitions[name]) & unknowable:
            unknowable |= {name}
        else:
            unknowable -= {name}
            compiled[name] = evaluator(vocabulary.definitions[name])
    expr = vocabulary.parse(text, SCALAR if result == "beta" else VECTOR)
    for node in walk(expr):
        if (name := getattr(node, "id", "")) in unknowable:
            reason = f"a rule cannot use {name}: it is not known when the direction is chosen"
            raise FormulaError(reason, text, node.span)
    return _Formulas(vocabulary, expr, {**compiled, result: evaluator(expr)})


@attrs.frozen
class TypedFormulas(Direction):
    """What the typed rules share. `where` defines abbreviations in order, which traces show."""

    result: ClassVar[str]
    text: str
    where: Mapping[str, str] = attrs.field(factory=dict, hash=False, kw_only=True)
    values: Mapping[str, Scalar] = named_parameters()

    def __attrs_post_init__(self) -> None:
        self._formulas()

    def _formulas(self) -> _Formulas:
        return _parsed(self.result, self.text, tuple(self.where.items()), tuple(self.values))

    @property
    def expr(self) -> Expr:
        """The rule's formula as it was typed."""
        return self._formulas().expr

    @property
    def definitions(self) -> dict[str, Expr]:
        """The abbreviations, and last the rule's own formula under "beta" or "d"."""
        return {**self._formulas().vocabulary.definitions, self.result: self.expr}

    @property
    def written_out(self) -> str:
        """The rule as one formula, without abbreviations."""
        expanded = self._formulas().vocabulary.expand(self.expr)
        return show(expanded, "typed") if self.where else self.text

    def _evaluate(self, step: Step) -> Any:
        require_values(self.values, self.text)
        scope = Scope(step, self.values)
        *abbreviations, (_, formula) = self._formulas().compiled.items()
        for name, definition in abbreviations:
            try:
                value = scope.evaluate(definition)
            except ArithmeticError:  # The branch that the rule takes may not need it.
                value = None
            scope.known[name] = step.note(name, value)
        return scope.evaluate(formula)


@attrs.frozen
class TypedRule(TypedFormulas):
    """β as a formula in g, g_prev, d_prev, s, y, alpha, f, f_prev and the names of `values`.

    >>> TypedRule("(g@y - t*(g@s))/(d_prev@y)", values={"t": 0.1}).values
    {'t': 0.1}
    """

    result: ClassVar[str] = "beta"

    def beta(self, step: Step) -> Scalar:
        return self._evaluate(step)


@attrs.frozen
class TypedDirection(TypedFormulas):
    """All of d as a formula: any combination of g, g_prev, d_prev, s and y."""

    result: ClassVar[str] = "d"

    def direction(self, step: Step) -> Vector:
        return self._evaluate(step)


@lru_cache(maxsize=256)
def compiled_test(text: str, parameters: tuple[str, ...]) -> tuple[Expr, Compiled]:
    """A typed condition on a step and the direction d that follows it."""
    expr = Vocabulary({*SCALARS, *parameters}, {*VECTORS, "d"}).parse(text, TRUTH)
    return expr, evaluator(expr)


@attrs.frozen
class TypedTest:
    """What typed restarts and search conditions share: a test, and its parameters' `values`."""

    text: str
    values: Mapping[str, Scalar] = named_parameters()

    def __attrs_post_init__(self) -> None:
        object.__setattr__(self, "values", parameters_in(self.text, self.values))
        compiled_test(self.text, tuple(self.values))

    @property
    def expr(self) -> Expr:
        """The test, parsed."""
        return compiled_test(self.text, tuple(self.values))[0]


@attrs.frozen
class TypedRestart(TypedTest, Restart):
    """Acts where a typed condition holds, and not where it is undefined. It may read d."""

    name: ClassVar[str] = "typed"

    def acts(self, step: Step, d: Vector | None) -> bool:
        require_values(self.values, self.text)
        scope = Scope(step, {**self.values, "d": d})
        try:
            return bool(scope.evaluate(compiled_test(self.text, tuple(self.values))[1]))
        except ArithmeticError:
            return False
