"""From the flags of `cgtheory verify` to a delivered report."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from cgtheory.base.forks import can_fork
from cgtheory.cli.deliver import deliver
from cgtheory.cli.options import Format
from cgtheory.core.problem import Problem
from cgtheory.core.registry import METHODS
from cgtheory.core.solver import Solver
from cgtheory.render.document.output import emit, progress, warn
from cgtheory.render.document.terminal import console
from cgtheory.render.verdicts.data import report_document, report_table, save_evidence
from cgtheory.render.verdicts.report import Layout, report_blocks
from cgtheory.verifier import engine, given_run, request
from cgtheory.verifier.claims.along import resolve_claim
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.judge import Options
from cgtheory.verifier.report import Report

Work = tuple[Subject, Sequence[Claim]]
_LAYOUTS: dict[Format, Layout] = {Format.TABLE: "lines", Format.LATEX: "prose"}


def whole_ledger() -> list[Work]:
    return [(subject, request.claims_of(None, subject)) for subject in map(Subject.named, METHODS)]


def one_method(
    method: str | Solver,
    settings: dict[str, Any],
    claims: Sequence[str] | None,
    assuming: Sequence[str] | None,
) -> Work:
    subject = request.subject_of(method, settings)
    chosen = [resolve_claim(text, assuming, subject.method) for text in claims or ()]
    return subject, request.claims_of(chosen or None, subject)


def run(work: Sequence[Work], given: Problem | None, options: Options, jobs: int | None) -> Report:
    if given is not None:
        ((subject, claims),) = work
        return Report(tuple(given_run.judge_run(claims, subject, given)))
    tasks = engine.plan(work)
    if jobs is None and len(work) == 1 and not can_fork():
        jobs = 1  # A fresh worker would take longer to start than one method takes to verify.
    if len(work) == 1 and not console(stderr=True).is_terminal:
        return engine.run(tasks, options, jobs, fork=True)  # Too short for lines in a log.
    with progress("Verifying", len(tasks)) as advance:
        return engine.run(tasks, options, jobs, advance, on_claim=partial(advance, 0), fork=True)


def present(report: Report, form: Format, output: Path | None, save: Path | None) -> None:
    if form is Format.HTML:
        from cgtheory.render.page.report_page import report_page

        emit(report_page(report), output)
    else:
        deliver(
            form,
            output,
            blocks=lambda: report_blocks(report, _LAYOUTS.get(form, "table")),
            document=lambda: report_document(report),
            table=lambda: report_table(report),
            whole=report.explained,
        )
    if save is not None:
        written = save_evidence(report, save)
        proofs = sum(path.suffix == ".smt2" for path in written)
        short = sum(path.name.endswith(".proof.json") for path in written)
        counts = f"{len(written) - proofs - short} certificate(s), {proofs} proof(s)"
        warn(f"Saved in {save}: {counts}, {short} of them in short form too.")
