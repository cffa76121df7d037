"""Proves a one-step claim for every run of a setting, by induction where needed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from fractions import Fraction
from functools import partial
from typing import TypeVar

from cgtheory.maths.formula import Binary, Logic, Name, Negate, Not, Number, substitute
from cgtheory.maths.symbolic import terms
from cgtheory.maths.symbolic.branches import Path, Unsupported, paths
from cgtheory.maths.symbolic.symbols import lift
from cgtheory.verifier.claims import fidelity
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import RULE_UNDEFINED, Statement
from cgtheory.verifier.claims.view import View
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.proof.smt import EFFORTS, Budget, Oracle
from cgtheory.verifier.proof.state import Fact, State, formula_of

Result = TypeVar("Result")


class End(Enum):
    """How one path through the rule and the claim ends."""

    SILENT = auto()
    NO_DIRECTION = auto()
    NO_VALUE = auto()
    HOLDS = auto()
    FAILS = auto()


class NoProofError(Exception):
    """No proof was found. That says nothing about whether the claim is true."""

    def __init__(self, reason: str = "", *, timed_out: bool = False) -> None:
        super().__init__(reason)
        self.timed_out = timed_out


def ending(statement: Statement, view: View) -> End:
    """The claim's own code, on whatever numbers `view` holds."""
    if reason := statement.silent_at(view):
        return End.NO_DIRECTION if reason == RULE_UNDEFINED else End.SILENT
    try:
        if statement.premise and not statement.premise.holds(view, lift):
            return End.SILENT
    except ArithmeticError:
        return End.SILENT  # A premise about an undefined quantity is not met.
    try:
        if statement.waypoint and not statement.waypoint.holds(view, lift):
            return End.FAILS
    except ArithmeticError:
        return End.FAILS  # A waypoint must not excuse the claim from a step.
    try:
        parts = (statement.inequality, statement.summed)
        return End.HOLDS if all(part.holds(view, lift) for part in parts if part) else End.FAILS
    except ArithmeticError:
        return End.NO_VALUE


class Prover:
    def __init__(self, setting: Setting, seconds: float) -> None:
        self.setting, self.oracle = setting, Oracle(seconds)
        self.state = state = State(setting)
        self._faithful = False
        self._always = list(state.parameter_facts())
        self._of_step = [*state.step_facts(), *state.problem_facts()]

    def facts_without_lipschitz(self) -> list[Fact]:
        every = self._always + self._of_step
        return [fact for fact in every if fact.formula.variables.isdisjoint({"L", "eta"})]

    def allow(self, seconds: float) -> None:
        """Start a new budget. What z3 has answered so far is kept."""
        self.oracle.budget = Budget(seconds)

    def prove(self, statement: Statement, given: Sequence[Inequality] = ()) -> Proof:
        """Raises `NoProofError`. `given` are inequalities in g and d to prove first, together."""
        if statement.summed and statement.skips_restarts:
            raise NoProofError("a restart leaves a term of the sum undefined")
        ladder = [[*given, *filter(None, [statement.lemma])]]
        if not ladder[0] and (own := _as_invariant(statement, self.state)):
            ladder += [[own], [own, _mirrored(own)]]
        return self.persist([partial(self._by_induction, statement, rung) for rung in ladder])

    def persist(self, attempts: list[Callable[[], Result]], rounds: int | None = None) -> Result:
        """The first attempt to succeed. Those that time out come again, with more effort."""
        for self.oracle.effort in EFFORTS[:rounds]:
            for attempt in list(attempts):
                try:
                    self._check_fidelity()
                    return attempt()
                except Unsupported as error:
                    raise NoProofError(f"the prover cannot follow this: {error}") from None
                except NoProofError as failure:
                    if not failure.timed_out:
                        attempts.remove(attempt)
            if not attempts:
                raise NoProofError("the prover found no proof")
            if self.oracle.budget.left() <= 0:
                break
        raise NoProofError("the prover ran out of time", timed_out=True)

    def _check_fidelity(self) -> None:
        if not self._faithful:
            fidelity.check_on_symbols(self.setting.solver, self.state.step)
            self._faithful = True

    def _by_induction(self, statement: Statement, invariants: list[Inequality]) -> Proof:
        assumed = self.assuming(invariants)
        cases = self.keeps(invariants, assumed)
        at_start, at_step = self.explore(statement)
        ends = {path.result for path in (*at_start, *at_step)}
        if End.NO_VALUE in ends and End.HOLDS not in ends:
            raise NoProofError
        general = self._for_any_rule(statement, assumed)
        cases += self._exclude(at_start, End.FAILS, None)
        cases += self._exclude(at_step, End.FAILS, assumed) if general is None else general
        doubts = []
        for end, words in ((End.NO_DIRECTION, "β is"), (End.NO_VALUE, "the claim's terms are")):
            never = self._try_to_exclude(at_start, at_step, end, assumed)
            doubts += [f"{words} defined"] if never is None else []
            cases += never or ()
        caveat = f"wherever {' and '.join(doubts)}" if doubts else ""
        shown = tuple(invariant.words for invariant in invariants)
        return Proof(cases=tuple(dict.fromkeys(cases)), invariants=shown, caveat=caveat)

    def prove_vacuous(self, statement: Statement) -> Proof:
        """A proof that no step of any run meets the premise. Raises `NoProofError`."""

        def attempt() -> Proof:
            at_start, at_step = self.explore(statement)
            cases: list[str] = []
            for end in (End.HOLDS, End.FAILS, End.NO_VALUE):
                cases += self._exclude(at_start, end, None) + self._exclude(at_step, end, [])
            return Proof(cases=tuple(dict.fromkeys(cases)))

        return self.persist([attempt])

    def assuming(self, invariants: Sequence[Inequality]) -> list[Fact]:
        before = self.state.previous()
        return [
            Fact("the invariant, at the step before", part)
            for invariant in invariants
            for part in terms.conjuncts(formula_of(lambda: invariant.holds(before, lift)))  # noqa: B023
        ]

    def keeps(self, invariants: Sequence[Inequality], assumed: list[Fact]) -> list[str]:
        """The invariants hold at k = 0, and again after any step, restarts included."""

        def end_of(invariant: Inequality, view: View) -> End:
            try:
                return (
                    End.HOLDS if view.here.d is None or invariant.holds(view, lift) else End.FAILS
                )
            except ArithmeticError:
                return End.NO_VALUE

        cases = []
        for invariant in invariants:
            at_start, at_step = self._paths(lambda view: end_of(invariant, view), True)  # noqa: B023
            cases += self._exclude(at_start, End.FAILS, None)
            cases += self._exclude(at_step, End.FAILS, assumed)
        return cases

    def explore(
        self, statement: Statement, *, any_rule: bool = False
    ) -> tuple[list[Path[End]], list[Path[End]]]:
        """The paths through the claim at k = 0, and at k ≥ 1."""
        return self._paths(
            lambda view: ending(statement, view), statement.reads_direction, any_rule
        )

    def _paths(
        self, code: Callable[[View], End], with_direction: bool, any_rule: bool = False
    ) -> tuple[list[Path[End]], list[Path[End]]]:
        state = self.state

        def on(view: Callable[[], View]) -> list[Path[End]]:
            # Where g = 0 the run has ended, and there is no direction to speak of.
            def guarded() -> End:
                return code(view()) if not with_direction or state.g @ state.g > 0 else End.SILENT

            return list(paths(guarded))

        return on(state.start), on(
            lambda: state.current(with_direction=with_direction, any_rule=any_rule)
        )

    def _for_any_rule(self, statement: Statement, assumed: list[Fact]) -> list[str] | None:
        """Some claims hold for any β, and are far easier to show that way."""
        if not statement.reads_direction or statement.reads_notes or "undefined" in statement.names:
            return None
        if self.setting.solver.restart and fidelity.has_foreign_code(self.setting.solver):
            return None  # A restart may read the real rule's notes.
        if self.setting.search != "exact" and statement.names.isdisjoint({"beta", "theta"}):
            return None
        try:
            return self._exclude(self.explore(statement, any_rule=True)[1], End.FAILS, assumed)
        except NoProofError:
            return None

    def _try_to_exclude(
        self, at_start: list[Path[End]], at_step: list[Path[End]], end: End, assumed: list[Fact]
    ) -> list[str] | None:
        try:
            return self._exclude(at_start, end, None) + self._exclude(at_step, end, assumed)
        except NoProofError:
            return None

    def _exclude(self, found: list[Path[End]], end: End, assumed: list[Fact] | None) -> list[str]:
        """Show that no path ends in `end`. `assumed` is None at k = 0, where no step is known."""
        state, scripts = self.state, []
        facts = self._always + ([] if assumed is None else self._of_step + assumed)
        gradients = [state.g] if assumed is None else [state.g, state.g_prev]
        for case in _cases(found, end):
            if any(fact.formula.variables & {"g_min", "g_max"} for fact in case):
                case += state.history_facts(*gradients)
            answer, script = self.oracle.refute(case, facts, set(self.setting.free))
            if answer != "unsat":
                raise NoProofError(timed_out=answer == "unknown")
            scripts.append(script)
        return scripts


def _cases(found: list[Path[End]], end: End) -> Iterator[list[Fact]]:
    for path in found:
        if path.result is end:
            yield [Fact("this path through the rule and the claim", c) for c in path.conditions]


def _as_invariant(statement: Statement, state: State) -> Inequality | None:
    """The claim itself, if it speaks of g, d and constants alone."""
    allowed = {"g", "d", *state.constants} - {"g_min", "g_max"}
    if statement.inequality is None or "d" not in statement.names or statement.names - allowed:
        return None
    if statement.premise is None:
        return statement.inequality
    either = Logic("or", (Not(statement.premise.expr), statement.inequality.expr))
    return Inequality(either, f"if {statement.premise.words}: {statement.inequality.words}")


def _mirrored(invariant: Inequality) -> Inequality:
    """The same with −β for β. It turns a one-sided bound on g·d into a band about −‖g‖²."""
    image = Binary("-", Negate(Binary("*", Number(Fraction(2)), Name("g"))), Name("d"))
    return Inequality(substitute(invariant.expr, {"d": image}), "the same with −β for β")
