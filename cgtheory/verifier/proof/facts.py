"""Everything that a proof may assume of a step, each fact under its textbook name.

Apart from these, a proof uses only what is true of any vectors (maths/symbolic/geometry.py).
Leaving a fact out can lose a proof. Stating a false one would fake a proof, so audit this file.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

from cgtheory.maths.formula import evaluator, parse_condition
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.maths.numbers.arithmetic import norm
from cgtheory.maths.symbolic import terms
from cgtheory.maths.symbolic.branches import Unsupported, paths
from cgtheory.maths.symbolic.symbols import Symbol, Truth, lift, unknown
from cgtheory.maths.symbolic.terms import FALSE, TRUE, Term
from cgtheory.verifier.proof.step import SymbolicStep

_TEST_NAMES = {"decrease": "the decrease condition", "stationary": "the exact search"}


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
        yield from facts_from(f"the range of {pretty_name(name)}", lambda: value in allowed)  # noqa: B023
    for text in step.solver.line_search.condition.ties:
        tie = evaluator(parse_condition(text, step.constants, ()))
        yield from facts_from("the hypotheses", lambda: tie(step.constants.get, lift))  # noqa: B023
    positive = {name: getattr(step, name) for name in ("L", "eta", "n", "g_min", "g_max")}
    for name, value in (positive | step.symbols).items():
        yield from facts_from(f"{pretty_name(name)} > 0", lambda: value > 0)  # noqa: B023


def of_history(step: SymbolicStep, *, at_start: bool) -> Iterator[Fact]:
    """g_min and g_max bound every gradient of the run."""
    for g in (step.g,) if at_start else (step.g, step.g_prev):
        yield from facts_from("the bounds on ‖g‖", lambda: step.g_min <= norm(g) <= step.g_max)  # noqa: B023


def of_step(step: SymbolicStep) -> Iterator[Fact]:
    """What the run, the line search and the class of f guarantee about the step just taken."""
    yield from facts_from("α > 0", lambda: step.alpha > 0)
    yield from facts_from("k ≥ 1", lambda: step.k >= 1)
    # A run ends at a direction that does not descend.
    yield from facts_from("descent at the last step", lambda: step.g_prev @ step.d_prev < 0)
    yield from _of_search(step)
    yield from _of_function(step)


def _of_function(step: SymbolicStep) -> Iterator[Fact]:
    y, d, alpha = step.y, step.d_prev, step.alpha
    yield from facts_from("the Lipschitz condition", lambda: norm(y) <= step.L * alpha * norm(d))
    if step.setting.problems != "smooth":
        yield from facts_from("uniform convexity", lambda: y @ d >= step.eta * alpha * (d @ d))


def _parabola(step: SymbolicStep, t: Symbol) -> Any:
    """The descent lemma's upper bound on f(x_prev + t·d_prev)."""
    d = step.d_prev
    return step.f_prev + t * (step.g_prev @ d) + step.L * t * t * (d @ d) / 2


class _Partial(SimpleNamespace):
    """Stands in for a ray or a trial point, of which symbols know only some parts."""

    def __getattr__(self, name: str) -> Any:
        raise Unsupported(f"the search reads {name}")


def _of_search(step: SymbolicStep) -> Iterator[Fact]:
    condition: Any = step.solver.line_search.condition
    alpha, d, slope = step.alpha, step.d_prev, step.g_prev @ step.d_prev
    ray = _Partial(f=step.f_prev, g=step.g_prev, d=d, slope=slope)
    point = _Partial(alpha=alpha, f=step.f, g=step.g, slope=step.g @ d)
    names = _test_names(lambda: condition.tests(ray, point))
    for fact in facts_from("the search's condition", lambda: condition.admits(ray, point)):
        yield fact._replace(why=names.get(fact.formula, fact.why))

    if condition.fixes == "first-minimiser":
        # f falls all the way to the first minimiser, so it ends below its value at shorter steps.
        t = -slope / (step.L * (d @ d))
        yield from facts_from(
            "the descent lemma, up to the first minimiser",
            lambda: t > alpha or step.f <= _parabola(step, t),
        )
    if condition.fixes == "backtracking":
        trial = _Partial(alpha=alpha / condition.rho, f=step.f_prev + unknown("f_trial"))
        yield from facts_from("backtracking", lambda: alpha <= condition.first_step(ray))
        yield from facts_from(
            "backtracking and the descent lemma",
            lambda: (
                alpha == condition.first_step(ray)
                or (not condition.admits(ray, trial) and trial.f <= _parabola(step, trial.alpha))
            ),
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
