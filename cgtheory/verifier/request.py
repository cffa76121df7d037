"""What the user asks to verify, in the verifier's own terms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from cgtheory.base.errors import InputError
from cgtheory.core.direction import Direction
from cgtheory.core.solver import Solver
from cgtheory.verifier.claims import standard
from cgtheory.verifier.claims.along import resolve_claim
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.scope import claims_for, preset_of
from cgtheory.verifier.claims.setting import Subject


def subject_of(method: Any, settings: dict[str, Any]) -> Subject:
    if isinstance(method, str):
        return Subject.named(method, **settings)
    if isinstance(method, type) and issubclass(method, Direction):
        method = method()
    if isinstance(method, Direction):
        method = Solver(direction=method)
    if not isinstance(method, Solver):
        raise InputError(f"a method is a name, a Solver or a Direction, not {method!r}")
    return Subject.given(method, **settings)


def claims_of(claims: Iterable[str | Claim] | str | Claim | None, subject: Subject) -> list[Claim]:
    """By default, what is claimed of a named rule; the standard questions for any other."""
    if claims is None:
        return claims_for(subject.solver) if preset_of(subject.solver) else list(standard.QUESTIONS)
    listed = [claims] if isinstance(claims, str) or not isinstance(claims, Iterable) else [*claims]
    if not listed or not all(isinstance(claim, (str, Claim)) for claim in listed):
        raise InputError(
            "claims needs at least one id, typed inequality or Claim, and nothing else"
        )
    return [resolve_claim(claim) if isinstance(claim, str) else claim for claim in listed]
