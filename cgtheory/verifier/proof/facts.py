"""Everything that a proof may assume of a step, each fact under its textbook name.

Apart from these, a proof uses only what is true of any vectors (maths/symbolic/geometry.py).
Leaving a fact out can lose a proof. Stating a false one would fake a proof, so audit this file.
"""

# `facts_from` runs its code at once, so a lambda may read a loop's variable.
# ruff: noqa: B023

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from cgtheory.maths.formula import evaluator, parse_condition
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.maths.numbers.arithmetic import norm
from cgtheory.maths.symbolic import terms
from cgtheory.maths.symbolic.branches import Unsupported, paths
from cgtheory.maths.symbolic.symbols import Symbol, Truth, lift, unknown
from cgtheory.maths.symbolic.terms import FALSE, TRUE, Term
from cgtheory.verifier.claims.search_view import StandIn, ray_and_point
from cgtheory.verifier.proof.step import SymbolicStep

_TEST_NAMES = {"decrease": "the decrease condition", "stationary": "the exact search"}
INTERPOLATION = "the interpolation inequality"
HISTORY = "the bounds on ‖g‖"
FIRST_STEP = "d₀ = −g₀"


class Fact(NamedTuple):
    """A formula, and why it holds in words that can follow "by"."""

    why: str
    formula: Term


def facts_from(why: str, code: Callable[[], Any]) -> list[Fact]:
    """That `code` comes out true. Where it is undefined or beyond symbols, nothing is assumed."""

    def outcome() -> Term:
        try:
            result = code()
            return result.formula if isinstance(result, Truth) else TRUE if result else FALSE
        except (ArithmeticError, Unsupported):
            return TRUE

    try:
        ways = [terms.all_of((*path.conditions, path.result)) for path in paths(outcome)]
    except Unsupported:
        return []
    return [Fact(why, part) for part in terms.conjuncts(terms.any_of(ways))]


def rewritten(facts: Sequence[Fact], replacements: Mapping[Term, Term]) -> tuple[Fact, ...]:
    """The facts, with some terms replaced by others that equal them."""
    formulas = terms.substitute((fact.formula for fact in facts), replacements)
    return tuple(Fact(fact.why, formula) for fact, formula in zip(facts, formulas, strict=True))


def of_constants(step: SymbolicStep) -> Iterator[Fact]:
    """The parameters are allowed ones, and the other constants of the run are positive."""
    for name, allowed in step.setting.free.items():
        value = step.free[name]
        yield from facts_from(f"the range of {pretty_name(name)}", lambda: value in allowed)
    ties = step.solver.line_search.condition.ties
    for tie in (*(parse_condition(text, step.constants, ()) for text in ties), *step.setting.given):
        holds = evaluator(tie)
        yield from facts_from("the hypotheses", lambda: holds(step.constants.get, lift))
    positive = {name: getattr(step, name) for name in ("L", "eta", "n")}
    for name, value in (positive | step.symbols).items():
        yield from facts_from(f"{pretty_name(name)} > 0", lambda: value > 0)
    if step.setting.problems != "smooth":
        yield from facts_from("η ≤ L", lambda: step.eta <= step.L)


def of_start(step: SymbolicStep) -> Iterator[Fact]:
    """At k = 0, the run has had one gradient."""
    least, most = step.extremes.values()
    yield from facts_from(HISTORY, lambda: least == norm(step.g))
    yield from facts_from(HISTORY, lambda: most == norm(step.g))


def of_step(step: SymbolicStep) -> Iterator[Fact]:
    """What the run, the line search and the class of f guarantee about the step just taken."""
    yield from facts_from("α > 0", lambda: step.alpha > 0)
    yield from facts_from("k ≥ 1", lambda: step.k >= 1)
    # A run ends at a direction that does not descend.
    yield from facts_from("descent at the last step", lambda: step.g_prev @ step.d_prev < 0)
    yield from _of_history(step)
    yield from _of_search(step)
    yield from _of_function(step)


def _of_history(step: SymbolicStep) -> Iterator[Fact]:
    """g_min and g_max are the extremes of ‖g‖ so far, and the first direction was −g."""
    least, most = step.extremes.values()
    earlier_least, earlier_most = step.earlier_extremes.values()
    for code in (
        # Each fact names one extreme, since a proof leaves out those that name what it does not.
        lambda: 0 <= least <= norm(step.g),
        lambda: 0 < earlier_least <= norm(step.g_prev) and least <= earlier_least,
        lambda: norm(step.g) <= most,
        lambda: norm(step.g_prev) <= earlier_most <= most,
        lambda: least == earlier_least or least == norm(step.g),
        lambda: most == earlier_most or most == norm(step.g),
        # This follows from those above, but also serves where the earlier extremes are left out.
        lambda: least > 0 or step.g @ step.g == 0,
    ):
        yield from facts_from(HISTORY, code)
    yield from facts_from("k is whole", lambda: step.k >= 2 or step.k == 1)
    for v in (step.g, step.g_prev, step.d_prev, step.y):
        yield from facts_from(
            FIRST_STEP, lambda: step.k >= 2 or v @ step.d_prev == -(v @ step.g_prev)
        )


def _of_function(step: SymbolicStep) -> Iterator[Fact]:
    """The interpolation inequalities are those of Taylor, Hendrickx and Glineur, in both orders.

    They imply the facts before them, which are easier to reason with.
    """
    g, g_prev, y, d, alpha, big, eta = (
        step.g, step.g_prev, step.y, step.d_prev, step.alpha, step.L, step.eta
    )  # fmt: skip
    s, change = alpha * d, step.f - step.f_prev
    # How far f lies above its tangent from x_prev, and f_prev above the tangent from x.
    gaps = (change - g_prev @ s, g @ s - change)
    yield from facts_from("the Lipschitz condition", lambda: norm(y) <= big * alpha * norm(d))
    for gap in gaps:
        yield from facts_from("the descent lemma", lambda: 2 * gap <= big * (s @ s))
    if step.setting.problems == "smooth":
        for gap in gaps:
            yield from facts_from("the descent lemma", lambda: 2 * gap >= -big * (s @ s))
        room = big * big * (s @ s) - y @ y
        yield from facts_from(INTERPOLATION, lambda: -room <= 2 * big * (gaps[0] - gaps[1]) <= room)
        return
    yield from facts_from("uniform convexity", lambda: y @ d >= eta * alpha * (d @ d))
    for gap in gaps:
        yield from facts_from("uniform convexity", lambda: 2 * gap >= eta * (s @ s))
    if step.setting.problems == "quadratic":
        yield from facts_from("f is quadratic", lambda: gaps[0] == gaps[1])
    yield from facts_from(
        INTERPOLATION, lambda: (big + eta) * (y @ s) >= y @ y + eta * big * (s @ s)
    )
    least = y @ y + eta * big * (s @ s) - 2 * eta * (y @ s)
    for gap in gaps:
        yield from facts_from(INTERPOLATION, lambda: 2 * (big - eta) * gap >= least)


def _parabola(step: SymbolicStep, t: Symbol) -> Any:
    """The descent lemma's upper bound on f(x_prev + t·d_prev)."""
    d = step.d_prev
    return step.f_prev + t * (step.g_prev @ d) + step.L * t * t * (d @ d) / 2


def _of_search(step: SymbolicStep) -> Iterator[Fact]:
    condition: Any = step.solver.line_search.condition
    alpha, d = step.alpha, step.d_prev
    ray, point = ray_and_point(step.solver, step.step(), lift)
    names = _test_names(lambda: condition.tests(ray, point))
    for fact in facts_from("the search's condition", lambda: condition.admits(ray, point)):
        yield fact._replace(why=names.get(fact.formula, fact.why))

    if condition.fixes == "first-minimiser":
        # f falls all the way to the first minimiser, so it ends below its value at shorter steps.
        t = -ray.slope / (step.L * (d @ d))
        yield from facts_from(
            "the descent lemma, up to the first minimiser",
            lambda: t > alpha or step.f <= _parabola(step, t),
        )
    if condition.fixes == "backtracking":

        def follows_a_rejected_trial() -> Any:
            trial = StandIn(alpha=alpha / condition.rho, f=step.f_prev + unknown("f_trial"))
            return not condition.admits(ray, trial) and trial.f <= _parabola(step, trial.alpha)

        yield from facts_from("backtracking", lambda: alpha <= condition.first_step(ray))
        yield from facts_from(
            "backtracking and the descent lemma",
            lambda: alpha == condition.first_step(ray) or follows_a_rejected_trial(),
        )


def _test_names(tests: Callable[[], Any]) -> dict[Term, str]:
    """The words for each of a condition's tests, by its formula."""
    try:
        found = [test for path in paths(tests) for test in path.result]
        return {
            terms.compare(lift(test.lhs).term, test.op, lift(test.rhs).term): _TEST_NAMES.get(
                test.name, f"the {test.name} condition"
            )
            for test in found
            if test.name
        }
    except Unsupported:
        return {}
