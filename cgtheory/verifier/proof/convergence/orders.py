"""Proves premises of the form "there is a K such that, at every step, …" by orders of magnitude.

They are about a run that never ends, along which f never rises and ‖g‖ stays above some γ > 0.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

import attrs

from cgtheory.maths.formula import Compare, Expr, Logic, evaluator, names, parse_condition
from cgtheory.maths.numbers.arithmetic import norm
from cgtheory.maths.symbolic import geometry, terms
from cgtheory.maths.symbolic.branches import Unsupported, paths
from cgtheory.maths.symbolic.geometry import product, vector
from cgtheory.maths.symbolic.symbols import Symbol, SymbolVector, lift, unknown
from cgtheory.maths.symbolic.terms import ZERO, Term
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.proof.convergence.magnitudes import Magnitudes, at_most
from cgtheory.verifier.proof.facts import FIRST_STEP, HISTORY, INTERPOLATION, Fact
from cgtheory.verifier.proof.obligations import Cases, Obligation
from cgtheory.verifier.proof.smt import Z3, Incremental
from cgtheory.verifier.proof.step import SymbolicStep

_SCALARS = ("K", "f", "f_prev", "beta", "V", "V_prev")
_VECTORS = ("g", "d", "d_prev", "s", "r")
NEGATIVE_BETA = "β < 0"
_HEADER = (
    "; By orders of magnitude: quantity i is zero (zi), negative (ni), and has a logarithm (logi)."
)
_EVERY_BRANCH = Inequality(parse_condition("undefined == 0", ("undefined",), ()))


def order_formula(text: str) -> Expr:
    """A premise. In it, `a <= K*b` must have sides that are never negative, and K on the right.

    V is ‖d‖²/(g·d)², `beta` is the weight of d_prev in d, and r is the rest of d.
    """
    return parse_condition(text, _SCALARS, _VECTORS)


@attrs.frozen
class Derivation:
    """Unsatisfiable SMT-LIB `cases` that cover the branches, and the names of the facts used."""

    cases: tuple[str, ...]
    facts: tuple[str, ...]


class Orders:
    """The calculus for one setting. What it learns about each term is kept between questions."""

    def __init__(self, step: SymbolicStep, branches: Sequence[Obligation], z3: Z3) -> None:
        self._step, self._lengths = step, geometry.as_lengths()
        conditions = [fact.formula for branch in branches for fact in branch.conditions]
        self._magnitudes = Magnitudes(
            _constants(step),
            [self._in_lengths_both(rewriting) for rewriting in _rewritings(step)],
            self._in_lengths(_clipped(conditions)),
        )
        self._script, self._solver = self._magnitudes.script, Incremental(z3)
        self._sent = 0
        self._switches: dict[Term, str] = {}
        for formula in self._in_lengths(_always(step)):
            self._script.add("true", self._magnitudes.formula(formula))

    def prove(self, premise: Expr, branches: Sequence[Obligation]) -> Derivation | None:
        """A proof on all of `branches`, if the rules give one."""
        settled: list[tuple[Term, list[Fact]]] = []
        for branch in branches:
            goal, known = _goal(premise, _meaning(self._step, branch)), _known(branch)
            if not any(goal is done and set(used) <= set(known) for done, used in settled):
                if (used := self._reasons(goal, known)) is None:
                    return None
                settled.append((goal, used))
        whys = dict.fromkeys(fact.why for _, used in settled for fact in used)
        return Derivation(tuple(self._case(*case) for case in settled), tuple(whys))

    def trends(self, premise: Expr, branches: Sequence[Obligation]) -> tuple[str, ...]:
        """How the premise's quantities can break it, for all that the rules say.

        That need not happen in any real run, and nothing is concluded from it.
        """
        for branch in branches:
            meaning = _meaning(self._step, branch)
            watched = [
                {words: self._switch(formula) for words, formula in choices.items()}
                for choices in _possible_trends(premise, meaning)
            ]
            if self._reasons(_goal(premise, meaning), _known(branch)) is None:
                seen = (
                    [w for w, switch in each.items() if self._solver.value(switch)]
                    for each in watched
                )
                return tuple(words[0] for words in seen if words)
        return ()

    def _in_lengths(self, formulas: Iterable[Term]) -> list[Term]:
        return terms.substitute(formulas, self._lengths)

    def _in_lengths_both(self, rewriting: Mapping[Term, Term]) -> dict[Term, Term]:
        return dict(zip(*map(self._in_lengths, (rewriting, rewriting.values())), strict=True))

    def _switch(self, formula: Term) -> str:
        """The name of a Boolean that is true just where the formula is."""
        if formula not in self._switches:
            name = self._switches[formula] = f"fact{len(self._switches)}"
            text = self._magnitudes.formula(*self._in_lengths([formula]))
            self._script.lines.append(f"(declare-const {name} Bool) (assert (= {name} {text}))")
        return self._switches[formula]

    def _reasons(self, goal: Term, known: Sequence[Fact]) -> list[Fact] | None:
        """Some of the `known` facts from which the goal follows. None if z3 does not show that."""
        facts, conclusion = {self._switch(fact.formula): fact for fact in known}, self._switch(goal)
        self._solver.add("\n".join(self._script.lines[self._sent :]))
        self._sent = len(self._script.lines)
        core = self._solver.core(list(facts), conclusion)
        return None if core is None else [fact for name, fact in facts.items() if name in core]

    def _case(self, goal: Term, facts: list[Fact]) -> str:
        asserted = [f"(assert {self._switches[fact.formula]}) ; {fact.why}" for fact in facts]
        failure = f"(assert (not {self._switches[goal]})) ; the premise fails"
        return "\n".join([_HEADER, *self._script.lines[: self._sent], *asserted, failure])


def _known(branch: Obligation) -> tuple[Fact, ...]:
    """The facts that can bear on an order of magnitude."""
    facts = (fact for fact in branch.facts if fact.why not in (INTERPOLATION, HISTORY, FIRST_STEP))
    return (*branch.conditions, *facts)


def _possible_trends(premise: Expr, meaning: Mapping[str, Any]) -> Iterator[dict[str, Term]]:
    """For each quantity in the premise, what it may do. The first formula to hold describes it."""
    quantities = {
        "s": ("‖s‖", norm(meaning["s"])),
        "f": ("f_prev − f", meaning["f_prev"] - meaning["f"]),
        "beta": ("|β|", meaning["beta"]),
        "r": ("‖r‖", norm(meaning["r"])),
        "g": ("|g·d|", meaning["g"] @ meaning["d"]),
        "d": ("‖d‖", norm(meaning["d"])),
        "d_prev": ("‖d_prev‖", norm(meaning["d_prev"])),
        "V": ("V", meaning["V"]),
        "V_prev": ("V_prev", meaning["V_prev"]),
    }
    if "beta" in names(premise):
        yield {NEGATIVE_BETA: (meaning["beta"] < 0).formula}
    for name, (words, value) in quantities.items():
        if name in names(premise):
            bounded, away_from_0 = at_most(value, 1), at_most(1, value)
            steady = terms.all_of((bounded, away_from_0))
            yield {f"{words} ≈ 1": steady, f"{words} → 0": bounded, f"{words} → ∞": away_from_0}


def branches_of(cases: Cases) -> list[Obligation]:
    """Each way in which a step k ≥ 1 can end in a direction, with all that is known there."""
    found = (case for _, case in cases.outcomes(_EVERY_BRANCH))
    return [case.expanded() for case in found if case.direction is not None and not case.at_start]


def _constants(step: SymbolicStep) -> frozenset[str]:
    symbols = (*step.free.values(), *step.symbols.values(), step.L, step.eta, step.n)
    return frozenset().union(*(symbol.term.variables for symbol in symbols))


def _clipped(conditions: Iterable[Term]) -> Iterator[Term]:
    """The computed terms that the rule compares with a number other than 0, such as a clipped μ."""
    for condition in conditions:
        sides = condition.args
        if any(side.op == "number" and side is not ZERO for side in sides):
            yield from (side.args[0] if side.op == "neg" else side for side in sides if side.args)


def _always(step: SymbolicStep) -> Iterator[Term]:
    """What the level set, ‖g‖ ≥ γ, and the inequalities of all vectors give at every step."""
    for gradient in (step.g, step.g_prev):
        yield from (at_most(norm(gradient), 1), at_most(1, norm(gradient)))
    yield from (at_most(step.alpha * norm(step.d_prev), 1), at_most(step.f_prev, 1))
    yield from ((norm(vector(u)) >= 0).formula for u in geometry.NAMES)
    for u, v in combinations(geometry.NAMES, 2):
        yield at_most(product(u, v), norm(vector(u)) * norm(vector(v)))
    yield at_most(norm(step.g) - norm(step.g_prev), norm(step.y))
    yield at_most(unknown("length.change"), norm(step.y))
    yield (step.y @ step.y == step.g @ step.y - step.g_prev @ step.y).formula


def _rewritings(step: SymbolicStep) -> list[dict[Term, Term]]:
    """Two ways to write the same variables. Different terms cancel in each.

    The first has no products with y. The second writes each quantity as its value after a step of
    length 0 plus a change, and so defines the three new variables that have a dot in their names.
    """
    g, g_prev, d, y = step.g, step.g_prev, step.d_prev, step.y
    without_y = [(y @ v, g @ v - g_prev @ v) for v in (g, g_prev, d)]
    as_changes = [
        (g @ d, g_prev @ d + y @ d),
        (g @ g_prev, g @ g - g @ y),
        (g_prev @ y, g @ y - y @ y),
        (norm(g_prev), norm(g) - unknown("length.change")),
        (unknown("f_change"), step.alpha * (g_prev @ d) + unknown("f.remainder")),
    ]
    if (rho := _positive_factor(step.solver.line_search.condition)) is not None:
        linear = step.alpha / rho * (g_prev @ d)
        as_changes.append((unknown("f_trial"), linear + unknown("trial.remainder")))
    return [{old.term: new.term for old, new in pairs} for pairs in (without_y, as_changes)]


def _positive_factor(condition: Any) -> Symbol | None:
    """The factor of a backtracking search, if it is one term that is plainly positive."""
    if condition.fixes != "backtracking":
        return None
    try:
        first, *others = paths(lambda: lift(condition.rho))
    except Unsupported:  # It is undefined for some values.
        return None
    return first.result if first.result.positive and not others else None


def _meaning(step: SymbolicStep, branch: Obligation) -> dict[str, Any]:
    """The value of each name in a premise. K is 1, since ≲ takes its place."""
    assert branch.direction is not None
    weights = {name: Symbol(weight) for name, weight in branch.direction.items()}
    d, beta = SymbolVector(weights, product), weights.get("d_prev", lift(0))
    rest = SymbolVector({name: w for name, w in weights.items() if name != "d_prev"}, product)

    def potential(g: SymbolVector, d: SymbolVector) -> Symbol:
        # The run goes on, so g·d is not 0.
        return Symbol(Term("/", (d @ d).term, ((g @ d) * (g @ d)).term), positive=True)

    return {
        **{name: getattr(step, name) for name in ("f", "f_prev", "g", "d_prev")},
        **{"K": lift(1), "d": d, "beta": beta, "r": rest, "s": step.alpha * step.d_prev},
        **{"V": potential(step.g, d), "V_prev": potential(step.g_prev, step.d_prev)},
    }


def _goal(premise: Expr, meaning: Mapping[str, Any]) -> Term:
    """The premise on one branch, with ≲ for each comparison that names K."""
    match premise:
        case Logic(op, operands):
            join: Callable[[Any], Term] = terms.all_of if op == "and" else terms.any_of
            return join(_goal(operand, meaning) for operand in operands)
        case Compare(("<=",), sides):
            small, large = (lift(evaluator(side)(meaning.__getitem__, lift)) for side in sides)
            return at_most(small, large) if "K" in names(premise) else (small <= large).formula
    raise TypeError(f"not a premise about orders of magnitude: {premise!r}")
