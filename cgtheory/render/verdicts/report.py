"""A verification report for people: a line a claim, then the counterexamples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Literal

import attrs

from cgtheory.base.grouping import grouped
from cgtheory.core.registry import METHODS, PAPERS
from cgtheory.core.runtime.formulas import rule_lines
from cgtheory.render.document.blocks import Block, Paragraph, Table, formula, heading
from cgtheory.render.verdicts.counterexample import counterexample_blocks, distinct_digits
from cgtheory.render.verdicts.reasoning import explanation, in_brief, outline
from cgtheory.verifier.replay.counterexample import Sides
from cgtheory.verifier.report import Outcome, Report, Verdict

Layout = Literal["table", "lines", "prose"]
_STYLES = {
    Verdict.PROVED: "bold green",
    Verdict.REFUTED: "bold red",
    Verdict.HELD: "bold cyan",
    Verdict.VACUOUS: "bold yellow",
    Verdict.INCONCLUSIVE: "bold yellow",
    Verdict.NOT_APPLICABLE: "bold",
}
_FINDINGS = {
    Verdict.REFUTED: "False, by a counterexample",
    Verdict.PROVED: "Proved, under the hypotheses below",
    Verdict.HELD: "Not proved, but never seen to fail",
    Verdict.INCONCLUSIVE: "Not settled",
}


def report_blocks(report: Report, layout: Layout = "table") -> list[Block]:
    """A terminal and a printed page are too narrow for a table: they get "lines" and "prose"."""
    runs = (block for _, blocks in refutations(report) for block in (Paragraph(), *blocks))
    ending = _ledger_ending(report) if _is_ledger(report) else ()
    return [*overview(report, layout), *runs, *arguments(report), *ending]


def _is_ledger(report: Report) -> bool:
    return len({outcome.method for outcome in report}) > 1


def overview(report: Report, layout: Layout) -> list[Block]:
    """What was found, and then each claim with its verdict."""
    if _is_ledger(report):
        return _ledger(report)
    blocks = [*_title(report[0], with_rule=report.explained), *_findings(report)]
    widths = [max(len(getattr(outcome, name)) for outcome in report) for name in ("verdict", "id")]
    if layout == "lines":
        has_constants = any(any(constants(outcome)) for outcome in report)
        titles = ("verdict", "claim", "steps", *(("claimed c", "observed") * has_constants))
        blocks += [Paragraph(), _row(titles, widths, "dim")]
    for hypotheses, outcomes in grouped(report, lambda outcome: outcome.hypotheses).items():
        blocks.append(Paragraph(f"Under {hypotheses}:", "italic" * (layout == "prose")))
        if layout == "table":
            blocks.append(_table(outcomes))
        else:
            blocks += _lines(outcomes, widths) if layout == "lines" else _prose(outcomes)
    return [*blocks, _summary(report)]


def refutations(report: Report) -> Iterator[tuple[Outcome, list[Block]]]:
    """Each counterexample once. For many methods, there is one for each claim."""
    is_ledger = _is_ledger(report)
    groups = grouped(report.refuted, (lambda outcome: outcome.id) if is_ledger else _run_of)
    for first, *others in groups.values():
        also = [Paragraph(f"The same run refutes {other.id}.", indent=2) for other in others]
        yield first, [*counterexample_blocks(first, name_method=is_ledger), *also * (not is_ledger)]


def arguments(report: Report) -> Iterator[Block]:
    """What each limit rests on or lacks, and in an explained report every proof."""
    is_ledger = _is_ledger(report)
    for outcome in report:
        reasoning = outcome.reasoning if outcome.claim.is_limit and not is_ledger else None
        if report.explained and outcome.verdict is Verdict.PROVED:
            name = outcome.id + f" for {outcome.method}" * is_ledger
            yield from (Paragraph(), *explanation(outcome, name))
        elif reasoning and (reasoning.obstacles or reasoning.arguments):
            yield from (Paragraph(), *outline(outcome))


def _findings(report: Report) -> Iterator[Block]:
    """What was found, in a line for each verdict, the worst first."""
    by_verdict = grouped(report, lambda outcome: outcome.verdict)
    for verdict, words in _FINDINGS.items():
        if len(report) > 1 and (outcomes := by_verdict.get(verdict)):
            ids = ", ".join(outcome.id for outcome in outcomes)
            yield Paragraph(f"{words}: {ids}.", _STYLES[verdict].removeprefix("bold").strip())


def _run_of(outcome: Outcome) -> str:
    """Equal for two refutations that would read alike."""
    assert outcome.certificate is not None
    same = attrs.evolve(outcome.certificate, claim=outcome.id * outcome.recorded_erratum)
    return repr(same)


def _title(outcome: Outcome, *, with_rule: bool) -> Iterator[Block]:
    name, method = outcome.method, outcome.setting.method
    if name not in METHODS:
        title = method and method.title
        yield heading("Your rule" if name == "typed" else f"{name}: {title}" if title else name)
        yield from [Paragraph(method.source, "dim")] if method and method.source else []
        yield from map(formula, rule_lines(outcome.rule))
        return
    method = METHODS.get(name)
    yield heading(f"{name}: {method.title}")
    if method.paper != "classical":
        yield Paragraph(PAPERS.get(method.paper).citation, "dim")
    yield from map(formula, rule_lines(outcome.rule) if with_rule else ())


def _row(cells: Sequence[str], widths: Sequence[int], style: str) -> Paragraph:
    verdict, claim, steps, *rest = cells
    left = f"{verdict:{max(widths[0], 7)}} {claim:{widths[1]}} {steps:>5}"
    return Paragraph(" ".join([left, *(f"{cell:>10}" for cell in rest)]), style, indent=2)


def _lines(outcomes: Sequence[Outcome], widths: Sequence[int]) -> Iterator[Block]:
    for outcome in outcomes:
        cells = (outcome.verdict, outcome.id, str(outcome.steps_checked), *constants(outcome))
        yield _row(cells, widths, _STYLES[outcome.verdict])
        yield Paragraph(_said(outcome), indent=4)


def _said(outcome: Outcome) -> str:
    return ". ".join(filter(None, (outcome.statement, remarks(outcome))))


def _prose(outcomes: Sequence[Outcome]) -> Iterator[Block]:
    for outcome in outcomes:
        claimed, observed = constants(outcome)
        seen = f" Claimed c: {claimed}; observed: {observed}." if claimed else ""
        yield Paragraph(f"{outcome.id}: {outcome.verdict}", "bold")
        yield Paragraph(f"{_said(outcome).rstrip('.')}. Steps: {outcome.steps_checked}.{seen}")


def _table(outcomes: Sequence[Outcome]) -> Table:
    rows = [(o.id, _said(o), o.verdict, str(o.steps_checked), *constants(o)) for o in outcomes]
    titles = ("claim", "statement", "verdict", "steps", "claimed c", "observed")
    styles = ["red" * (outcome.verdict is Verdict.REFUTED) for outcome in outcomes]
    return Table(titles, rows, "lllrrr", styles)


def constants(outcome: Outcome) -> tuple[str, str]:
    """For a bound on g·d: the claimed and the observed −g·d/‖g‖², where they came nearest."""
    both = [s for s in (outcome.sides, outcome.upper_sides) if s and s.claimed is not None]
    pairs = [_constant(s, len(both) == 1 and s.op.startswith("<")) for s in both]
    claimed, observed = zip(*pairs, strict=True) if both else ((), ())
    return " to ".join(claimed), " to ".join(observed)


def _constant(sides: Sides, is_upper: bool) -> tuple[str, str]:
    claimed, observed = distinct_digits(sides.claimed, sides.observed, most=8)
    if sides.claimed == 0:
        return f"{sides.op} 0", observed
    # A bare c is a lower bound, as in sufficient descent.
    return f"{sides.op.replace('<=', '≤')} {claimed}" if is_upper else claimed, observed


def remarks(outcome: Outcome) -> str:
    said = [outcome.detail, in_brief(outcome.reasoning) if outcome.reasoning else ""]
    if outcome.verdict is Verdict.HELD and outcome.margin is not None:
        said.append(f"Tightest margin {outcome.margin:.2g}.")
    if (proof := outcome.proof) and outcome.verdict is Verdict.PROVED:
        invariants = "; ".join(proof.invariants)
        said += [f"By induction, with {invariants}."] if invariants else []
    if outcome.recorded_erratum and outcome.verdict in (Verdict.PROVED, Verdict.HELD):
        said.append("This verdict is for these settings only: in general it is recorded as false.")
    if other := outcome.under_estimate:
        said.append(
            f"With L estimated by the preset: {other.verdict}, and the conclusion failed at "
            f"{other.steps_failed} of {other.steps_checked} steps."
        )
    return " ".join(filter(None, said))


def _summary(report: Report) -> Paragraph:
    counts = Counter(outcome.verdict for outcome in report)
    parts = {verdict: f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict]}
    if recorded := sum(outcome.recorded_erratum for outcome in report.refuted):
        every = recorded == len(report.refuted)
        parts[Verdict.REFUTED] += f" ({'all' if every else recorded} recorded as errata)"
    return Paragraph(", ".join(parts.values()) + ".", "bold")


def _ledger(report: Report) -> list[Block]:
    """Every method: a row for each claim and verdict."""
    blocks: list[Block] = []
    papers = grouped(report, lambda outcome: outcome.id.partition("/")[0])
    for paper, outcomes in papers.items():
        groups = grouped(outcomes, lambda outcome: (outcome.id, outcome.verdict)).values()
        rows = [
            (
                group[0].id.partition("/")[2],
                group[0].verdict + "*" * any(o.proof and o.proof.caveat != "" for o in group),
                str(sum(outcome.steps_checked for outcome in group)),
                " ".join(outcome.method for outcome in group),
            )
            for group in groups
        ]
        styles = [_STYLES[group[0].verdict].removeprefix("bold") for group in groups]
        blocks += [heading(f"{paper}: {PAPERS.get(paper).citation}" if paper in PAPERS else paper)]
        blocks += [
            Table(("claim", "verdict", "steps", "methods"), rows, "llrl", styles),
            Paragraph(),
        ]
    return [*blocks, Paragraph("* wherever β and the claim's terms are defined.", "dim")]


def _ledger_ending(report: Report) -> list[Block]:
    hint = Paragraph("`verify --method M` shows each claim's statement and hypotheses.", "dim")
    return [Paragraph(), _summary(report), hint]
