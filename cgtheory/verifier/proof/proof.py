"""What the prover hands back."""

from __future__ import annotations

import attrs


@attrs.frozen(kw_only=True)
class Proof:
    """`cases` are SMT-LIB problems that together cover every violation; each is unsatisfiable.

    `invariants` were proved along the way and assumed of the step before. `caveat` says if the
    rule or the claim may be undefined at some steps, of which nothing is then claimed.
    """

    cases: tuple[str, ...] = attrs.field(repr=False)
    invariants: tuple[str, ...] = ()
    caveat: str = ""
