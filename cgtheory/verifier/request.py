"""What the user asks to verify, in the verifier's own terms."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.direction import Direction
from cgtheory.core.parameters import values_of
from cgtheory.core.registry import QUESTIONS
from cgtheory.core.solver import Solver
from cgtheory.maths.formula.kinds import names_in
from cgtheory.verifier.claims.along import resolve_claim
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.given import parameter_conditions, require_used
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.scope import claims_for, preset_of
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.claims.view import OF_PROBLEM


def subject_of(method: Any, settings: dict[str, Any], *, at_values: bool = False) -> Subject:
    """`at_values` keeps the values of a preset or a file, which otherwise range."""
    settings = dict(settings)
    given = settings.pop("given", ())
    given = (given,) if isinstance(given, str) else tuple(given)
    if isinstance(method, (str, os.PathLike)):
        if not at_values:
            return Subject.named(os.fspath(method), given, **settings)
        subject = Subject.given(Subject.named(os.fspath(method)).solver, given, **settings)
        return attrs.evolve(subject, keeps_estimate=None)
    if isinstance(method, type) and issubclass(method, Direction):
        method = method()
    if isinstance(method, Direction):
        method = Solver(direction=method)
    if not isinstance(method, Solver):
        raise InputError(f"a method is a name, a file, a Solver or a Direction, not {method!r}")
    return Subject.given(method, given, **settings)


def claims_of(claims: Iterable[str | Claim] | str | Claim | None, subject: Subject) -> list[Claim]:
    """By default, what a file or a paper claims of the method, or else the standard questions."""
    if claims is None:
        claims = subject.method.claims if subject.method else ()
        claims = claims or (claims_for(subject.solver) if preset_of(subject.solver) else ())
        claims = claims or QUESTIONS.values()
    listed = [claims] if isinstance(claims, str) or not isinstance(claims, Iterable) else [*claims]
    if not listed or not all(isinstance(claim, (str, Claim)) for claim in listed):
        raise InputError(
            "claims needs at least one id, typed inequality or Claim, and nothing else"
        )
    chosen = [resolve_claim(c, None, subject.method) if isinstance(c, str) else c for c in listed]
    _check_conditions(subject, chosen)
    return [_under_conditions(claim, subject) for claim in _told_apart(chosen)]


def _told_apart(claims: list[Claim]) -> Iterator[Claim]:
    """The user's claims that share an id are numbered: custom, custom-2, custom-3."""
    taken, seen = {claim.id for claim in claims}, set()
    for claim in claims:
        if claim.id in seen and not claim.is_registered:
            name = next(new for n in count(2) if (new := f"{claim.id}-{n}") not in taken)
            taken.add(name)
            claim = copy.copy(claim)  # Not `evolve`: a subclass may have an __init__ of its own.
            object.__setattr__(claim, "id", name)
        seen.add(claim.id)
        yield claim


def _check_conditions(subject: Subject, claims: list[Claim]) -> None:
    """Every name that the user's conditions declare must be one that something uses."""
    in_file = subject.method.given if subject.method else ()
    for text in (text for text in subject.conditions if text not in in_file):
        used = {*OF_PROBLEM, *values_of(subject.solver)}
        for claim in claims:
            used |= claim.names | values_of(setting_for(claim, subject).solver.line_search).keys()
        require_used(text, used, parameter_conditions(subject.conditions))


def _under_conditions(claim: Claim, subject: Subject) -> Claim:
    """The user's claim takes the conditions as its own, so that its evidence carries them.

    A registered claim keeps its wording, unless a condition is about f, as t > L is.
    """
    about_f = any(names_in(text) & OF_PROBLEM for text in subject.conditions)
    if not subject.conditions or (claim.is_registered and not about_f):
        return claim
    return claim.under(subject.conditions)
