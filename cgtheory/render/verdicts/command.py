"""The `trace` command that shows a counterexample."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator
from fractions import Fraction

import attrs

from cgtheory.base.loading import names_a_file
from cgtheory.core.parameters import show_number, values_of
from cgtheory.core.registry import LINE_SEARCHES, METHODS, RESTARTS, is_condition
from cgtheory.core.solver import Solver
from cgtheory.directions.typed import TypedFormulas, without_label
from cgtheory.maths.formula import Number, show, substitute
from cgtheory.maths.formula.kinds import names_in, parse_condition
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.verifier.claims.search_kinds import search_named
from cgtheory.verifier.claims.spelling import restart_text
from cgtheory.verifier.claims.view import VECTORS
from cgtheory.verifier.replay.certificate import Certificate
from cgtheory.verifier.replay.counterexample import Counterexample

Flag = tuple[str, str]


def short(value: Fraction) -> str:
    """A number as a fraction or as a decimal, whichever is shorter. Either is exact."""
    return min(str(value), show_number(value), key=len)


def _quoted(text: str) -> str:
    if re.fullmatch(r"[\w./+,=:-]+", text):
        return text
    # Double quotes work in every common shell, if nothing inside them expands.
    return shlex.quote(text) if re.search(r'[$`"\\!]', text) else f'"{text}"'


def trace_command(found: Counterexample) -> str:
    """It spells out a typed method, so that it runs without the method's file."""
    certificate = found.certificate
    flags = [_rule(found), *_departures(found)]
    flags += [("--f", certificate.objective), ("--x0", ",".join(map(short, certificate.x0)))]
    if certificate.steps:
        flags.append(("--steps", ",".join(map(short, certificate.steps))))
    else:
        # A run that stops at step k would not find that the rule is undefined there.
        limit = certificate.k + ("d" not in found.numbers)
        flags += [("--max-iter", str(limit)), ("--gtol", "0")]
    flags += _claim(certificate, _claims_own(found.solver))
    words = [f"{flag} {_quoted(value)}" for flag, value in flags]
    rigour = "--exact" if certificate.arithmetic == "exact" else "--intervals"
    return " ".join(["cgtheory trace", *words, rigour])


def _rule(found: Counterexample) -> Flag:
    certificate, rule = found.certificate, found.solver.direction
    if certificate.is_typed and isinstance(rule, TypedFormulas):
        return "--beta" if rule.has_two_terms else "--direction", rule.written_out
    if certificate.needs_users_rule and not names_a_file(certificate.method):
        return "--method", f"file.py:{type(rule).__name__}"
    return "--method", certificate.method


def _claims_own(solver: Solver) -> set[str]:
    """The parameters that the run does not depend on."""
    rule, found = solver.direction, set(solver.constants)
    if isinstance(rule, TypedFormulas):
        found |= rule.values.keys() - names_in(without_label(rule.written_out))
    return found - values_of((solver.line_search, *solver.restart)).keys()


def _claim(certificate: Certificate, claims_own: set[str]) -> list[Flag]:
    def with_values(text: str) -> str:
        """`trace` knows no parameter that only the claim has, so its value takes its place."""
        if (used := names_in(text)).isdisjoint(claims_own):
            return text
        values = {name: Number(certificate.parameters[name]) for name in claims_own}
        return show(substitute(parse_condition(text, used - VECTORS, VECTORS), values), "typed")

    if not certificate.spells_claim:
        return [("--claim", certificate.claim)]
    if certificate.summed is not None or certificate.inequality is None:
        return []
    premise = [("--assuming", with_values(certificate.premise))] if certificate.premise else []
    return [("--claim", with_values(certificate.inequality)), *premise]


def _departures(found: Counterexample) -> Iterator[Flag]:
    """The flags that turn the named method into the solver of this run."""
    certificate, solver = found.certificate, found.solver
    is_preset = certificate.method in METHODS
    base = (
        METHODS.get(certificate.method).solver if is_preset else Solver(direction=solver.direction)
    )
    # What a user's file sets up is unknown here, so for that everything is spelled out.
    spell_out = certificate.needs_users_rule
    search = solver.line_search.condition.name
    can_type = search in LINE_SEARCHES or is_condition(search)
    can_type |= search == "any" and certificate.k > 0
    if can_type and (spell_out or search != base.line_search.condition.name):
        base = attrs.evolve(base, line_search=search_named(search))
        yield "--line-search", search
    restarts = [restart_text(restart) for restart in solver.restart]
    if all(text in RESTARTS or is_condition(text) for text in restarts) and (
        spell_out or restarts != [restart_text(restart) for restart in base.restart]
    ):
        base = attrs.evolve(base, restart=restarts)
        yield from (("--restart", text) for text in restarts or ["none"])
    usual, unused = base.parameters, _claims_own(solver)
    if certificate.is_typed:  # A typed rule has no defaults.
        usual = {k: v for k, v in usual.items() if k not in values_of(solver.direction)}
    for name, value in certificate.parameters.items():
        differs = spell_out or name not in usual or as_fraction(usual[name]) != value
        if differs and name not in unused:
            is_flag = name in ("sigma", "delta")
            yield (f"--{name}", short(value)) if is_flag else ("--set", f"{name}={short(value)}")
