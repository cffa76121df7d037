"""What a short proof is made of. Nothing here is believed until the checker has accepted it."""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from cgtheory.base.errors import InputError
from cgtheory.maths.formula import Compare, Expr


class RejectedError(InputError):
    """The checker does not accept a proof. That says nothing about whether the claim is true."""


@attrs.frozen
class ProofStep:
    """One comparison, and why it holds.

    `gap` is the greater side less the smaller one, rewritten so that its sign is plain: as sums,
    products and quotients of squares and of things whose signs are known. A step with no `gap`
    is an instance of the triangle inequality.
    """

    shows: Compare
    gap: Expr | None


@attrs.frozen
class Argument:
    """Steps in order. If they do not reach the goal, `split` divides what is left into `parts`.

    `split` is a formula, whose sign each part `assumes`; or the name of a fact of the form
    "this or that", with one part for each alternative.
    """

    steps: tuple[ProofStep, ...] = ()
    split: Expr | str | None = None
    parts: tuple[Argument, ...] = ()
    assumes: str | None = None

    def all_steps(self) -> Iterator[ProofStep]:
        """Its own steps, and those of its parts."""
        yield from self.steps
        for part in self.parts:
            yield from part.all_steps()


@attrs.frozen
class ShortProof:
    """Arguments that are meant to settle every case of a claim, each as many cases as it can.

    `invariants` are proved by induction, together, and may be used of the step before.
    """

    arguments: tuple[Argument, ...]
    invariants: tuple[Expr, ...] = ()
