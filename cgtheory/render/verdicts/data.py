"""A verification report for programs: JSON, CSV, and the files that back its verdicts."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cgtheory.base.errors import InputError
from cgtheory.base.files import StrPath, to_json, write_file
from cgtheory.maths.formula.show import show
from cgtheory.render.document.blocks import Table
from cgtheory.render.document.text import to_ascii
from cgtheory.render.verdicts.command import trace_command
from cgtheory.verifier.proof.convergence.reasoning import Premise, Reasoning
from cgtheory.verifier.report import Outcome, Report

_CSV_FIELDS = (
    *("id", "method", "verdict", "steps_checked", "steps_failed"),
    *("claimed", "observed", "margin", "statement", "hypotheses", "detail", "side"),
)
_SIDES = {">": "lower", "<": "upper"}  # Which bound on −g·d/‖g‖² `claimed` is.


def report_document(report: Report) -> dict[str, Any]:
    return {"claims": [_entry(outcome) for outcome in report]}


def _entry(outcome: Outcome) -> dict[str, Any]:
    sides, proof, found = outcome.sides, outcome.proof, outcome.counterexample
    bounds_descent = sides is not None and sides.observed is not None
    erratum = outcome.claim.erratum if outcome.recorded_erratum else None
    return {
        "id": outcome.id,
        "method": outcome.method,
        "verdict": str(outcome.verdict),
        "statement": outcome.statement,
        "hypotheses": outcome.hypotheses,
        "detail": outcome.detail,
        "steps_checked": outcome.steps_checked,
        "steps_failed": outcome.steps_failed,
        "margin": outcome.margin,
        "claimed": float(sides.claimed) + 0.0 if sides and bounds_descent else None,
        "observed": float(sides.observed) if sides and bounds_descent else None,
        "side": _SIDES.get(sides.op[:1]) if sides and bounds_descent else None,
        "proof": proof
        and {
            "invariants": proof.invariants,
            "caveat": proof.caveat,
            "cases": len(proof.cases),
            "checked": outcome.is_checked,
        },
        "reasoning": outcome.reasoning and _reasoning(outcome, outcome.reasoning),
        "certificate": found and found.certificate.to_dict(),
        "trace_command": found and trace_command(found),
        "erratum": erratum
        and {"explanation": erratum.explanation, "correction": erratum.correction},
        "under_estimate": outcome.under_estimate and _entry(outcome.under_estimate),
    }


def _reasoning(outcome: Outcome, reasoning: Reasoning) -> dict[str, Any]:
    def described(premise: Premise) -> dict[str, Any]:
        run = outcome.broken_premises.get(premise.label)
        return {
            "name": premise.name,
            "statement": premise.formula and show(premise.formula),
            "status": "proved"
            if premise.proof
            else premise.reason or ("refuted" if run else "open"),
            "checked": premise.label in outcome.checked_premises,
            "certificate": run and run.certificate.to_dict(),
        }

    return {
        "arguments": [{"name": each.name, "authors": each.authors} for each in reasoning.arguments],
        "premises": [*map(described, reasoning.premises)],
        "assumptions": reasoning.assumptions,
        "finite_bound": reasoning.finite_bound and show(reasoning.finite_bound),
        "obstacles": [
            {"argument": each.argument and each.argument.name, **described(each.premise)}
            for each in reasoning.obstacles
        ],
    }


def report_table(report: Report) -> Table:
    entries = map(_entry, report)
    rows = [["" if e[field] is None else str(e[field]) for field in _CSV_FIELDS] for e in entries]
    return Table(_CSV_FIELDS, rows)


def smt_lib(outcome: Outcome) -> str:
    """The proof, for another solver to check."""
    proof = outcome.proof
    assert proof is not None
    arguments = outcome.reasoning.arguments if outcome.reasoning else ()
    header = [
        f"{outcome.id} for {outcome.method}: {outcome.verdict} {proof.caveat}",
        f"Claim: {outcome.statement}",
        f"Under {outcome.hypotheses}.",
        *(f"Invariant, proved here too: {invariant}" for invariant in proof.invariants),
        *(f"Only the premises are proved here. They suffice, by {a.name}." for a in arguments),
        "u.v is an inner product and norm.u a length. f_change is f - f_prev.",
        "Each case is one way in which the claim could fail. Every answer must be unsat.",
    ]
    comments = "".join(f"; {' '.join(to_ascii(line).split())}\n" for line in header)
    cases = proof.cases or ("(assert false) ; no path through the code can fail",)
    return comments + "(reset)\n".join(f"(set-logic QF_NRA)\n{c}\n(check-sat)\n" for c in cases)


def make_folder(folder: StrPath) -> None:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror or error}") from None


def save_evidence(report: Report, folder: StrPath) -> list[Path]:
    """Write a certificate for each refutation, and each proof as SMT-LIB and in its short form."""
    make_folder(folder)
    written: list[Path] = []
    for outcome in report:
        method = outcome.method.rpartition(":")[2]
        stem = re.sub(r"[^\w.+-]+", "-", f"{method}--{outcome.id}")[:120]
        for suffix, text in _evidence(outcome):
            written.append(_place_for(Path(folder), stem, suffix, text))
            write_file(written[-1], text)
    return written


def _evidence(outcome: Outcome) -> Iterator[tuple[str, str]]:
    if outcome.certificate:
        yield ".json", to_json(outcome.certificate.to_dict())
    elif outcome.proof:
        yield ".smt2", smt_lib(outcome)
    if outcome.saved_proof:
        yield ".proof.json", to_json(outcome.saved_proof.to_dict())


def _place_for(folder: Path, stem: str, suffix: str, text: str) -> Path:
    """Other evidence under the same name is kept: the new file then gets a number."""
    path, count = folder / f"{stem}{suffix}", 1
    while path.exists() and not (path.is_file() and path.read_bytes() == text.encode()):
        count += 1
        path = folder / f"{stem}-{count}{suffix}"
    return path
