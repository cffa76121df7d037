"""What the prover hands back."""

from __future__ import annotations

import attrs

from cgtheory.maths.formula import Expr
from cgtheory.verifier.proof.obligations import NO_ASSUMPTIONS, Aim, Assumptions, Obligation

_UNDEFINED = {Aim.DIRECTION: "β is defined", Aim.TERMS: "the claim's terms are defined"}


@attrs.frozen(kw_only=True)
class Proof:
    """The `obligations` of a claim, and the unsatisfiable SMT-LIB `cases` that meet them.

    `invariants` were proved along the way and assumed of the step before; they are the words for
    `invariant_formulas`. `excused` names what may be undefined at some steps, of which nothing is
    then claimed.
    """

    cases: tuple[str, ...] = attrs.field(repr=False)
    obligations: tuple[Obligation, ...] = attrs.field(default=(), repr=False, eq=False)
    invariants: tuple[str, ...] = ()
    invariant_formulas: tuple[Expr, ...] = attrs.field(default=(), repr=False)
    assumptions: Assumptions = attrs.field(default=NO_ASSUMPTIONS, repr=False, eq=False)
    excused: tuple[Aim, ...] = ()

    @property
    def caveat(self) -> str:
        """Where the proof holds, if not at every step: "wherever β is defined"."""
        doubts = " and ".join(_UNDEFINED[aim] for aim in self.excused)
        return doubts and f"wherever {doubts}"
