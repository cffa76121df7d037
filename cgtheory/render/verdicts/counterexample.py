"""A counterexample with its numbers, and the `trace` command that shows it."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Iterator
from fractions import Fraction

from cgtheory.base.loading import names_a_file
from cgtheory.core.parameters import show_number
from cgtheory.core.registry import LINE_SEARCHES, METHODS, RESTARTS
from cgtheory.core.solver import Solver
from cgtheory.maths.formula.nodes import Name
from cgtheory.maths.formula.show import show
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.relation import SIGNS
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.render.document.blocks import Block, Paragraph
from cgtheory.render.document.text import number
from cgtheory.verifier.claims.search_kinds import search_name, search_named
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.replay.counterexample import Counterexample
from cgtheory.verifier.replay.replaying import Replayed
from cgtheory.verifier.report import Outcome

_LONGEST_OBJECTIVE = 200


def counterexample_blocks(outcome: Outcome, *, name_method: bool = False) -> Iterator[Block]:
    found = outcome.counterexample
    assert found is not None
    subject = f"{outcome.id}{f' ({outcome.method})' if name_method else ''}"
    yield Paragraph(
        f"Counterexample to {subject}, in {found.certificate.arithmetic} arithmetic", "bold"
    )
    yield from (Paragraph(line, indent=2) for line in numbers_of(found))
    if outcome.recorded_erratum and (erratum := outcome.claim.erratum):
        yield Paragraph(f"{erratum.explanation} {erratum.correction}".strip(), indent=2)
    yield Paragraph(trace_command(found), "cyan", indent=2, kind="command")


def replay_blocks(result: Replayed) -> list[Block]:
    certificate, found = result.certificate, result.counterexample
    subject = f"the counterexample to {certificate.claim} for {certificate.method}"
    if found is None:
        return [Paragraph(f"Rejected: {subject}", "bold red"), Paragraph(result.message, indent=2)]
    lines = [*numbers_of(found), result.message]
    return [
        Paragraph(f"Confirmed: {subject}", "bold green"),
        *(Paragraph(line, indent=2) for line in lines),
        Paragraph(trace_command(found), "cyan", indent=2, kind="command"),
    ]


def _short(value: Fraction) -> str:
    return min(str(value), show_number(value), key=len)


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
    given = [f"f = {objective}", f"x₀ = {_tuple(certificate.x0, _short)}"]
    parameters = Setting(solver=found.solver).shown_parameters()
    given += [f"{show(Name(name))} = {_short(as_fraction(v))}" for name, v in parameters.items()]
    steps = enumerate(certificate.steps or ())
    given += [f"{show(Name(f'alpha_{k}'))} = {_short(alpha)}" for k, alpha in steps]
    if certificate.steps is None and certificate.k:
        given.append(f"steps by the {certificate.line_search} search")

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


def _quoted(text: str) -> str:
    if re.fullmatch(r"[\w./+,=:-]+", text):
        return text
    # Double quotes work in every common shell, if nothing inside them expands.
    return shlex.quote(text) if re.search(r'[$`"\\!]', text) else f'"{text}"'


def trace_command(found: Counterexample) -> str:
    certificate = found.certificate
    if certificate.beta is not None:
        flags = [("--beta", certificate.beta)]
    elif certificate.needs_users_rule and not names_a_file(certificate.method):
        flags = [("--method", f"file.py:{type(found.solver.direction).__name__}")]
    else:
        flags = [("--method", certificate.method)]
    flags += _departures(found)
    flags += [("--f", certificate.objective), ("--x0", ",".join(map(_short, certificate.x0)))]
    if certificate.steps:
        flags.append(("--steps", ",".join(map(_short, certificate.steps))))
    else:
        # A run that stops at step k would not find that the rule is undefined there.
        limit = certificate.k + ("d" not in found.numbers)
        flags += [("--max-iter", str(limit)), ("--gtol", "0")]
    if certificate.claim != "custom":
        flags.append(("--claim", certificate.claim))
    elif certificate.summed is None and certificate.inequality is not None:
        flags.append(("--claim", certificate.inequality))
        flags += [("--assuming", certificate.premise)] if certificate.premise else []
    words = [f"{flag} {_quoted(value)}" for flag, value in flags]
    rigour = "--exact" if certificate.arithmetic == "exact" else "--intervals"
    return " ".join(["cgtheory trace", *words, rigour])


def _departures(found: Counterexample) -> Iterator[tuple[str, str]]:
    """The flags that turn the named method into the solver of this run."""
    certificate, solver = found.certificate, found.solver
    is_preset = certificate.method in METHODS
    base = (
        METHODS.get(certificate.method).solver if is_preset else Solver(direction=solver.direction)
    )
    # What a user's file sets up is unknown here, so for that everything is spelled out.
    spell_out = certificate.needs_users_rule
    search = search_name(solver)
    is_named = search in LINE_SEARCHES or (search == "any" and certificate.k > 0)
    if is_named and (spell_out or search != search_name(base)):
        base = base.replace(line_search=search_named(search))
        yield "--line-search", search
    restarts = [restart.name for restart in solver.restart]
    if all(name in RESTARTS for name in restarts) and (
        spell_out or restarts != [restart.name for restart in base.restart]
    ):
        base = base.replace(restart=restarts)
        yield from (("--restart", name) for name in restarts or ["none"])
    usual = base.parameters
    for name, value in certificate.parameters.items():
        if spell_out or name not in usual or as_fraction(usual[name]) != value:
            is_flag = name in ("sigma", "delta")
            yield (f"--{name}", _short(value)) if is_flag else ("--set", f"{name}={_short(value)}")
