"""A short proof as data, which can be saved, loaded and checked again."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar

import attrs

from cgtheory.base.budget import check_time, time_limit
from cgtheory.base.errors import InputError
from cgtheory.core.direction import Direction
from cgtheory.core.solver import Solver
from cgtheory.maths.formula import Compare, Expr, parse_condition, show
from cgtheory.maths.formula.kinds import names_in
from cgtheory.maths.symbolic.branches import Unsupported
from cgtheory.verifier.claims.fidelity import check_on_symbols
from cgtheory.verifier.claims.spelling import Spelled, read_setting, spell, text_field, texts
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.checker.cases import Theorem
from cgtheory.verifier.proof.checker.check import CheckedProof, check
from cgtheory.verifier.proof.checker.steps import Argument, ProofStep, RejectedError, ShortProof
from cgtheory.verifier.proof.checker.values import VECTOR_NAMES
from cgtheory.verifier.proof.obligations import Aim
from cgtheory.verifier.proof.step import SymbolicStep

MAX_STEPS, MAX_DEPTH, MAX_INVARIANTS, MAX_SECONDS = 500, 12, 50, 30
_EXCUSES = {"direction": Aim.DIRECTION, "terms": Aim.TERMS}


@attrs.frozen(kw_only=True)
class SavedProof(Spelled):
    """A claim, a method, and the `arguments` for it. The file holds no fact that is trusted.

    `excused` lists what may be undefined. `invariants` and `waypoint` are proved on the way.
    With `keeps_estimate`, the proof is about a search that estimates L and is not given it.
    """

    KIND: ClassVar[str] = "proof"

    kind: str = attrs.field(default="proof", validator=attrs.validators.in_(("proof",)))
    excused: tuple[str, ...] | None = attrs.field(default=None, converter=texts)
    invariants: tuple[str, ...] | None = attrs.field(default=None, converter=texts)
    waypoint: str | None = text_field()
    keeps_estimate: bool | None = attrs.field(
        default=None, validator=attrs.validators.in_((None, True, False))
    )
    arguments: list[Any] = attrs.field(validator=attrs.validators.instance_of(list), hash=False)

    @classmethod
    def of(cls, checked: CheckedProof) -> SavedProof:
        """The data of an accepted proof."""
        theorem, statement = checked.theorem, checked.theorem.claim
        assert isinstance(statement, Statement)
        return cls(
            **spell(statement, theorem.setting.solver, theorem.setting),
            excused=[name for name, aim in _EXCUSES.items() if aim in theorem.excused] or None,
            invariants=[show(each, "typed") for each in checked.proof.invariants] or None,
            waypoint=show(statement.waypoint.expr, "typed") if statement.waypoint else None,
            keeps_estimate=theorem.setting.estimates_lipschitz or None,
            arguments=[*map(_written, checked.proof.arguments)],
        )

    def check(self, base: Solver | Direction | None = None) -> CheckedProof:
        """Raises `RejectedError` or `InputError`, unless the arguments prove the claim."""
        with time_limit(MAX_SECONDS, f"it cannot be checked in {MAX_SECONDS} seconds"):
            return self._check(base)

    def _check(self, base: Solver | Direction | None) -> CheckedProof:
        if len(self.invariants or ()) > MAX_INVARIANTS:
            raise RejectedError(f"it has more than {MAX_INVARIANTS} invariants")
        claim = self.read_claim()
        says_more = claim.is_limit or claim.necessary_only
        if says_more or not _EXCUSES.keys() >= set(self.excused or ()):
            raise RejectedError("it claims more than a short proof can show")
        solver = self.read_solver(claim, self.base_solver(base))
        claim = attrs.evolve(claim, waypoint=self.waypoint, lemma=None)
        setting = read_setting(claim, solver, keeps_estimate=bool(self.keeps_estimate))
        if setting.unmet:
            raise RejectedError(f"the claim {setting.unmet}")
        statement = Statement(claim, setting.solver)
        try:  # The proof is about what the user's code does on symbols.
            check_on_symbols(setting.solver, SymbolicStep(setting).step)
        except Unsupported as error:
            raise RejectedError(f"symbols cannot follow the method: {error}") from None
        excused = tuple(_EXCUSES[name] for name in dict.fromkeys(self.excused or ()))
        # An invariant is assumed of the step before, so it obeys the rules for a lemma.
        lemmas = (attrs.evolve(claim, lemma=text) for text in self.invariants or ())
        invariants = [Statement(each, setting.solver).lemma for each in lemmas]
        arguments = tuple(_read(argument, 0) for argument in self.arguments)
        if sum(1 + len([*argument.all_steps()]) for argument in arguments) > MAX_STEPS:
            raise RejectedError(f"it has more than {MAX_STEPS} steps")
        proof = ShortProof(arguments, tuple(each.expr for each in invariants if each))
        return check(Theorem(setting=setting, claim=statement, excused=excused), proof)


def _written(argument: Argument) -> dict[str, Any]:
    def typed(expr: Expr | None) -> str | None:
        return None if expr is None else show(expr, "typed")

    split = argument.split
    fields = {
        "assumes": argument.assumes,
        "steps": [{"shows": typed(step.shows), "gap": typed(step.gap)} for step in argument.steps],
        **({"by_fact": split} if isinstance(split, str) else {"by_sign": typed(split)}),
        "parts": [*map(_written, argument.parts)],
    }
    return {name: value for name, value in fields.items() if value}


def _read(data: Any, depth: int) -> Argument:
    check_time()
    kinds = {"assumes": str, "steps": list, "by_fact": str, "by_sign": str, "parts": list}
    is_sound = isinstance(data, Mapping) and all(
        name in kinds and isinstance(value, kinds[name]) for name, value in data.items()
    )
    if not is_sound or depth > MAX_DEPTH:
        raise InputError("one of its arguments is damaged")
    split = _formula(data["by_sign"]) if "by_sign" in data else data.get("by_fact")
    parts = tuple(_read(part, depth + 1) for part in data.get("parts", ()))
    if parts and split is None:
        raise InputError("an argument has parts, but does not say what divides them")
    return Argument(tuple(map(_step, data.get("steps", ()))), split, parts, data.get("assumes"))


def _step(data: Any) -> ProofStep:
    check_time()
    if not isinstance(data, Mapping) or data.keys() != {"shows", "gap"}:
        raise InputError("one of its steps is damaged")
    gap = None if data["gap"] is None else _formula(data["gap"])
    return ProofStep(_comparison(data["shows"]), gap)


def _comparison(text: Any) -> Compare:
    if not isinstance(text, str):
        raise InputError(f"{text!r} is not a formula")
    expr = parse_condition(text, names_in(text) - {*VECTOR_NAMES}, VECTOR_NAMES)
    if not isinstance(expr, Compare) or len(expr.operators) != 1:
        raise InputError(f"{text} is not one comparison")
    return expr


def _formula(text: Any) -> Expr:
    return _comparison(f"{text} == 0" if isinstance(text, str) else text).operands[0]
