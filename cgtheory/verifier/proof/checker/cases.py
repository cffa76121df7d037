"""The cases that a short proof must settle, and what is known in each.

They come from the method and the claim, as the prover's do. A proof supplies only its invariants,
and those must themselves be proved.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import attrs

from cgtheory.maths.formula import Compare, Expr, Name, Number, parse_condition
from cgtheory.maths.symbolic.branches import Unsupported
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.checker.algebra import VECTORS, Algebra
from cgtheory.verifier.proof.checker.knowledge import Knowledge
from cgtheory.verifier.proof.checker.steps import RejectedError
from cgtheory.verifier.proof.checker.translation import Translator, added, multiplied
from cgtheory.verifier.proof.checker.values import Values
from cgtheory.verifier.proof.facts import Fact
from cgtheory.verifier.proof.obligations import (
    NO_ASSUMPTIONS,
    Aim,
    Assumptions,
    Obligation,
    obligations,
)

_PAIRS = [(u, v) for i, u in enumerate(VECTORS) for v in VECTORS[i + 1 :]]
_OF_VECTORS = {
    "Cauchy-Schwarz": [f"abs({u}@{v}) <= norm({u})*norm({v})" for u, v in _PAIRS],
    "the triangle inequality": ["norm(y) <= norm(g) + norm(g_prev)"],
    # A direction that descends is not 0, and neither is its gradient.
    "descent at the last step": ["norm(g_prev) > 0", "norm(d_prev) > 0"],
}
_OPTIONAL = ({"k"}, {"L", "eta"}, {"g_min", "g_min.prev"}, {"g_max", "g_max.prev"})


@attrs.frozen(kw_only=True)
class Theorem:
    """What a proof is about: a claim, in a setting. It is silent where `excused` fails."""

    setting: Setting
    claim: Statement | Inequality
    assumptions: Assumptions = NO_ASSUMPTIONS
    excused: tuple[Aim, ...] = ()


@attrs.frozen(eq=False)
class Case:
    """An obligation in typed formulas. Where `goal` is None, the case must be impossible."""

    obligation: Obligation
    goal: Compare | None
    knowledge: Knowledge


def cases_of(theorem: Theorem, invariants: Sequence[Expr]) -> list[Case]:
    """The induction for the invariants, and then the claim."""
    assumed = [Inequality(invariant) for invariant in invariants]
    try:
        found = obligations(theorem.setting, theorem.claim, assumed, theorem.assumptions)
    except Unsupported as error:
        raise RejectedError(f"symbols cannot follow the method or the claim: {error}") from None
    reader = _Reader()
    return [reader.case(_relevant(o, theorem)) for o in found if o.aim not in theorem.excused]


def _relevant(obligation: Obligation, theorem: Theorem) -> Obligation:
    """Without the facts about quantities that the case does not speak of. They only slow it."""
    parts = (*obligation.conditions, *obligation.definitions)
    named = obligation.goal.variables.union(*(fact.formula.variables for fact in parts))
    if theorem.setting.passes_lipschitz or theorem.setting.problems != "smooth":
        named |= {"L"}
    idle = frozenset().union(*(group for group in _OPTIONAL if named.isdisjoint(group)))
    kept = tuple(fact for fact in obligation.facts if fact.formula.variables.isdisjoint(idle))
    return attrs.evolve(obligation, facts=kept)


class _Reader:
    """Reads obligations into one algebra. The facts that they share are read once."""

    def __init__(self) -> None:
        self.algebra, self.formula = Algebra(), Translator()
        self._shared: dict[tuple[Fact, ...], Knowledge] = {}

    def case(self, obligation: Obligation) -> Case:
        defined = {fact.formula.args[0].value for fact in obligation.definitions}
        shared = tuple(f for f in obligation.facts if f.formula.variables.isdisjoint(defined))
        if shared not in self._shared:
            self._shared[shared] = self._known(shared)
        knowledge = self._shared[shared].fork()
        knowledge.values = Values(self.algebra, self._definitions(obligation))
        own = [fact for fact in obligation.facts if fact not in shared]
        for why, formula in (*own, *obligation.conditions):
            knowledge.assume([self.formula(formula)], why)
        knowledge.narrow()
        goal = self.formula(obligation.goal)
        return Case(obligation, goal if isinstance(goal, Compare) else None, knowledge)

    def _known(self, facts: Sequence[Fact]) -> Knowledge:
        knowledge = Knowledge(Values(self.algebra, {}))
        for why, formula in facts:
            knowledge.assume([self.formula(formula)], why)
        for why, texts in _OF_VECTORS.items():
            knowledge.assume([parse_condition(text, (), VECTORS) for text in texts], why)
        knowledge.narrow()
        return knowledge

    def _definitions(self, obligation: Obligation) -> dict[str, Expr]:
        """The rule's quantities, and its direction."""
        found = {}
        for definition in obligation.definitions:
            name, value = map(self.formula, definition.formula.args)
            assert isinstance(name, Name)
            found[name.id] = value
        if obligation.direction is not None:
            weights = obligation.direction or {}
            order = [name for name in ("g", "g_prev", "d_prev", "y") if name in weights]
            parts = [multiplied(self.formula(weights[name]), Name(name)) for name in order]
            found["d"] = reduce(added, parts) if parts else multiplied(Number(0), Name("g"))
        return found
