"""The formulas of rules and conditions as a reader sees them, derived from their own code."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Protocol, runtime_checkable

from cgtheory.core.direction import Direction
from cgtheory.core.linesearch import Condition
from cgtheory.core.runtime.definition import condition_formulas, definitions
from cgtheory.maths.formula.nodes import (
    Binary,
    Call,
    Compare,
    Conditional,
    Expr,
    Name,
    Negate,
    Number,
    equation,
)
from cgtheory.maths.formula.show import Phrase, plain
from cgtheory.maths.numbers.relation import Relation

_FIRST_SLOPE = Call("φ′", (Number(0),))


@runtime_checkable
class _Typed(Protocol):
    """A rule that was typed, and so needs no deriving."""

    @property
    def definitions(self) -> dict[str, Expr]: ...


def _formulas(rule: Direction) -> dict[str, Expr]:
    # A typed rule has its formulas at hand, in the user's own arrangement.
    found = rule.definitions if isinstance(rule, _Typed) else definitions(rule)
    return {name: expr for name, expr in found.items() if (name, expr) != ("theta", Number(1))}


def rule_lines(rule: Direction) -> list[Phrase]:
    """The lines that define β and θ (unless it is 1), or d, and the notes: one line a branch."""
    found, results = _formulas(rule), ("beta", "theta") if rule.has_two_terms else ("d",)
    if results[0] not in found:
        words = f" is computed by {type(rule).__name__}, whose code has no formula to show"
        return [(Name(results[0]), words)]
    # Each formula comes before those that it uses.
    order = dict.fromkeys(name for name in (*results, *reversed(found)) if name in found)
    return [line for name in order for line in _cases(Name(name), found[name])]


def rule_formula(rule: Direction) -> list[str]:
    """`rule_lines` as plain text."""
    return [plain(line) for line in rule_lines(rule)]


def _cases(name: Name, formula: Expr) -> Iterator[Phrase]:
    is_first = True
    while isinstance(formula, Conditional):
        yield equation(name, formula.then), ", if " if is_first else ", else if ", formula.test
        formula, is_first = formula.otherwise, False
    yield equation(name, formula) if is_first else (equation(name, formula), ", otherwise")


def two_term_direction(spectral: bool) -> Expr:
    """−g + βd_prev, or for a spectral rule −θg + βd_prev."""
    g = Binary("*", Name("theta"), Name("g")) if spectral else Name("g")
    return Binary("+", Negate(g), Binary("*", Name("beta"), Name("d_prev")))


def direction_line(rule: Direction) -> Expr | None:
    """How β and θ make d. None for a rule that gives d itself, as `rule_lines` then shows."""
    if not rule.has_two_terms:
        return None
    return equation(Name("d"), two_term_direction("theta" in _formulas(rule)))


def with_formulas(condition: Condition, tests: Sequence[Relation]) -> list[Relation]:
    """The condition's `tests`, each with its formula, unless it brought one of its own."""
    if all(test.formula for test in tests):
        return list(tests)
    derived = {name: plain(_as_printed(e)) for name, e in condition_formulas(condition).items()}
    return [test._replace(formula=test.formula or derived.get(test.name, "")) for test in tests]


def _as_printed(test: Expr) -> Expr:
    """Books bound |φ′(α)| by σ|φ′(0)|, which is −σφ′(0) because d descends."""
    match test:
        case Compare(ops, (Call("abs") as size, Binary("*", Negate(c), slope))) if (
            slope == _FIRST_SLOPE
        ):
            return Compare(ops, (size, Binary("*", c, Call("abs", (slope,)))))
    return test
