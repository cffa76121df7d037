"""Shows that a set of conditions is impossible, by asking z3 in several forms.

Each form keeps only some of the facts. Dropping a fact can lose a proof, never fake one.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from cgtheory.maths.symbolic import geometry, terms
from cgtheory.maths.symbolic.terms import ONE, ZERO, Term
from cgtheory.verifier.proof.scaling import unit_variables
from cgtheory.verifier.proof.state import Fact


class Effort(NamedTuple):
    """A time for each question, and one of z3's ways to order the variables."""

    milliseconds: int
    ordering: int = 0


# z3 answers at once or hardly ever, and the order decides which. So ask briefly and in many ways.
EFFORTS = tuple(Effort(ms, order) for ms in (50, 400, 3000) for order in (0, 4, 1))
_POSITIVE = ("alpha", "L", "eta", "g_min", "g_max", "n", "k")
_VECTORS = "true of any vectors"
# Variables that most facts can bring in without making the problem much harder.
_LENGTHS = {f"norm.{name}" for name in geometry.NAMES} | {"alpha", "L", "eta"}
_SLOPES = {"g_prev.d_prev", "g.d_prev"}
_VALUES = {"f_change", "f_trial"}


class Budget:
    """Seconds of this process's CPU time, so that a busy machine does not change a verdict."""

    def __init__(self, seconds: float) -> None:
        self._end = time.process_time() + seconds

    def left(self) -> float:
        return self._end - time.process_time()


def solve(script: str, effort: Effort) -> tuple[str, Any]:
    """("unsat" | "sat" | "unknown", the z3 solver)."""
    import z3

    nlsat = z3.With("qfnra-nlsat", variable_ordering_strategy=effort.ordering)
    solver = z3.Then("simplify", "propagate-values", "solve-eqs", nlsat).solver()
    solver.set("ctrl_c", False)  # Left on, z3 would swallow the user's Ctrl-C.
    solver.from_string(script)
    milliseconds = effort.milliseconds
    for _ in range(3):
        solver.set("timeout", milliseconds)
        began = time.process_time()
        answer = str(solver.check())
        # z3 times by the clock. If a busy machine gave it far less than its due, ask again.
        share = 1000 * (time.process_time() - began) / effort.milliseconds
        if answer != "unknown" or share > 0.6:
            break
        milliseconds = int(milliseconds / max(share, 0.2))
    return answer, solver


def model_of(solver: Any) -> dict[str, Fraction]:
    """The values that z3 found, as fractions; an irrational one to 40 places."""
    import z3

    model, values = solver.model(), {}
    for declaration in model.decls():
        value = model[declaration]
        if declaration.arity() == 0 and z3.is_real(value):
            near = value.approx(40) if z3.is_algebraic_value(value) else value
            values[declaration.name()] = near.as_fraction()
    return values


def signs(formulas: Sequence[Term]) -> list[Fact]:
    used = frozenset().union(*(formula.variables for formula in formulas))
    names = (name for name in _POSITIVE if name in used)
    return [Fact(f"{name} is positive", Term(">", terms.variable(name), ZERO)) for name in names]


def _forms(case: Sequence[Fact], facts: Sequence[Fact], parameters: set[str]) -> Iterator[str]:
    """Scripts with ever more facts. The last one has them all."""
    gram = _rewritten(case, facts, geometry.expand_y(), geometry.gram_facts())
    lengths = _rewritten(case, facts, geometry.as_lengths(), geometry.length_facts())
    free = parameters | {"f_prev"}
    yield _script(*gram, free | {"g_prev.d_prev", "g.d_prev"}, linear_only=True)
    for more in (set(), _LENGTHS, _LENGTHS | _SLOPES, _LENGTHS | _SLOPES | _VALUES):
        yield _script(*lengths, free | more)
    yield _script(*gram, free | _SLOPES | {"g.g", "g_prev.g_prev"})
    yield _script(*gram, free | _SLOPES | {"g.g", "g_prev.g_prev", "d_prev.d_prev", "g.g_prev"})
    yield _script(*gram, None)


def _rewritten(
    case: Sequence[Fact], facts: Sequence[Fact], rules: dict[Term, Term], vectors: list[Term]
) -> tuple[list[Fact], list[Fact]]:
    every = [*case, *facts]
    formulas = terms.substitute((fact.formula for fact in every), rules)
    new = [Fact(fact.why, formula) for fact, formula in zip(every, formulas, strict=True)]
    return new[: len(case)], [Fact(_VECTORS, formula) for formula in vectors] + new[len(case) :]


def _script(
    case: list[Fact], facts: list[Fact], allowed: set[str] | None, *, linear_only: bool = False
) -> str:
    """The case, and each fact whose variables are in the case or in `allowed` (None: all)."""
    known = frozenset().union(*(fact.formula.variables for fact in case), allowed or ())
    kept = [fact for fact in facts if allowed is None or fact.formula.variables <= known]
    if linear_only:
        kept = [f for f in kept if f.why != _VECTORS or len(f.formula.variables) == 1]
    chosen = _without_idle(case, [*kept, *signs([fact.formula for fact in (*case, *kept)])])
    units = unit_variables([fact.formula for fact in chosen])
    why = "without loss: the other assertions are invariant under a scaling that achieves it"
    chosen += [Fact(why, Term("==", terms.variable(name), ONE)) for name in units]
    return terms.smt_lib(chosen)


def _without_idle(case: list[Fact], facts: list[Fact]) -> list[Fact]:
    """Drop the bounds on variables that nothing else mentions."""
    linking = [f for f in facts if len(f.formula.variables) > 1]
    used = frozenset().union(*(fact.formula.variables for fact in (*case, *linking)))
    return [fact for fact in facts if fact.formula.variables <= used] + case


class Oracle:
    """Asks z3 within a budget, and never asks again what it has been told."""

    def __init__(self, seconds: float) -> None:
        self.budget = Budget(seconds)
        self.effort = EFFORTS[0]
        self._answers: dict[str, str] = {}
        self._tried: set[tuple[str, Effort]] = set()

    def refute(
        self, case: Sequence[Fact], facts: Sequence[Fact], parameters: set[str]
    ) -> tuple[str, str]:
        """("unsat", the script that shows it), ("sat", "") or ("unknown", "")."""
        answer = "unknown"
        for script in _forms(case, facts, parameters):
            answer = self._answer(script)
            if answer == "unsat":
                return answer, script
        return answer, ""  # The last form has every fact, so its "sat" is final.

    def _answer(self, script: str) -> str:
        known = self._answers.get(script, "unknown")
        left = self.budget.left()
        if known == "unknown" and left > 0 and (script, self.effort) not in self._tried:
            self._tried.add((script, self.effort))
            limit = min(self.effort.milliseconds, int(2000 * left) + 20)
            known = self._answers[script] = solve(script, Effort(limit, self.effort.ordering))[0]
        return known
