"""One step of an arbitrary run, in symbols, and the facts that every such step obeys."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

from cgtheory.core.direction import Direction, turn
from cgtheory.core.parameters import Range, converted
from cgtheory.core.records import Iterate
from cgtheory.core.step import Step
from cgtheory.linesearch import Backtracking, FirstMinimiser
from cgtheory.maths.numbers.arithmetic import Scalar, norm
from cgtheory.maths.symbolic import terms
from cgtheory.maths.symbolic.branches import Unsupported, paths
from cgtheory.maths.symbolic.geometry import product
from cgtheory.maths.symbolic.symbols import Symbol, SymbolVector, Truth, lift, unknown
from cgtheory.maths.symbolic.terms import Term
from cgtheory.verifier.claims.search_kinds import search_lipschitz
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.view import View


class Fact(NamedTuple):
    why: str
    formula: Term


def formula_of(code: Callable[[], Any]) -> Term:
    """When `code` comes out true. Where it is undefined, the formula assumes nothing."""

    def outcome() -> Term:
        try:
            result = code()
        except ArithmeticError:
            return terms.TRUE
        return (
            result.formula if isinstance(result, Truth) else terms.TRUE if result else terms.FALSE
        )

    return terms.any_of(terms.all_of((*path.conditions, path.result)) for path in paths(outcome))


class _SymbolStep(Step):
    """Keeps y as a vector of its own, so that Cauchy-Schwarz can be applied to it directly."""

    @property
    def y(self) -> SymbolVector:
        return _vector("y")

    @property
    def n(self) -> Symbol:
        return unknown("n", positive=True)


class _Partial(SimpleNamespace):
    """Stands in for a ray or a trial point, of which symbols know only some parts."""

    def __getattr__(self, name: str) -> Any:
        raise Unsupported(f"the search reads {name}")


class _AnyRule(Direction):
    """Any β, and any θ unless the real rule has θ = 1."""

    def __init__(self, like: Direction) -> None:
        object.__setattr__(self, "spectral", type(like).theta is not Direction.theta)

    def beta(self, step: Step) -> Scalar:
        return unknown("beta")

    def theta(self, step: Step) -> Scalar:
        return unknown("theta") if vars(self)["spectral"] else 1


def _vector(name: str) -> SymbolVector:
    return SymbolVector({name: lift(1)}, product)


class _SymbolView(View):
    def __init__(self, iterates: Sequence[Iterate], constants: Mapping[str, Scalar]) -> None:
        super().__init__(iterates, constants, lift)

    def __call__(self, name: str) -> Any:
        if name == "conjugacy":
            raise Unsupported("the claim spans more than one step")
        return _vector("y") if name == "y" else super().__call__(name)


class State:
    """Step k ≥ 1 of any run in the setting, in any dimension."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.L, self.eta = unknown("L", positive=True), unknown("eta", positive=True)
        free = {
            name: unknown(name, positive=0 not in r and r.low >= 0)
            for name, r in setting.free.items()
        }
        self.solver = converted(setting.at(free, self.L), lift)
        if (given := search_lipschitz(self.solver)) is not None:
            self.L = given
        positives = {name: unknown(name, positive=True) for name in ("n", "g_min", "g_max")}
        self.constants = {"L": self.L, "eta": self.eta, **positives, **self.solver.parameters}
        self.g, self.g_prev, self.d_prev = map(_vector, ("g", "g_prev", "d_prev"))
        self.alpha = unknown("alpha", positive=True)
        self.k: Any = unknown("k", positive=True)
        self.f_prev = unknown("f_prev")
        self.f = self.f_prev + unknown("f_change")
        self.before = Iterate(
            self.k - 1, None, self.f_prev, self.g_prev, None, self.d_prev, alpha=self.alpha
        )

    def start(self) -> View:
        """k = 0."""
        return _SymbolView(
            [Iterate(0, None, self.f, self.g, self.g @ self.g, -self.g)], self.constants
        )

    def previous(self) -> View:
        """Step k − 1, for inequalities in g and d alone."""
        return _SymbolView([self.before], self.constants)

    def step(self) -> Step:
        """What the rule sees at step k."""
        return _SymbolStep(
            self.g, self.g_prev, self.d_prev, self.alpha, self.f, self.f_prev, self.k
        )

    def current(self, *, with_direction: bool, any_rule: bool = False) -> View:
        """Step k. This runs the rule's own code, so call it inside `paths`."""
        here = Iterate(self.k, None, self.f, self.g, self.g @ self.g)
        if with_direction:
            step = self.step()
            rule = _AnyRule(self.solver.direction) if any_rule else self.solver.direction
            chosen = turn(rule, self.solver.restart, step)
            here = here._replace(
                d=chosen.d,
                beta=chosen.beta,
                theta=chosen.theta,
                restart=chosen.restart,
                notes=step.notes,
            )
        return _SymbolView([self.before, here], self.constants)

    def parameter_facts(self) -> Iterator[Fact]:
        for name, allowed in self.setting.free.items():
            yield from _fact(f"the range of {name}", lambda: _within(name, allowed))  # noqa: B023
        if self.setting.orders_constants:
            values = self.constants
            yield from _fact("delta <= sigma", lambda: values["delta"] <= values["sigma"])

    def step_facts(self) -> Iterator[Fact]:
        """What the run and the line search guarantee about the step just taken."""
        slope = self.g_prev @ self.d_prev
        yield from _fact("a run ends at a direction that does not descend", lambda: slope < 0)
        yield from _fact("the step is not the start", lambda: self.k >= 1)
        condition = self.solver.line_search.condition
        ray: Any = _Partial(f=self.f_prev, g=self.g_prev, d=self.d_prev, slope=slope)
        point: Any = _Partial(alpha=self.alpha, f=self.f, g=self.g, slope=self.g @ self.d_prev)
        yield from _fact("the line search accepts the step", lambda: condition.admits(ray, point))
        if isinstance(condition, Backtracking):
            yield from self._backtracking_facts(condition, ray)
        if isinstance(condition, FirstMinimiser):
            t = -slope / (self.L * (self.d_prev @ self.d_prev))
            yield from _fact(
                "f falls all the way to the first minimiser, so it is below the descent lemma's "
                "bound at any shorter step",
                lambda: t > self.alpha or self.f <= self._descent_lemma(t),
            )

    def _descent_lemma(self, t: Symbol) -> Any:
        d = self.d_prev
        return self.f_prev + t * (self.g_prev @ d) + self.L * t * t * (d @ d) / 2

    def _backtracking_facts(self, search: Backtracking, ray: Any) -> Iterator[Fact]:
        yield from _fact(
            "the step is at most the first", lambda: self.alpha <= search.first_step(ray)
        )
        longer: Any = _Partial(alpha=self.alpha / search.rho, f=self.f_prev + unknown("f_trial"))
        yield from _fact(
            "the step is the first, or the trial before was rejected and obeys the descent lemma",
            lambda: (
                self.alpha == search.first_step(ray)
                or (
                    not search.admits(ray, longer) and longer.f <= self._descent_lemma(longer.alpha)
                )
            ),
        )

    def problem_facts(self) -> Iterator[Fact]:
        y, d, alpha = _vector("y"), self.d_prev, self.alpha
        yield from _fact("the gradient is L-Lipschitz", lambda: norm(y) <= self.L * alpha * norm(d))
        if self.setting.problems != "smooth":
            yield from _fact("f is uniformly convex", lambda: y @ d >= self.eta * alpha * (d @ d))

    def history_facts(self, *gradients: SymbolVector) -> Iterator[Fact]:
        """Only for claims that name g_min or g_max, which are silent where g = 0."""
        least, greatest = self.constants["g_min"], self.constants["g_max"]
        for g in gradients:
            yield from _fact("g_min and g_max bound the run", lambda: least <= norm(g) <= greatest)  # noqa: B023


def _within(name: str, allowed: Range) -> bool:
    return unknown(name) in allowed


def _fact(why: str, code: Callable[[], Any]) -> Iterator[Fact]:
    try:
        formula = formula_of(code)
    except Unsupported:
        return  # Assuming less is always sound.
    yield from (Fact(why, part) for part in terms.conjuncts(formula))
