"""Decides that a formula is 0, given the equations of a case."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from cgtheory.verifier.proof.checker.algebra import Polynomial, Quotient, leading, remainder
from cgtheory.verifier.proof.checker.knowledge import Knowledge, Known
from cgtheory.verifier.proof.checker.signs import NON_NEGATIVE, NON_POSITIVE, ZERO


class _Rule(NamedTuple):
    """`zero` = 0, solved for the highest power of `variable`. `source` is the fact that says so."""

    zero: Polynomial
    variable: int
    source: Known | None = None


def equations_behind(value: Quotient, knowledge: Knowledge) -> list[Known] | None:
    """The equations by which `value` is 0, or None if it does not reduce to 0.

    Each reduction multiplies by a coefficient that is not 0, and subtracts a multiple of 0.
    """
    top, used = value.top, list[Known]()
    if top.is_zero():
        return used
    rules = _rules(knowledge)
    # An equation can bring a squared root back, so go round twice.
    for rule in rules * 2:
        top, before = remainder(top, rule.zero, rule.variable), top
        if rule.source and top != before and rule.source not in used:
            used.append(rule.source)
        if top.is_zero():
            return used
    return None


def _rules(knowledge: Knowledge) -> list[_Rule]:
    rules = sorted(_meanings(knowledge), key=lambda rule: -rule.variable)
    for fact in knowledge.facts:
        if fact.signs == ZERO:
            zero = fact.value.top
            for rule in rules:
                zero = remainder(zero, rule.zero, rule.variable)
            if rule_found := _solved(zero, fact, knowledge):
                rules.append(rule_found)
    return rules


def _meanings(knowledge: Knowledge) -> Iterator[_Rule]:
    """(√t)² = t and |t|² = t². Where the sign of t is known, |t| = ±t."""
    algebra = knowledge.values.algebra
    for index, inner in algebra.roots.items():
        yield _Rule((algebra.variable(algebra.names[index]) ** 2 - inner).top, index)
    for index, inner in algebra.absolutes.items():
        size, signs = algebra.variable(algebra.names[index]), knowledge.look_up(inner)[0]
        if signs <= NON_NEGATIVE or signs <= NON_POSITIVE:
            yield _Rule((size - inner if signs <= NON_NEGATIVE else size + inner).top, index)
        else:
            yield _Rule((size**2 - inner**2).top, index)


def _solved(zero: Polynomial, source: Known, knowledge: Knowledge) -> _Rule | None:
    """The equation, without its factors that are not 0, solved for a variable of least degree."""
    factors = Quotient(zero).factors
    core = Quotient.of(1).top
    for key, polynomial in factors.polynomials.items():
        core *= polynomial if 0 in knowledge.of_factor(key) else 1
    choices = [
        (degree, -variable)
        for variable, degree in enumerate(core.degrees())
        if degree > 0 and 0 not in knowledge.look_up(Quotient(leading(core, variable)[0]))[0]
    ]
    return _Rule(core, -min(choices)[1], source) if choices else None
