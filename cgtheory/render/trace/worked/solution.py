"""A run as a worked solution: each step as it would go on a blackboard."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from cgtheory.classroom.bounds import relevant_claims
from cgtheory.classroom.worked import descent_work
from cgtheory.classroom.working import Reconstruction
from cgtheory.maths.formula.nodes import Binary, Call, Expr, Name, substitute
from cgtheory.problems.quadratic import Quadratic
from cgtheory.problems.typed import TypedFunctions, parse_objective
from cgtheory.render.document.blocks import Block, Math, Paragraph, heading
from cgtheory.render.trace.checks import claim_at_step, claim_name
from cgtheory.render.trace.layout import as_vector
from cgtheory.render.trace.table import header
from cgtheory.render.trace.worked.board import Board, say
from cgtheory.render.trace.worked.rule import direction_lines
from cgtheory.render.trace.worked.search import search_lines

if TYPE_CHECKING:
    from cgtheory.render.trace.report import TraceReport

_FIRST_STEPS = 6


def _gradient(matrix: Expr, x: Expr, b: Expr) -> Expr:
    return Binary("-", Binary("*", matrix, x), b)


class WorkedSolution:
    """A run, worked out. A step is worked only on request, so that a long run costs no more."""

    def __init__(self, report: TraceReport) -> None:
        self.report, self.layout, self.trace = report, report.layout, report.trace
        self.run = Reconstruction(self.trace)
        f = self.run.problem.f
        self.objective = f.objective if isinstance(f, TypedFunctions) else None
        text = self.run.problem.objective
        objective = self.objective or (parse_objective(text) if text else None)
        self.formula = objective.expr if objective else None
        claims = relevant_claims(self.trace)
        if self.layout.is_handout:  # A class needs only the published results that apply.
            claims = [c for c in claims if c.claim.source and not c.unmet]
        asked = [report.checked] if report.checked else []
        self.claims = list({c.claim.id: c for c in (*claims, *asked)}.values())

    def introduction(self) -> Iterator[Block]:
        """The method, the problem and its derivatives."""
        problem = self.run.problem
        yield from header(self.trace, self.layout, typeset=True)
        if self.objective and problem.n == len(self.objective.variables):
            gradient = as_vector([self.objective.as_written(g) for g in self.objective.gradient])
            if self.layout.fits(gradient):
                variables = tuple(map(Name, self.objective.variables))
                yield Paragraph("Its gradient:")
                yield Math((Call("∇f", variables), gradient))
        if isinstance(problem.f, Quadratic):
            yield Paragraph("Its gradient:")
            yield Math((Call("∇f", (Name("x"),)), _gradient(*map(Name, "Axb"))))
        is_exact = self.run.solver.line_search.condition.fixes == "first-minimiser"
        if is_exact and problem.hessian is not None and not self.layout.shortens(problem.x0):
            yield Paragraph("Its Hessian:")
            yield Math((Name("A"), self._numeral(problem.hessian)))
        if outside := [c for c in self.claims if c.unmet]:
            yield Paragraph("Claims whose hypotheses this run does not meet:", "dim")
            for c in outside:
                yield Paragraph(f"{claim_name(c.claim, self.layout)}: {c.unmet}", "dim", indent=2)
        yield Paragraph()

    def _numeral(self, numbers: Any) -> Expr:
        """A vector or a matrix of the problem, in the run's arithmetic."""
        converted = np.frompyfunc(self.run.arithmetic.number, 1, 1)(np.array(numbers, dtype=object))
        return self.layout.numeral(converted)

    def step(self, k: int) -> list[Block]:
        """The working at iterate k."""
        with np.errstate(all="ignore"):
            return list(self._step(k))

    def _step(self, k: int) -> Iterator[Block]:
        board = Board(self.run, k, self.layout)
        here = board.here
        yield heading(f"Step {k}")
        yield from self._point(board)
        if here.d is not None or (here.ending and here.ending.status == "undefined-beta"):
            yield from direction_lines(board)
        if here.d is not None:
            yield from self._descent(board)
            yield from search_lines(board, self.formula)
        yield from self._claims(k)
        if here.ending:
            yield say(here.ending.message)
        yield Paragraph()

    def _point(self, board: Board) -> Iterator[Block]:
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
            g_filled = [as_vector([substitute(g, point) for g in self.objective.gradient])]
        elif isinstance(f := self.run.problem.f, Quadratic):
            g_filled = [_gradient(Name("A"), x, Name("b"))]
            if len(here.x) <= 4:
                numbers = self._numeral(f.matrix), board.number(here.x), self._numeral(f.b)
                g_filled.append(_gradient(*numbers))
        for name, function, filled_in, value in (
            ("f", "f", f_filled, here.f),
            ("g", "∇f", g_filled, here.g),
        ):
            shown = filter(self.layout.fits, filled_in)
            yield Math((board.symbol(name), Call(function, (x,)), *shown, board.number(value)))

    def _descent(self, board: Board) -> Iterator[Block]:
        test = descent_work(self.run, board.k)
        yield say("It descends:") if test.outcome else say("It does not descend:", "red")
        yield from board.comparison(test)

    def _claims(self, k: int) -> Iterator[Block]:
        silent: dict[str, list[str]] = {}
        lines: list[Block] = []
        for checked in self.claims:
            if (check := checked.at(k)).holds is None:
                silent.setdefault(check.reason, []).append(checked.claim.id)
            else:
                lines += claim_at_step(checked.claim, check, bool(checked.unmet), self.layout)
        if lines:
            yield say("The claims:")
            yield from lines
            for reason, ids in () if self.layout.is_handout else silent.items():
                yield Paragraph(f"Not tested here ({reason}): {', '.join(ids)}", "dim", indent=4)

    def summary(self) -> list[Block]:
        """The table of the whole run, and its checks."""
        return [heading("The whole run"), *self.report.body()]


def worked_solution(report: TraceReport) -> list[Block]:
    """The introduction, the first steps and the first at which the claim fails, and the table."""
    solution, layout = WorkedSolution(report), report.layout
    lines = list(solution.introduction())
    steps = layout.chosen(len(report.trace), _FIRST_STEPS, 0, report.failures[:1])
    for k in steps:
        lines += () if k is None else solution.step(k)
    if left_out := len(report.trace) - sum(k is not None for k in steps):
        way = "" if layout.is_handout else f" {layout.hint} shows every step."
        text = f"{left_out} more steps are not worked out here.{way}"
        lines += [Paragraph(text, "dim"), Paragraph()]
    return lines + solution.summary()
