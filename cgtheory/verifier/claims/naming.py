"""The names that a method adds to those of a claim, and clashes between them."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

import attrs
import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.core.direction import Direction, turn
from cgtheory.core.parameters import converted, shared_names, values_of
from cgtheory.core.registry import LINE_SEARCHES
from cgtheory.core.solver import Solver
from cgtheory.core.step import Step
from cgtheory.maths.formula.kinds import names_in
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.symbolic.branches import Unsupported, paths
from cgtheory.maths.symbolic.geometry import vector
from cgtheory.maths.symbolic.symbols import lift, unknown
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.search_kinds import search_named
from cgtheory.verifier.claims.view import OF_HISTORY, OF_RULE, SCALARS, VECTORS


def note_names(rule: Direction) -> frozenset[str]:
    """The quantities that a rule records on any of its branches.

    Where symbols cannot follow the rule, those that it records on a spread of steps.
    """
    try:
        return _remembered_notes(rule) if attrs.has(type(rule)) else _notes(rule)
    except TypeError:  # The rule has a field that cannot be hashed.
        return _notes(rule)


@lru_cache(maxsize=64)
def _remembered_notes(rule: Direction) -> frozenset[str]:
    return _notes(rule)


def _notes(rule: Direction) -> frozenset[str]:
    found: set[str] = set()

    def follow(rule: Direction, step: Step) -> None:
        try:
            turn(rule, (), step)
        finally:
            found.update(step.notes)

    vectors = [vector(name) for name in ("g", "g_prev", "d_prev")]
    scalars = [unknown(name) for name in ("alpha", "f", "f_prev", "k")]
    with suppress(Unsupported):
        list(paths(lambda: follow(converted(rule, lift), Step(*vectors, *scalars))))
        return frozenset(found)
    random = np.random.default_rng(0)
    for k, scale in enumerate(np.logspace(-6, 6, 60), 1):
        g, g_prev, d_prev = scale * random.normal(size=(3, 3))
        step = Step(g, g_prev, -np.sign(g_prev @ d_prev) * d_prev, 0.5, 0.0, 1.0, k)
        with suppress(Exception), np.errstate(all="ignore"):  # A faulty rule fails in the run.
            follow(converted(rule, float), step)
    return frozenset(found)


def constants_of_other_search(claim: Claim, solver: Solver) -> frozenset[str]:
    """The parameters of the searches that a claim is about, if the solver's is none of them."""
    searches = claim.hypotheses.searches
    if not searches or solver.line_search.condition.meets(*searches):
        return frozenset()
    known = (search_named(name) for name in searches if name in LINE_SEARCHES)
    return frozenset(name for search in known for name in values_of(search))


def check_parts(solver: Solver) -> None:
    """Parts may share a parameter if they agree on its value, and it reads as a parameter."""
    seen: dict[str, Scalar] = {}
    for part in (solver.line_search, solver.direction, *solver.restart):
        for name, value in values_of(part).items():
            if value is not None and Exact.of(seen.setdefault(name, value)) != value:
                raise InputError(
                    f"{type(part).__name__} has a parameter {name}, and another part of the method "
                    "has one with a different value. Rename it, or give both the same value"
                )
    # Backtracking's factor is often called β, but a reader takes a restart's β for the rule's.
    misread = shared_names(solver.restart) & {"beta", *OF_HISTORY}
    for name in sorted(misread | (shared_names(solver.line_search) & OF_HISTORY)):
        raise InputError(
            f"a typed restart or search cannot read {name}. Write out its formula, or, if you mean "
            "a parameter, choose another name"
        )


def check_meanings(
    claim: Claim,
    written_out: frozenset[str],
    solver: Solver,
    notes: frozenset[str],
    abbreviations: Iterable[str],
) -> None:
    """Every name that a statement reads must have one meaning. All such clashes are refused here.

    `written_out` are the names left in the claim once abbreviations are expanded. `notes` and
    `abbreviations` are the rule's. A claim's own abbreviation hides any other meaning, but only
    within its formulas.
    """
    abbreviations = frozenset(abbreviations)
    of_rule, built_in = notes | abbreviations, SCALARS | VECTORS
    if not solver.direction.has_two_terms:
        built_in -= OF_RULE & abbreviations  # Such a rule has no β or θ, unless it defines them.
    parameters = solver.parameters.keys() - (values_of(solver.line_search).keys() & {"L"})
    in_claim = claim.names | ({"undefined"} if claim.is_limit else set())
    read = written_out | (in_claim & abbreviations)
    # Conditions, typed restarts and typed searches take each name for a constant of the run.
    in_given = frozenset(solver.constants).union(*map(names_in, claim.hypotheses.given))
    in_parts = shared_names((solver.line_search, *solver.restart))
    in_parts -= notes & values_of(solver.direction).keys()
    # A rule may note a parameter's value under that parameter's own name.
    noted = notes & (parameters - solver.constants.keys())
    for doubtful, other in (
        (read & parameters & built_in, "your method also has a parameter"),
        (in_given & parameters & {"L"}, "your method also has a parameter"),  # L never ranges.
        (read & of_rule & (built_in | parameters), "your rule also has a quantity"),
        (((in_given - noted) | in_parts) & of_rule, "your rule also has a quantity"),
        (in_given & claim.abbreviations, "the claim also has an abbreviation"),
    ):
        if doubtful:
            raise InputError(
                f"{min(doubtful)} has two meanings in this claim, as {other} of that name. "
                "Rename one of them, or write out its formula"
            )
