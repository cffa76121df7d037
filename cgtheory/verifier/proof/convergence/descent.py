"""The premises with exact constants that come first: descent, and the decrease of f."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import attrs

from cgtheory.maths.formula import Expr
from cgtheory.verifier.claims.statement import GOES_ON, Statement
from cgtheory.verifier.proof.convergence.knowledge import Knowledge
from cgtheory.verifier.proof.convergence.reasoning import Premise

ASSUMED = "by assumption"
_SUFFICIENT = "g@d <= -EPSILON*(g@g)"


def run_goes_on(knowledge: Knowledge, statement: Statement) -> Premise:
    """d is defined and descends. A claim's own lemma is the first invariant to try."""
    name, assuming = "descent", statement.claim.assuming
    if "sufficient-descent" in assuming:
        formula = knowledge.parse(f"undefined == 0 and {_SUFFICIENT}")
        return Premise(name="sufficient descent", formula=formula, reason=ASSUMED)
    if "descent" in assuming:
        return Premise(name=name, formula=knowledge.parse(GOES_ON), reason=ASSUMED)
    claim = knowledge.parse(GOES_ON)

    def choices() -> Iterator[list[Expr]]:
        yield from [[statement.lemma.expr]] if statement.lemma else []
        yield []
        yield knowledge.invariants()
        yield [knowledge.parse("-2*(g@g) < g@d < 0")]

    premise = _first(knowledge.exactly(name, claim, invariants) for invariants in choices())
    return attrs.evolve(premise, refutable=GOES_ON)


def _ceiling(knowledge: Knowledge) -> list[str]:
    """Al-Baali's bound on the slope. It keeps the next direction downhill for rules like FR."""
    return ["-(g@g) <= (1 - sigma)*(g@d)"] * ("sigma" in knowledge.setting.solver.parameters)


def _first(attempts: Iterable[Premise]) -> Premise:
    """The first that stands. If none does, the first."""
    failed = []
    for premise in attempts:
        if premise.stands:
            return premise
        failed.append(premise)
    return failed[0]


def sufficient_descent(knowledge: Knowledge) -> Premise:
    """g·d ≤ −c‖g‖² for some c > 0."""

    def attempts() -> Iterator[tuple[Expr, list[Expr]]]:
        for c in ("EPSILON", "EPSILON^3"):
            claim = knowledge.parse(f"g@d <= -{c}*(g@g)")
            yield claim, [claim]
            for band in (f"({c} - 2)*(g@g) <= g@d", *_ceiling(knowledge)):
                yield claim, [claim, knowledge.parse(band)]

    return _first(knowledge.exactly("sufficient descent", *attempt) for attempt in attempts())


def own_bounds(knowledge: Knowledge) -> Iterator[Premise]:
    """Those of the likely bounds on the direction that a brief induction proves."""
    for bound in knowledge.likely_bounds():
        premise = knowledge.exactly("a bound on the direction", bound, [bound], briefly=True)
        if premise.stands:
            yield premise


def bounded_slope(knowledge: Knowledge) -> Premise:
    """−g·d ≤ C‖g‖² for some C."""
    bands = map(knowledge.parse, [*_ceiling(knowledge), "-(g@g) <= EPSILON*(g@d)"])
    return _first(knowledge.exactly("the bound on the slope", band, [band]) for band in bands)


def f_never_rises(knowledge: Knowledge) -> Premise:
    """This keeps the run within the level set. A fixed step needs a bound on d for it."""
    name, claim = "the decrease of f", knowledge.parse("f <= f_prev")
    premise = knowledge.exactly(name, claim)
    if not premise.stands and (invariants := knowledge.invariants()):
        premise = knowledge.exactly(name, claim, invariants)
    return attrs.evolve(premise, refutable="f <= f_prev")


def zoutendijk_constant(knowledge: Knowledge) -> str | None:
    """The textbooks' c in f_prev − f ≥ c/V_prev for this search. It is a guess until proved."""
    condition = knowledge.setting.solver.line_search.condition
    parameters = knowledge.setting.solver.parameters.keys()
    if condition.fixes == "first-minimiser":
        return "1/(2*L)"
    if condition.fixes is None and "delta" in parameters:
        return "delta*(1 - sigma)/L" if "sigma" in parameters else "2*delta^2/L"
    return None


def zoutendijk_inequality(knowledge: Knowledge, constant: str) -> Premise:
    """f_prev − f ≥ c/V_prev, with this c."""
    text = f"f_prev - f >= {constant}*((g_prev@d_prev)^2/(d_prev@d_prev))"
    return knowledge.exactly("Zoutendijk's inequality", knowledge.parse(text))
