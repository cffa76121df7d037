"""What `list` and `explain` show."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from cgtheory import problems
from cgtheory.base.errors import InputError, unknown
from cgtheory.core.direction import Restart
from cgtheory.core.parameters import ranges_of, show_number, values_of
from cgtheory.core.registry import (
    CLAIMS,
    LINE_SEARCHES,
    METHODS,
    PAPERS,
    Method,
    Paper,
    is_condition,
    is_method_file,
)
from cgtheory.core.runtime.formulas import direction_line, rule_formula
from cgtheory.directions.typed import TypedRestart
from cgtheory.maths.formula import show
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.render.document.blocks import Block, Paragraph, Table, heading
from cgtheory.verifier.claims.along import known_claims
from cgtheory.verifier.claims.claim import PROBLEM_CLASSES, Claim
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.scope import claims_for
from cgtheory.verifier.claims.search_kinds import search_title
from cgtheory.verifier.claims.standard import CONVERGES
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.subject import Subject


def _settings(part: object) -> str:
    values = values_of(part).items()
    return ", ".join(f"{name}={show_number(value)}" for name, value in values if value is not None)


def _summary(part: object) -> str:
    return " ".join((type(part).__doc__ or "").split("\n\n")[0].replace("`", "").split())


def _wording(claim: Claim, method: str = "fr") -> str:
    subject = Subject.named(claim.methods[0] if claim.methods else method)
    return Statement(claim, setting_for(claim, subject).solver).wording()


def _methods() -> Table:
    rows = [(m.name, m.title, m.paper) for m in METHODS.values()]
    return Table(("method", "title", "paper"), rows)


def _claims() -> Table:
    return Table(("claim", "statement"), [(claim.id, _wording(claim)) for claim in CLAIMS.values()])


def _problems() -> Table:
    found = map(problems.describe, problems.names())
    rows = [(p.id, str(p.sizes), str(p.start), "yes" if p.doubts else "") for p in found]
    return Table(("problem", "size", "start", "doubts"), rows)


def _papers() -> Table:
    return Table(("paper", "citation"), [(paper.id, paper.citation) for paper in PAPERS.values()])


def _line_searches() -> Table:
    rows = [(search.name, _settings(search), _summary(search)) for search in LINE_SEARCHES.values()]
    rows.append(("any", "", "Every step α > 0: for verify, sharpen, and trace with --steps."))
    return Table(("line search", "defaults", "description"), rows)


LISTS: dict[str, Callable[[], Table]] = {
    "methods": _methods,
    "claims": _claims,
    "problems": _problems,
    "papers": _papers,
    "line-searches": _line_searches,
}


class Entry(NamedTuple):
    title: str
    fields: dict[str, list[str]]


def entry_blocks(entries: list[Entry]) -> list[Block]:
    blocks: list[Block] = []
    for entry in entries:
        blocks += [Paragraph(), heading(entry.title)]
        for label, lines in entry.fields.items():
            blocks += [Paragraph(label, "cyan"), *(Paragraph(line, indent=2) for line in lines)]
    return blocks[1:]


def entry_table(entries: list[Entry]) -> Table:
    rows = [
        (e.title, label, "; ".join(lines)) for e in entries for label, lines in e.fields.items()
    ]
    return Table(("entry", "field", "text"), rows)


def entries_named(name: str) -> list[Entry]:
    """Everything with this name. `yhm`, for one, is both a method and a paper."""
    claims = {**known_claims(), "converges": CONVERGES}
    sections = []
    if METHODS.usual_name(name) in METHODS or is_method_file(name):
        sections.append(_method(METHODS.get(name)))
    if name in claims:
        sections.append(_claim(claims[name]))
    if name in PAPERS:
        sections.append(_paper(PAPERS.get(name)))
    if name in LINE_SEARCHES:
        sections.append(_line_search(name))
    if not sections:
        try:
            sections.append(_problem(problems.describe(name)))
        except InputError:
            known = [*METHODS, *claims, *PAPERS, *LINE_SEARCHES, *problems.names()]
            raise unknown("name", name, known) from None
    return sections


def _fields(title: str, *fields: tuple[str, str | list[str] | None]) -> Entry:
    return Entry(
        title, {k: [text] if isinstance(text, str) else text for k, text in fields if text}
    )


def _allowed(part: object) -> list[str]:
    values = values_of(part)
    return [
        f"{name} = {'unset' if values[name] is None else show_number(values[name])}"
        + (f", within {allowed.describe(name)}" if allowed.bounds else "")
        for name, allowed in ranges_of(part).items()
    ]


def _method(method: Method) -> Entry:
    solver, paper = method.solver, method.paper and PAPERS.get(method.paper)
    rule, search = solver.direction, solver.line_search
    formula = [*map(show, filter(None, [direction_line(rule)])), *rule_formula(rule)]
    about_search = search.condition.title
    if not is_condition(search.condition.name):
        about_search = f"{search.name}: {_summary(search)}"
    claims = [f"{claim.id}: {_wording(claim, method.name)}" for claim in method.claims]
    return _fields(
        f"{method.name}: {method.title}" if method.title else method.name,
        ("Direction", [*formula, *_allowed(rule)]),
        ("Line search", [about_search, *_allowed(search)]),
        ("Restart", [_restart(restart) for restart in solver.restart] or "none"),
        ("Given", list(method.given)),
        ("Stops at", [_stop(rule) for rule in solver.stop.rules()]),
        ("Source", f"{paper.citation}: {method.source}" if paper else method.source),
        ("Our reading", method.reading),
        ("Claims", ", ".join(claim.id for claim in claims_for(solver)) if paper else claims),
    )


def _restart(restart: Restart) -> str:
    if isinstance(restart, TypedRestart):
        return ", ".join(filter(None, (f"where {show(restart.expr)}", _settings(restart))))
    return f"{restart.name} ({_settings(restart)}): {_summary(restart)}"


def _stop(rule: object) -> str:
    flags = [text for name, text in _NORMS.items() if getattr(rule, name, False)]
    return ", ".join([_settings(rule), *flags])


_NORMS = {"infinity": "in the maximum norm", "relative": "relative to ‖g₀‖"}


def _hypotheses(claim: Claim) -> list[str]:
    given = claim.hypotheses
    lines = [" or ".join(map(search_title, given.searches)), PROBLEM_CLASSES[given.problems]]
    lines += [allowed.describe(pretty_name(name)) for name, allowed in given.ranges.items()]
    for search, ranges in given.search_ranges.items():
        lines += [f"{r.describe(name)} under {search_title(search)}" for name, r in ranges.items()]
    restarts: dict[object, str] = {
        "preset": "the method's own restart, and no other",
        "idle": "no restart within the first n steps",
        (): "no restart",
    }
    lines += [restarts.get(given.restarts, ""), "δ < σ" * given.delta_below_sigma]
    lines.append("the search is given a valid Lipschitz constant L" * given.true_lipschitz)
    return [line for line in lines if line]


def _claim(claim: Claim) -> Entry:
    paper = claim.id.partition("/")[0]
    cited = f"{PAPERS.get(paper).citation}: {claim.source}" if paper in PAPERS else ""
    forms = {"if": claim.premise, "at each step": claim.inequality, "summed": claim.summed}
    checked = [f"{label}: {text}" for label, text in forms.items() if text]
    checked += [f"where {name} = {text}" for name, text in claim.where.items()]
    for search, changes in claim.variants.items():
        checked += [f"under {search}, {name} = {text}" for name, text in changes.items()]
    methods = [m.name for m in METHODS.values() if claim in claims_for(m.solver)]
    erratum = claim.erratum
    return _fields(
        claim.id,
        ("Statement", _wording(claim)),
        ("Checked as", checked),
        ("Hypotheses", _hypotheses(claim)),
        ("Methods", ", ".join(methods)),
        ("Source", cited),
        ("Our reading", claim.reading),
        ("Recorded erratum", erratum.explanation if erratum else ""),
        ("Correction", erratum.correction if erratum else ""),
        ("For its verdict", f"cgtheory verify --method {(methods or ['M'])[0]} --claim {claim.id}"),
    )


def _paper(paper: Paper) -> Entry:
    return _fields(
        f"{paper.id}: {paper.citation}",
        ("Methods", ", ".join(m.name for m in METHODS.values() if m.paper == paper.id)),
        ("Claims", ", ".join(name for name in CLAIMS if name.startswith(f"{paper.id}/"))),
    )


def _line_search(name: str) -> Entry:
    search = LINE_SEARCHES.get(name)
    return _fields(
        f"{name}: a line search", ("Method", _summary(search)), ("Settings", _allowed(search))
    )


def _problem(problem: problems.Definition) -> Entry:
    return _fields(
        f"{problem.id}: a test problem",
        ("Formula", f"f = {problem.formula}"),
        ("Size", str(problem.sizes)),
        ("Start", str(problem.start)),
        ("Source", problem.source),
        ("Doubts", problem.doubts),
    )
