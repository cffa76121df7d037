"""Looks for an argument that proves `converges`, and proves its premises."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import attrs

from cgtheory.directions import PeriodicRestart
from cgtheory.maths.formula import names
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.convergence import arguments, descent
from cgtheory.verifier.proof.convergence.arguments import Requirement, Route
from cgtheory.verifier.proof.convergence.knowledge import Knowledge
from cgtheory.verifier.proof.convergence.reasoning import Obstacle, Premise, Reasoning

# CPU seconds for one premise. Most take far less, so every route gets a brief try first.
_PATIENCE = (0.6, 2.0)


def prove_convergence(statement: Statement, setting: Setting, seconds: float) -> Reasoning:
    """An argument with all of its premises, or the premises that stand in the way."""
    end = Knowledge(statement, setting, seconds).budget
    for patience in _PATIENCE:
        knowledge = Knowledge(statement, setting, end.left())
        knowledge.patience = patience
        reasoning = _Attempt(statement, knowledge).reasoning()
        if reasoning.arguments or not knowledge.timed_out or end.left() < patience:
            break
    return reasoning


class _Attempt:
    """One search through the routes. `lemmas` are the premises that all later ones may use."""

    def __init__(self, statement: Statement, knowledge: Knowledge) -> None:
        self.statement, self.knowledge = statement, knowledge
        self.lemmas: list[Premise] = []
        self.premises: dict[Requirement, Premise] = {}
        self.gain: Premise | None = None
        self.no_sufficient_descent: Premise | None = None

    def reasoning(self) -> Reasoning:
        knowledge, statement = self.knowledge, self.statement
        goes_on = descent.run_goes_on(knowledge, statement)
        if (statement.claim.assuming or statement.premise) and knowledge.is_contradictory(
            [goes_on] if statement.claim.assumes_descent else []
        ):
            return Reasoning(is_vacuous=True)
        falls = descent.f_never_rises(knowledge)
        if missing := [premise for premise in (goes_on, falls) if not premise.stands]:
            return Reasoning(obstacles=tuple(Obstacle(None, premise) for premise in missing))
        constant = descent.zoutendijk_constant(knowledge)
        self.gain = descent.zoutendijk_inequality(knowledge, constant) if constant else None
        self._learn(goes_on, falls, *filter(None, [self.gain]))
        for routes in self._stages():
            for route in routes:
                if all(self._premise(requirement).stands for requirement in route.requirements):
                    return self._proved(route)
        found = (
            Obstacle(obstacle.argument, premise)
            for obstacle in self._obstacles()
            for premise in knowledge.explained(obstacle.premise)
        )
        return Reasoning(obstacles=tuple(found))

    def _learn(self, *premises: Premise) -> bool:
        """Whether anything is new. If so, the premises that failed are worth another try."""
        proved = [self.knowledge.learn(premise) for premise in premises if premise.stands]
        self.lemmas += proved
        if proved:
            self.premises = {key: p for key, p in self.premises.items() if p.stands}
        return bool(proved)

    def _stages(self) -> Iterator[Sequence[Route]]:
        """The routes to try, and between them the lemmas that only some methods need."""
        knowledge = self.knowledge
        yield arguments.QUICK_ROUTES
        for bound in descent.own_bounds(knowledge):
            self._learn(bound)
            yield arguments.QUICK_ROUTES
        yield arguments.ROUTES
        for constant in ("EPSILON^2/L", "EPSILON"):  # The second suits a fixed step below 2/L.
            if not self._premise(arguments.ZOUTENDIJK_V).stands and self._learn(
                descent.zoutendijk_inequality(knowledge, constant)
            ):
                yield arguments.ROUTES
        if not knowledge.by_orders("sufficient descent", "1 <= K*abs(g@d)").stands:
            if self._learn(sufficient := descent.sufficient_descent(knowledge)):
                yield arguments.ROUTES
            else:
                self.no_sufficient_descent = sufficient
        if not self._premise(arguments.BOUNDED_SLOPE).stands and self._learn(
            descent.bounded_slope(knowledge)
        ):
            yield arguments.ROUTES
        yield arguments.STRONG_WOLFE_ROUTES

    def _premise(self, requirement: Requirement) -> Premise:
        if requirement not in self.premises:
            self.premises[requirement] = self._proved_or_not(requirement)
        return self.premises[requirement]

    def _proved_or_not(self, requirement: Requirement) -> Premise:
        name, text, for_two_terms = requirement
        knowledge, solver = self.knowledge, self.knowledge.setting.solver
        if requirement is arguments.RESTARTS_RECUR:
            periodic = any(type(restart) is PeriodicRestart for restart in solver.restart)
            return Premise(name=name, reason="by the periodic restart" * periodic)
        if (
            requirement is arguments.STEPS_VANISH
            and "steps-vanish" in self.statement.claim.assuming
        ):
            return Premise(name=name, reason=descent.ASSUMED)
        if for_two_terms is None:
            return knowledge.by_orders(name, text)
        text = for_two_terms if solver.direction.has_two_terms else text
        return attrs.evolve(knowledge.exactly(name, knowledge.parse(text)), refutable=text)

    def _proved(self, route: Route) -> Reasoning:
        knowledge = self.knowledge
        premises = [*map(self._premise, route.requirements)]
        for place, lemma in reversed(list(enumerate(self.lemmas))):
            # Every argument needs the first two: descent, and the decrease of f.
            if place >= 2 and all(lemma.label not in p.facts for p in premises if p.is_by_orders):
                premises = [knowledge.without(lemma, premise) for premise in premises]
            if place < 2 or any(lemma.label in premise.facts for premise in premises):
                premises.insert(0, lemma)
        unused = {"steps-vanish"} if arguments.STEPS_VANISH not in route.requirements else set()
        unused |= {
            each.claim.inequality or ""
            for each in self.statement.assumptions
            if each not in knowledge.typed_assumptions
        }
        has_epsilon = any(
            p.proof and p.formula and knowledge.epsilon.id in names(p.formula) for p in premises
        )
        return Reasoning(
            arguments=route.arguments,
            premises=tuple(premises),
            assumptions=tuple(text for text in self.statement.claim.assuming if text not in unused),
            epsilon=knowledge.epsilon_bounds if has_epsilon else (),
            finite_bound=knowledge.parse(bound) if (bound := self._finite_bound()) else None,
        )

    def _finite_bound(self) -> str | None:
        """Zoutendijk's inequality in the strongest form that has an explicit constant."""
        constant = descent.zoutendijk_constant(self.knowledge)
        if constant is None or self.gain is None or not self.gain.stands:
            return None
        if self.statement.claim.assuming or self.statement.premise:
            return None  # Its proof may have used them, and a finite claim has no place for them.
        squares = f"({constant})*(g_prev@g_prev) <= f_prev - f"
        if self.premises.get(arguments.BOUNDED_D, Premise(name="")).stands and (
            self.knowledge.exactly("", self.knowledge.parse(squares), briefly=True).stands
        ):
            return squares
        return f"({constant})*(g_prev@d_prev)^2/(d_prev@d_prev) <= f_prev - f"

    def _obstacles(self) -> Iterator[Obstacle]:
        """For each argument, what stops the routes to it that came furthest."""
        zoutendijk = [
            self._premise(each) for each in (arguments.ZOUTENDIJK_V, arguments.ZOUTENDIJK_D)
        ]
        if not any(premise.stands for premise in zoutendijk):
            yield Obstacle(None, zoutendijk[0])
            return
        routes = arguments.ROUTES
        if not zoutendijk[1].stands and self._premise(arguments.V_BELOW_D).stands:
            routes = (*arguments.STRONG_WOLFE_ROUTES, *routes)
        elif not zoutendijk[1].stands:
            yield Obstacle(arguments.PROPERTY_STAR, self.no_sufficient_descent or zoutendijk[1])
            yield Obstacle(arguments.STRONG_WOLFE, self._premise(arguments.V_BELOW_D))
        found: dict[str, Obstacle] = {}
        for route in routes:
            first, *others = map(self._premise, route.requirements)
            if first.stands and route.requirements[-1] not in _SPECIAL_CASES:
                for premise in (premise for premise in others if not premise.stands):
                    found.setdefault(premise.name, Obstacle(route.arguments[-1], premise))
        yield from found.values()


_SPECIAL_CASES = (arguments.BOUNDED_V, arguments.BOUNDED_D, arguments.RESTARTS_RECUR)
