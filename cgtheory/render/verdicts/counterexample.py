"""A counterexample with its numbers, as a reader sees it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction

from cgtheory.core.parameters import values_of
from cgtheory.core.registry import LINE_SEARCHES
from cgtheory.directions.typed import TypedRestart
from cgtheory.maths.formula.nodes import Name
from cgtheory.maths.formula.show import show
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.relation import SIGNS
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.render.document.blocks import Block, Paragraph, heading
from cgtheory.render.document.text import number
from cgtheory.render.verdicts.command import short, trace_command
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.replay.counterexample import Counterexample
from cgtheory.verifier.report import Outcome

_LONGEST_OBJECTIVE = 200


def counterexample_blocks(outcome: Outcome, *, name_method: bool = False) -> Iterator[Block]:
    found = outcome.counterexample
    assert found is not None
    subject = f"{outcome.id}{f' ({outcome.method})' if name_method else ''}"
    yield heading(f"Counterexample to {subject}, in {found.certificate.arithmetic} arithmetic")
    yield from (Paragraph(line, indent=2) for line in numbers_of(found))
    if outcome.recorded_erratum and (erratum := outcome.claim.erratum):
        yield Paragraph(f"{erratum.explanation} {erratum.correction}".strip(), indent=2)
    yield Paragraph(trace_command(found), "cyan", indent=2, kind="command")


def _tuple(values: tuple[Scalar, ...], write: Callable[[Scalar], str]) -> str:
    entries = ", ".join(map(write, values))
    return entries if len(values) == 1 else f"({entries})"


def distinct_digits(a: Scalar, b: Scalar, most: int = 15) -> tuple[str, str]:
    """Two decimals with enough digits to tell them apart, if `most` digits do."""
    for digits in range(4, most + 1):
        texts = number(float(a), digits), number(float(b), digits)
        if texts[0] != texts[1]:
            return texts
    return number(float(a)), number(float(b))


def _both_ways(value: Scalar, decimal: str) -> str:
    exact = number(value)
    if isinstance(value, float) or exact.startswith("≈"):
        return f"≈ {decimal}"
    if "/" not in exact and "√" not in exact:
        return f"= {exact}"
    return f"= {exact} {'=' if value == Fraction(decimal) else '≈'} {decimal}"


def numbers_of(found: Counterexample) -> list[str]:
    """The run, the state at its last step, and the comparison that fails."""
    certificate, sides = found.certificate, found.sides
    objective = certificate.objective
    if len(objective) > _LONGEST_OBJECTIVE:
        bumps = "max(0, 1 - " in objective
        objective = "a smooth bump at each iterate" if bumps else objective[:60] + " …"
        objective += " (see the command)"
    given = [f"f = {objective}", f"x₀ = {_tuple(certificate.x0, short)}"]
    parameters = Setting(solver=found.solver).shown_parameters()
    typed = (restart for restart in found.solver.restart if isinstance(restart, TypedRestart))
    parameters |= values_of(tuple(typed))
    given += [f"{show(Name(name))} = {short(as_fraction(v))}" for name, v in parameters.items()]
    steps = enumerate(certificate.steps or ())
    given += [f"{show(Name(f'alpha_{k}'))} = {short(alpha)}" for k, alpha in steps]
    if certificate.steps is None and certificate.k:
        condition = found.solver.line_search.condition
        is_named = condition.name in LINE_SEARCHES
        given.append(f"steps by the {condition.name + ' ' if is_named else ''}search")

    def shown(value: Scalar) -> str:
        return _tuple(value, shown) if isinstance(value, tuple) else number(value, longest=9)

    state = [f"{show(Name(name))} = {shown(value)}" for name, value in found.numbers.items()]
    relation = sides.relation
    if sides.observed is not None:
        observed, claimed = distinct_digits(sides.observed, sides.claimed)
        failure = (
            f"−g·d/‖g‖² {_both_ways(sides.observed, observed)}, "
            f"but the claim needs {SIGNS[sides.op]}"
            f"{_both_ways(sides.claimed, claimed).removeprefix('=').removeprefix('≈')}"
        )
    elif relation.formula.startswith("undefined"):
        failure = "a denominator of the rule is 0"
    else:
        lhs, rhs = distinct_digits(relation.lhs, relation.rhs)
        failure = (
            f"{relation.formula} fails: left {_both_ways(relation.lhs, lhs)}, "
            f"right {_both_ways(relation.rhs, rhs)}"
        )
    at_k = ", ".join(state).replace("= ≈", "≈ ")
    return [", ".join(given), f"At k = {certificate.k}: {at_k}", f"So {failure}."]
