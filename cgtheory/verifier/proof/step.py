"""Step k of an arbitrary run, in symbols, and each branch that the method can take there."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import attrs

from cgtheory.core.direction import Direction, Restart, turn
from cgtheory.core.parameters import converted, is_number
from cgtheory.core.records import Iterate
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.symbolic.branches import Unsupported, paths
from cgtheory.maths.symbolic.geometry import vector
from cgtheory.maths.symbolic.smt_lib import KEYWORDS
from cgtheory.maths.symbolic.symbols import Symbol, SymbolVector, lift, unknown
from cgtheory.maths.symbolic.terms import Term
from cgtheory.verifier.claims.search_kinds import search_lipschitz
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.view import View

# A parameter or a note with one of these names gets a variable with a prime, such as eta'.
_RESERVED = ("alpha", "k", "n", "L", "eta", "f_prev", "f_change", "f_trial")
_EXTREMES = ("g_min", "g_max")


class Branch(NamedTuple):
    """One way through the rule and the restarts, which ends in the iterate of `view`.

    It is taken where `of_rule` and `of_restart` hold. β, θ and the rule's notes are variables
    there, and `definitions` are the equations that give their values, in order.
    """

    view: View
    of_rule: tuple[Term, ...] = ()
    of_restart: tuple[Term, ...] = ()
    definitions: tuple[Term, ...] = ()


class SymbolicStep:
    """Step k ≥ 1 of any run in the setting, in any dimension.

    `symbols` names further positive constants of the run.
    """

    def __init__(self, setting: Setting, symbols: Sequence[str] = ()) -> None:
        self.setting = setting
        self.g, self.g_prev, self.d_prev, self.y = map(vector, ("g", "g_prev", "d_prev", "y"))
        self.k: Any = unknown("k", positive=True)
        self.alpha, self.n, self.L, self.eta = (
            unknown(name, positive=True) for name in ("alpha", "n", "L", "eta")
        )
        # The least and greatest ‖g‖ up to k, and up to k − 1. Only the last g can be 0.
        self.extremes = {name: unknown(name) for name in _EXTREMES}
        self.earlier_extremes = {n: unknown(f"{n}.prev", positive=True) for n in _EXTREMES}
        self.f_prev = unknown("f_prev")
        self.f = self.f_prev + unknown("f_change")
        self._taken = {*_RESERVED, *_EXTREMES, *KEYWORDS}
        self.free = {
            name: _new_variable(name, self._taken, 0 not in r and r.low is not None and r.low >= 0)
            for name, r in setting.free.items()
        }
        self.symbols = {name: _new_variable(name, self._taken, True) for name in symbols}
        self.solver = converted(setting.at(self.free, self.L), lift)
        if (given := search_lipschitz(self.solver)) is not None:
            self.L = given
        of_run = {name: getattr(self, name) for name in ("L", "eta", "n")}
        self.constants = of_run | self.free | self.solver.parameters | self.symbols
        self._before = Iterate(
            self.k - 1, None, self.f_prev, self.g_prev, None, self.d_prev, alpha=self.alpha
        )

    @cached_property
    def start(self) -> View:
        """The iterate at k = 0, where d = −g."""
        return self._view(Iterate(0, None, self.f, self.g, self.g @ self.g, -self.g))

    @cached_property
    def previous(self) -> View:
        """The iterate at k − 1. Nothing is known of the step that led to it."""
        return _SymbolView([self._before], self.constants | self.earlier_extremes, lift)

    @cached_property
    def arrived(self) -> View:
        """The iterate at k, before a direction is chosen."""
        return self._current()

    def _current(self, **direction: Any) -> View:
        here = Iterate(self.k, None, self.f, self.g, self.g @ self.g, **direction)
        return self._view(self._before, here)

    def _view(self, *iterates: Iterate) -> View:
        return _SymbolView(iterates, self.constants | self.extremes, lift)

    def step(self) -> _SymbolStep:
        """What the rule sees at step k."""
        return _SymbolStep(
            self.g, self.g_prev, self.d_prev, self.alpha, self.f, self.f_prev, self.k
        )

    @cached_property
    def branches(self) -> list[Branch]:
        """Every way through the method's own code. Raises `Unsupported`."""
        of_rule = {c for path in paths(partial(self._follow, ())) for c in path.conditions}
        return [
            branch._replace(
                of_rule=tuple(c for c in conditions if c in of_rule),
                of_restart=tuple(c for c in conditions if c not in of_rule),
            )
            for conditions, branch in paths(partial(self._follow, self.solver.restart))
        ]

    def _follow(self, restarts: Sequence[Restart]) -> Branch:
        definitions: list[Term] = []
        taken = set(self._taken)

        def define(name: str, value: Any) -> Any:
            if not (isinstance(value, Symbol) or is_number(value)):
                return value
            variable = _new_variable(name, taken, lift(value).positive)
            definitions.append(Term("==", variable.term, lift(value).term))
            return variable

        step, rule = self.step(), self.solver.direction
        step.define = define
        chosen = turn(_Defining(rule, define) if rule.has_two_terms else rule, restarts, step)
        view = self._current(
            d=chosen.d,
            beta=chosen.beta,
            theta=chosen.theta,
            restart=chosen.restart,
            notes=step.notes,
        )
        return Branch(view, definitions=tuple(definitions))


def _new_variable(name: str, taken: set[str], positive: bool) -> Symbol:
    """A variable that is none of `taken`, and is added to them."""
    name = re.sub(r"\W", "_", name)  # Names with a dot, such as g.g, are the prover's own.
    while name in taken:
        name += "'"
    taken.add(name)
    return unknown(name, positive=positive)


class _SymbolStep(Step):
    """Keeps y as a vector of its own, so that Cauchy-Schwarz can be applied to it directly."""

    define: Callable[[str, Any], Any] | None = None

    @property
    def y(self) -> SymbolVector:
        return vector("y")

    @property
    def n(self) -> Symbol:
        return unknown("n", positive=True)

    def note(self, name: str, value: Any) -> Any:
        return super().note(name, self.define(name, value) if self.define else value)


@attrs.frozen
class _Defining(Direction):
    """A two-term rule whose β and θ pass through `define`."""

    rule: Direction
    define: Callable[[str, Any], Any]

    def beta(self, step: Step) -> Scalar:
        return self.define("beta", self.rule.beta(step))

    def theta(self, step: Step) -> Scalar:
        theta = self.rule.theta(step)
        return theta if type(theta) is int else self.define("theta", theta)


class _SymbolView(View):
    """A view that knows one step only."""

    def __call__(self, name: str) -> Any:
        if name == "conjugacy":
            raise Unsupported("the claim spans more than one step")
        return vector("y") if name == "y" and len(self.iterates) > 1 else super().__call__(name)
