"""What an attempt to prove a claim about whole runs hands back, as plain data."""

from __future__ import annotations

import attrs

from cgtheory.maths.formula import Expr, show
from cgtheory.verifier.proof.proof import Proof


@attrs.frozen
class Argument:
    """A classical argument. `outline` says how it gets from the premises to the conclusion."""

    name: str
    authors: str
    outline: str = attrs.field(repr=False)


@attrs.frozen(kw_only=True)
class Premise:
    """One premise of an argument. It stands if it has a `proof`, or holds for the `reason` given.

    With `is_by_orders`, the `formula` holds at every step for some K. Where that is not proved,
    `trends` says how the facts leave room for it to fail. `facts` names what a proof may have
    used. `refutable` is a typed claim whose counterexample breaks the premise.
    """

    name: str
    formula: Expr | None = None
    is_by_orders: bool = False
    words: str = ""  # For a formula that would not read well.
    proof: Proof | None = attrs.field(default=None, repr=False)
    reason: str = ""
    facts: tuple[str, ...] = ()
    trends: tuple[str, ...] = ()
    refutable: str | None = None
    failure: str = ""

    @property
    def label(self) -> str:
        """How the proofs of later premises refer to it."""
        return f"{self.name} ({show(self.formula)})" if self.formula else self.name

    @property
    def stands(self) -> bool:
        """Whether an argument may use it."""
        return self.proof is not None or bool(self.reason)


@attrs.frozen
class Obstacle:
    """A premise that was not proved, and the argument that needs it: None if all of them do."""

    argument: Argument | None
    premise: Premise


@attrs.frozen(kw_only=True)
class Reasoning:
    """The `arguments` that together prove the claim from the `premises`, or else the `obstacles`.

    `assumptions` are those of the claim that the proof used. `epsilon` lists the upper bounds on a
    small positive constant ε, where a premise has one. `finite_bound` is a comparison whose
    sum over any run is proved too. With `is_vacuous`, no endless run meets the assumptions.
    """

    arguments: tuple[Argument, ...] = ()
    premises: tuple[Premise, ...] = ()
    assumptions: tuple[str, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()
    epsilon: tuple[Expr, ...] = ()
    finite_bound: Expr | None = None
    is_vacuous: bool = False

    @property
    def proof(self) -> Proof | None:
        """The cases of all the premises together. None if no argument applies."""
        proofs = [premise.proof for premise in self.premises if premise.proof]
        cases = tuple(dict.fromkeys(case for proof in proofs for case in proof.cases))
        return Proof(cases=cases) if self.arguments else None
