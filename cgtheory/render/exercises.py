"""The question sheet and the answer sheet of some exercises."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from cgtheory.classroom.exercises import Exercise
from cgtheory.core.registry import METHODS
from cgtheory.core.runtime.formulas import direction_line, rule_lines
from cgtheory.core.solver import Solver
from cgtheory.maths.formula.nodes import Name, equation
from cgtheory.maths.formula.show import listed
from cgtheory.problems.typed import parse_objective
from cgtheory.render.document.blocks import Block, Paragraph, Table, formula, heading
from cgtheory.render.trace.csv import full_rows
from cgtheory.render.trace.layout import Layout
from cgtheory.render.trace.report import TraceReport
from cgtheory.render.trace.worked.solution import WorkedSolution
from cgtheory.verifier.claims.setting import Setting

_HANDOUT = Layout(width=100, hint="")
_HAND_IN = "For each exercise, hand in one file: a table of k, x, f, g, beta, d and alpha."


def questions(sheet: Sequence[Exercise], solver: Solver) -> list[Block]:
    """The method, and then each problem. Nothing here gives an answer away."""
    title = (
        METHODS.get(solver.name).title if solver.name in METHODS else "a conjugate gradient rule"
    )
    direction = direction_line(solver.direction)
    blocks: list[Block] = [
        heading(f"Exercises: {title}"),
        Paragraph(
            "Start with d₀ = −g₀, and step to x + αd. At each later point, y = g − g_prev and"
        ),
        *map(formula, [*filter(None, [direction]), *rule_lines(solver.direction)]),
    ]
    if sheet[0].steps is None or solver.restart:
        posed = sheet[0].answer.solver or solver
        blocks.append(Paragraph(f"Use {Setting(solver=posed).describe(one_run=True)}."))
    blocks.append(Paragraph(_HAND_IN))
    for number, exercise in enumerate(sheet, 1):
        blocks += [Paragraph(), heading(f"Exercise {number}"), *_question(exercise)]
    return blocks


def _question(exercise: Exercise) -> Iterator[Block]:
    count, start = exercise.answer.nit, _HANDOUT.numeral(exercise.answer[0].x)
    steps = [
        equation(Name(f"alpha_{k}"), _HANDOUT.numeral(exercise.answer[k].alpha))
        for k in range(count if exercise.steps else 0)
    ]
    given = (", with ", *listed(steps), ",") if steps else ()
    opening = f"Take {count} step{'s' * (count > 1)} from "
    yield Paragraph((opening, equation(Name("x_0"), start), *given, " to minimise"))
    yield formula(equation(Name("f"), parse_objective(exercise.objective).expr))


def answers(sheet: Sequence[Exercise]) -> list[Block]:
    """Each exercise, worked step by step."""
    blocks: list[Block] = []
    for number, exercise in enumerate(sheet, 1):
        worked = WorkedSolution(TraceReport(exercise.answer, _HANDOUT))
        blocks += [heading(f"Answer {number}"), *_question(exercise)]
        blocks += [block for k in range(len(exercise.answer)) for block in worked.step(k)]
        blocks += [Paragraph(), answer_table([exercise], numbered=False), Paragraph()]
    return blocks[:-1]


def answer_table(sheet: Sequence[Exercise], *, numbered: bool = True) -> Table:
    """The table that a student would hand in."""
    rows = [
        [
            *[str(number)] * numbered,
            *(str(here.k), _HANDOUT.vector(here.x), _HANDOUT.number(here.f)),
            *(_HANDOUT.vector(here.g), _HANDOUT.number(here.beta)),
            *(_HANDOUT.vector(here.d), _HANDOUT.number(here.alpha)),
        ]
        for number, exercise in enumerate(sheet, 1)
        for here in exercise.answer
    ]
    return Table((*["exercise"] * numbered, "k", "x", "f", "g", "β", "d", "α"), rows)


def sheet_document(sheet: Sequence[Exercise], solver: Solver, seed: int) -> dict[str, Any]:
    """The exercises as data. Each `answer` has the rows of a trace's CSV."""
    entries = [
        {
            "objective": exercise.objective,
            "x0": exercise.x0,
            "steps": exercise.steps and [*map(str, exercise.steps)],
            "line_search": None if exercise.steps else solver.line_search.condition.name,
            "answer": full_rows(exercise.answer),
        }
        for exercise in sheet
    ]
    return {"method": solver.name, "seed": seed, "exercises": entries}
