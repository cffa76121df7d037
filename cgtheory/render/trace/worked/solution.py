"""A run as a worked solution: each step as it would go on a blackboard."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import attrs
import numpy as np

from cgtheory.classroom.bounds import is_relevant, why_outside
from cgtheory.classroom.working import Replay
from cgtheory.linesearch import ExactSearch
from cgtheory.maths.formula.nodes import Binary, Call, Expr, Name, substitute
from cgtheory.maths.symbolic.worked import Sheet, WorkedVector
from cgtheory.problems.typed import TypedFunctions
from cgtheory.render.document.formula import rule_formula
from cgtheory.render.document.output import Block, Paragraph, heading
from cgtheory.render.trace.checks import claim_at_step
from cgtheory.render.trace.table import header
from cgtheory.render.trace.worked import math as worked_math
from cgtheory.render.trace.worked.board import Board, say
from cgtheory.render.trace.worked.math import Entries, Line, Math, Typeset, as_text, numeral
from cgtheory.render.trace.worked.rule import direction_lines
from cgtheory.render.trace.worked.search import search_lines
from cgtheory.verifier.claims.along import check_along, checkable_claims
from cgtheory.verifier.claims.statement import Check

if TYPE_CHECKING:
    from cgtheory.render.trace.report import TraceReport

_FIRST_STEPS = 6
_LONGEST_FORMULA = 110


def _vector(entries: Sequence[Expr]) -> Expr:
    return Entries(tuple(entries)) if len(entries) > 1 else entries[0]


class WorkedSolution:
    """Works out a step only when it is asked for, so that a long run costs no more."""

    def __init__(self, report: TraceReport) -> None:
        self.report, self.view, self.trace = report, report.view, report.trace
        self.replay = Replay(self.trace)
        solver, problem = self.trace.solver, self.replay.problem
        assert solver is not None
        self.objective = problem.f.objective if isinstance(problem.f, TypedFunctions) else None
        claims = [claim for claim in checkable_claims(solver) if not claim.is_limit]
        self.claims = [claim for claim in claims if is_relevant(claim, self.trace)]
        unmet = {claim: why_outside(claim, self.trace) for claim in self.claims}
        self.unmet = {claim.id: reason for claim, reason in unmet.items() if reason}
        if report.verdicts and report.verdicts.unmet:
            self.unmet[report.verdicts.claim.id] = report.verdicts.unmet
        self._checks: dict[str, Sequence[Check]] = {}
        self._checked = 0

    def introduction(self) -> Iterator[Line]:
        solver, problem = self.replay.solver, self.replay.problem
        styles = (rule_formula(solver.direction, style) for style in ("pretty", "latex"))
        typeset = dict(zip(*styles, strict=True))
        typeset["d = −g + β d_prev"] = r"d = -g + \beta\,d_{\mathrm{prev}}"
        typeset["d = −θ g + β d_prev"] = r"d = -\theta\,g + \beta\,d_{\mathrm{prev}}"
        for line in header(self.trace, self.view):
            yield Typeset(line, typeset[line.text]) if line.text in typeset else line
        if self.objective and problem.n == len(self.objective.variables):
            gradient = _vector([self.objective.as_written(g) for g in self.objective.gradient])
            if self._fits(gradient):
                variables = tuple(
                    self.objective.as_written(Name(f"x{i + 1}")) for i in range(problem.n)
                )
                yield Paragraph("Its gradient:")
                yield Math((Call("∇f", variables), gradient))
        closed_form = isinstance(self.replay.solver.line_search, ExactSearch)
        if closed_form and problem.hessian is not None and problem.n <= 4:
            rows = (self.replay.arithmetic.vector(row) for row in np.atleast_2d(problem.hessian))
            yield Paragraph("Its Hessian, row by row:")
            yield Math((Name("A"), _vector([numeral(row, self.view) for row in rows])))
        if self.unmet:
            yield Paragraph("Claims whose hypotheses this run does not meet:", "dim")
            for name, reason in self.unmet.items():
                yield Paragraph(f"{name}: {reason}", "dim", indent=2)
        yield Paragraph()

    def _fits(self, expr: Expr) -> bool:
        return self.view.everything or len(as_text(expr)) <= _LONGEST_FORMULA

    def step(self, k: int) -> list[Line]:
        with np.errstate(all="ignore"):
            return list(self._step(k))

    def _step(self, k: int) -> Iterator[Line]:
        board = Board(self.replay, k, self.view)
        here = board.here
        yield heading(f"Step {k}")
        yield from self._point(board)
        if here.d is not None or (here.ending and here.ending.status == "undefined-beta"):
            yield from direction_lines(board)
        if here.d is not None:
            yield from self._descent(board)
            yield from search_lines(board)
        yield from self._claims(k)
        if here.ending:
            yield say(here.ending.message)
        yield Paragraph()

    def _point(self, board: Board) -> Iterator[Line]:
        here, x = board.here, board.symbol("x")
        if here.k:
            old = self.trace[here.k - 1]

            def moved(start: Expr, alpha: Expr, d: Expr) -> Expr:
                return Binary("+", start, Binary("*", alpha, d))

            formula = moved(*map(board.symbol, ("x_prev", "alpha", "d_prev")))
            filled = moved(*map(board.number, (old.x, old.alpha, old.d)))
            yield Math((x, formula, filled, board.number(here.x)))
        else:
            yield Math((x, board.number(here.x)))
        f_filled: list[Expr] = []
        g_filled: list[Expr] = []
        if self.objective and len(here.x) == len(self.objective.variables) <= 4:
            point = {f"x{i + 1}": board.number(value) for i, value in enumerate(here.x)}
            f_filled = [substitute(self.objective.expr, point)]
            g_filled = [_vector([substitute(g, point) for g in self.objective.gradient])]
        for name, function, filled_in, value in (
            ("f", "f", f_filled, here.f),
            ("g", "∇f", g_filled, here.g),
        ):
            shown = filter(self._fits, filled_in)
            yield Math((board.symbol(name), Call(function, (x,)), *shown, board.number(value)))

    def _descent(self, board: Board) -> Iterator[Line]:
        here, sheet = board.here, Sheet()
        g, d = WorkedVector(sheet, Name("g"), here.g), WorkedVector(sheet, Name("d"), here.d)
        descends = g @ d < 0
        yield say("It descends:" if descends else "It does not descend:", "" if descends else "red")
        yield from board.comparison(sheet.choices[0])

    def _claims(self, k: int) -> Iterator[Line]:
        if k >= self._checked:
            # A check may read all the earlier iterates, so go only as far as is needed.
            self._checked = max(2 * k, 16)
            start = attrs.evolve(self.trace, iterates=self.trace.iterates[: self._checked])
            self._checks = {claim.id: check_along(claim, start) for claim in self.claims}
        checks = {claim.id: (claim, self._checks[claim.id][k]) for claim in self.claims}
        if verdicts := self.report.verdicts:
            checks[verdicts.claim.id] = verdicts.claim, verdicts.checks[k]
        silent: dict[str, list[str]] = {}
        lines: list[Line] = []
        for claim, check in checks.values():
            if check.holds is None:
                silent.setdefault(check.reason, []).append(claim.id)
            else:
                lines += claim_at_step(claim, check, claim.id in self.unmet, self.view)
        if lines:
            yield say("The claims:")
            yield from lines
            for reason, ids in silent.items():
                yield Paragraph(f"Not tested here ({reason}): {', '.join(ids)}", "dim", indent=4)

    def summary(self) -> list[Block]:
        return [heading("The whole run"), *self.report.body()]


def worked_solution(report: TraceReport, form: str) -> str | list[Block]:
    """A Markdown page, a LaTeX document, or for the form "table" blocks for the terminal."""
    solution, view = WorkedSolution(report), report.view
    lines = list(solution.introduction())
    steps = view.chosen(len(report.trace), _FIRST_STEPS, 0, report.failures[:1])
    for k in steps:
        lines += () if k is None else solution.step(k)
    if left_out := len(report.trace) - sum(k is not None for k in steps):
        text = f"{left_out} more steps are not worked out here. {view.hint} shows every step."
        lines += [Paragraph(text, "dim"), Paragraph()]
    lines += solution.summary()
    if form == "table":
        return worked_math.to_blocks(lines, view)
    return worked_math.to_latex(lines) if form == "latex" else worked_math.to_markdown(lines)
