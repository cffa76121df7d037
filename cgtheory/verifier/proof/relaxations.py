"""Writes an obligation as several SMT-LIB problems, the easiest first.

Each problem keeps only some of the facts, so if any one has no solution, the obligation is met.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

import attrs

from cgtheory.maths.symbolic import geometry, terms
from cgtheory.maths.symbolic.smt_lib import smt_lib
from cgtheory.maths.symbolic.terms import ONE, Term
from cgtheory.verifier.proof.facts import INTERPOLATION, Fact, rewritten
from cgtheory.verifier.proof.obligations import Obligation
from cgtheory.verifier.proof.scaling import unit_variables

Problem = tuple[Fact, ...]

_VECTORS = "true of any vectors"
# Groups of variables that facts can bring in without making the problem much harder.
_LENGTHS = {f"norm.{name}" for name in geometry.NAMES} | {"alpha", "L", "eta"}
_SLOPES = {"g_prev.d_prev", "g.d_prev"}
_SQUARES = {"g.g", "g_prev.g_prev"}
_GRAM = _SLOPES | _SQUARES | {"d_prev.d_prev", "g.g_prev"}
_VALUES = {"f_change", "f_trial"}


def small_problems(obligation: Obligation, constants: set[str]) -> Iterator[Problem]:
    """Problems with few facts, which settle most true cases. `constants` are variables."""
    free, plain = constants | {"f_prev"}, _without_interpolation(obligation)
    for forgotten in range(len(plain.definitions), 0, -1):
        # Many claims do not depend on how β, or a note that it uses, was computed.
        general = plain.expanded(keeping=forgotten)
        case = [Fact("the goal fails", terms.opposite(general.goal))]
        products = _in_products(case, [*general.conditions, *general.facts])
        yield _selected(*products, free | _SLOPES, linear_only=True)
        if forgotten == len(plain.definitions):
            yield _selected(*products, free)
    whole = plain.expanded()
    yield _selected(*_in_products(whole.violation, whole.facts), free | _SLOPES, linear_only=True)
    lengths = _in_lengths(whole.violation, whole.facts)
    for more in (set(), _LENGTHS, _LENGTHS | _SLOPES):
        yield _selected(*lengths, free | more)


def larger_problems(obligation: Obligation, constants: set[str]) -> Iterator[Problem]:
    """Problems with ever more facts, up to the `whole_problem`."""
    free, whole = constants | {"f_prev"}, _without_interpolation(obligation).expanded()
    yield _selected(*_in_lengths(whole.violation, whole.facts), free | _LENGTHS | _SLOPES | _VALUES)
    for more in (_SLOPES | _SQUARES, _GRAM, _GRAM | _LENGTHS | _VALUES):
        yield _selected(*_in_products(whole.violation, whole.facts), free | more)
    whole = obligation.expanded()
    yield _selected(*_in_lengths(whole.violation, whole.facts), free | _LENGTHS | _SLOPES | _VALUES)
    yield _selected(*_in_products(whole.violation, whole.facts), free | _GRAM | _LENGTHS)
    yield whole_problem(obligation, constants)


def whole_problem(obligation: Obligation, constants: set[str]) -> Problem:
    """The problem with all the facts that matter. If it has a solution, so have the others."""
    whole, every = obligation.expanded(), {"f_prev", *constants, *_GRAM, *_LENGTHS, *_VALUES}
    return _selected(*_in_products(whole.violation, whole.facts), every)


def _without_interpolation(obligation: Obligation) -> Obligation:
    facts = tuple(fact for fact in obligation.facts if fact.why != INTERPOLATION)
    return attrs.evolve(obligation, facts=facts)


_Parts = tuple[Sequence[Fact], Sequence[Fact]]
_Rules = Callable[[], dict[Term, Term]]


def _in_products(case: Sequence[Fact], facts: Sequence[Fact]) -> _Parts:
    return _with_geometry(case, facts, geometry.expand_y, geometry.gram_facts())


def _in_lengths(case: Sequence[Fact], facts: Sequence[Fact]) -> _Parts:
    return _with_geometry(case, facts, geometry.as_lengths, geometry.length_facts())


def _with_geometry(
    case: Sequence[Fact], facts: Sequence[Fact], rules: _Rules, vectors: list[Term]
) -> _Parts:
    known = [Fact(_VECTORS, formula) for formula in vectors] + [_under(rules, f) for f in facts]
    return [_under(rules, fact) for fact in case], known


@lru_cache(maxsize=8192)
def _under(rules: _Rules, fact: Fact) -> Fact:
    return rewritten([fact], rules())[0]


def _variables(facts: Iterable[Fact]) -> frozenset[str]:
    return frozenset().union(*(fact.formula.variables for fact in facts))


def _selected(
    case: Sequence[Fact], facts: Sequence[Fact], allowed: set[str], *, linear_only: bool = False
) -> Problem:
    """The case, and each fact whose variables are in the case or in `allowed`."""
    known = _variables(case) | allowed
    known |= {f"{name}.prev" for name in known}  # g_min, say, is tied to its value a step before.
    kept = [fact for fact in facts if fact.formula.variables <= known]
    if linear_only:
        kept = [fact for fact in kept if fact.why != _VECTORS or len(fact.formula.variables) == 1]
    # A bound on a variable that nothing else mentions is of no use.
    used = _variables([*case, *(fact for fact in kept if len(fact.formula.variables) > 1)])
    return (*(fact for fact in kept if fact.formula.variables <= used), *case)


@lru_cache(maxsize=1024)
def written(facts: Problem) -> str:
    """The problem in SMT-LIB."""
    units = unit_variables([fact.formula for fact in facts])
    why = "without loss: the other assertions are invariant under a scaling that achieves it"
    return smt_lib([*facts, *(Fact(why, Term("==", terms.variable(n), ONE)) for n in units)])
