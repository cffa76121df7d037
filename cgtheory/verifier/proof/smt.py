"""Asks z3 whether an SMT-LIB problem has a solution, within a budget."""

from __future__ import annotations

import threading
import time
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any, Literal, NamedTuple

from cgtheory.base.budget import Budget

Answer = Literal["sat", "unsat", "unknown"]


class Effort(NamedTuple):
    """A time for each question, and one of z3's ways to order the variables."""

    milliseconds: int
    ordering: int = 0


# z3 answers at once or hardly ever, and the order decides which. So ask briefly and in many ways.
EFFORTS = tuple(Effort(ms, order) for ms in (50, 400, 3000) for order in (0, 4, 1))

# The most work for one linear question, in z3's own units, which are the same on any machine.
_RESOURCES = 2_000_000


class _Nlsat:
    """z3's decision procedure for polynomials, in a context with settings of its own."""

    def __init__(self) -> None:
        import z3

        self.context = z3.Context(proof=False, model=True, unsat_core=False)
        self._tactics: dict[int, Any] = {}

    def check(self, script: str, effort: Effort) -> tuple[Answer, Any]:
        """The answer, and the solver that gave it."""
        milliseconds = effort.milliseconds
        for _ in range(3):
            solver = self._tactic(effort.ordering).solver()
            # With ctrl_c left on, z3 would swallow the user's Ctrl-C.
            solver.set("ctrl_c", False, "timeout", milliseconds)
            solver.from_string(script)
            began = time.thread_time()
            answer: Any = repr(solver.check())
            # z3 times by the clock. If a busy machine gave it far less than its due, ask again.
            share = 1000 * (time.thread_time() - began) / effort.milliseconds
            if answer != "unknown" or share > 0.6:
                break
            milliseconds = int(milliseconds / max(share, 0.2))
        return answer, solver

    def _tactic(self, ordering: int) -> Any:
        import z3

        if ordering not in self._tactics:
            nlsat = z3.Tactic("qfnra-nlsat", self.context)
            nlsat = z3.With(nlsat, variable_ordering_strategy=ordering, ctx=self.context)
            steps = ("simplify", "propagate-values", "solve-eqs", nlsat)
            self._tactics[ordering] = z3.Then(*steps, ctx=self.context)
        return self._tactics[ordering]


class _PerThread(threading.local):
    """A context takes as long to set up as ten questions, but only one thread may use it."""

    def __init__(self) -> None:
        self.nlsat = cache(_Nlsat)


_SHARED = _PerThread()


class Z3:
    """Questions to z3, from one thread and within one budget. It remembers its answers."""

    def __init__(self, seconds: float) -> None:
        self.budget = Budget(seconds)
        self._answers: dict[str, Answer] = {}
        self._tried: set[tuple[str, Effort]] = set()

    def answer(self, script: str, effort: Effort) -> Answer:
        """Whether `script` has a solution. Nothing new is asked once the budget is spent."""
        known, left = self._answers.get(script, "unknown"), self.budget.left()
        if known == "unknown" and left > 0 and (script, effort) not in self._tried:
            limit = Effort(min(effort.milliseconds, int(2000 * left) + 20), effort.ordering)
            self._tried.add((script, limit))  # If that was cut short, a new budget tries again.
            known = self._answers[script] = _SHARED.nlsat().check(script, limit)[0]
        return known

    def solve(self, script: str, effort: Effort) -> tuple[Answer, dict[str, Fraction]]:
        """The answer, and a solution if there is one. An irrational value has 40 places."""
        import z3

        answer, solver = self.own.check(script, effort)
        model, values = solver.model() if answer == "sat" else (), {}
        for declaration in model:
            value = model[declaration]
            if declaration.arity() == 0 and z3.is_real(value):
                near = value.approx(40) if z3.is_algebraic_value(value) else value
                values[declaration.name()] = near.as_fraction()
        return answer, values

    @cached_property
    def own(self) -> _Nlsat:
        """For solutions and cores, which would otherwise depend on what else has been asked."""
        return _Nlsat()


class Incremental:
    """Many questions about one growing script, each with some of its Booleans set."""

    def __init__(self, owner: Z3) -> None:
        import z3

        self._context = owner.own.context
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set("ctrl_c", False, "rlimit", _RESOURCES)
        self._solver.set("timeout", 3000)  # The constants' own conditions may not be linear.
        self._booleans = cache(partial(z3.Bool, ctx=self._context))
        self._model: Any = None

    def add(self, script: str) -> None:
        """More declarations and assertions, in SMT-LIB."""
        self._solver.from_string(script)

    def core(self, facts: Sequence[str], conclusion: str) -> set[str] | None:
        """Some of the Booleans `facts` that imply `conclusion`. None unless z3 proves that."""
        import z3

        answer = self._solver.check(*map(self._booleans, facts), z3.Not(self._booleans(conclusion)))
        self._model = self._solver.model() if answer == z3.sat else None
        return {each.sexpr() for each in self._solver.unsat_core()} if answer == z3.unsat else None

    def value(self, switch: str) -> bool:
        """Whether the Boolean is true in the solution to the last question, if there was one."""
        import z3

        return self._model is not None and z3.is_true(self._model[self._booleans(switch)])
