"""A verification report as HTML: the findings, the proofs, and each counterexample's picture."""

from __future__ import annotations

from cgtheory.classroom.pictures.more_runs import run_of
from cgtheory.render.document.html import to_html, to_page
from cgtheory.render.page.still import still
from cgtheory.render.verdicts.report import arguments, overview, refutations
from cgtheory.verifier.report import Report


def report_html(report: Report) -> str:
    """The body, which a notebook shows too."""
    parts = [to_html([*overview(report, "table"), *arguments(report)])]
    for outcome, blocks in refutations(report):
        assert outcome.counterexample is not None
        run = run_of(outcome.counterexample)
        parts.append(f"<section>{to_html(blocks)}{still(run) if run.iterates else ''}</section>")
    return "".join(parts)


def report_page(report: Report) -> str:
    """One page, which needs no other file."""
    methods = [*dict.fromkeys(outcome.method for outcome in report)]
    subject = methods[0] if len(methods) == 1 else f"{len(methods)} methods"
    return to_page(f"Claims about {subject}", report_html(report))
