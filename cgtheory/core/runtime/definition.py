"""The formulas of a rule or a condition, found by following every branch of its code."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from cgtheory.core.direction import Direction
from cgtheory.core.linesearch import Condition
from cgtheory.core.parameters import converted
from cgtheory.core.runtime.working import work, worked_tests
from cgtheory.maths.formula.nodes import (
    Call,
    Compare,
    Conditional,
    Expr,
    Logic,
    Name,
    Number,
    children,
    with_children,
)
from cgtheory.maths.symbolic.branches import Answers, Unsupported, every_way
from cgtheory.maths.symbolic.worked import Choice, Note, Sheet, symbols


class _Path(NamedTuple):
    """The tests made on the way to a quantity, with their outcomes, and its formula there."""

    tests: tuple[tuple[Expr, bool], ...]
    formula: Expr


def definitions(rule: Direction) -> dict[str, Expr]:
    """Formulas for the rule's notes, and then for beta and theta or for d.

    There are none if the code cannot be followed.
    """
    rule = converted(rule, float)

    def follow(sheet: Sheet) -> dict[str, _Path]:
        if not work(rule, None, sheet):
            raise Unsupported("the rule's code")
        return _paths(sheet)

    return _on_every_branch(follow)


def condition_formulas(condition: Condition) -> dict[str, Expr]:
    """A formula for each of the condition's tests, by the test's name."""

    def follow(sheet: Sheet) -> dict[str, _Path]:
        tests = worked_tests(condition, sheet)
        branch = tuple((choice.test, choice.outcome) for choice in sheet.choices)
        found = {}
        for test in tests:
            sides = tuple(symbols(sheet.lift(side).expr) for side in (test.lhs, test.rhs))
            if sum(other.name == test.name for other in tests) == 1:
                found[test.name] = _Path(branch, Compare((test.op,), sides))
        return found

    return _on_every_branch(follow)


def _on_every_branch(follow: Callable[[Sheet], dict[str, _Path]]) -> dict[str, Expr]:
    def one_way(answers: Answers[Expr]) -> dict[str, _Path]:
        return follow(Sheet(answers))

    paths: dict[str, list[_Path]] = {}
    try:
        for found in every_way(one_way, first=False):
            for name, path in found.items():
                paths.setdefault(name, []).append(path)
    except (Unsupported, Exception):  # A user's code need not run on worked numbers.
        return {}
    return {name: _merged(found) for name, found in paths.items()}


def _paths(sheet: Sheet) -> dict[str, _Path]:
    found, tests = {}, []
    for event, following in zip(sheet.events, [*sheet.events[1:], None], strict=False):
        if isinstance(event, Choice):
            test: Expr = event.test
            gives_up = isinstance(following, Note) and following.quantity is None
            if event.guards and event.outcome and gives_up:
                assert isinstance(following, Note)
                test = Call("undefined", (Name(following.name),))
            tests.append((test, event.outcome))
        elif event.quantity is not None:
            formula = symbols(event.quantity.expr)
            # `return step.note("beta", …)` must not define β as itself.
            if formula != Name(event.name) or event.name not in found:
                found[event.name] = _Path(tuple(tests), formula)
    return found


def _merged(paths: list[_Path], depth: int = 0) -> Expr:
    """One formula for paths that agree on their first `depth` tests."""
    if len(paths[0].tests) <= depth or all(path.formula == paths[0].formula for path in paths):
        return paths[0].formula
    paths = [path for path in paths if len(path.tests) > depth]
    yes = [path for path in paths if path.tests[depth][1]]
    no = [path for path in paths if not path.tests[depth][1]]
    if not (yes and no):
        return _merged(paths, depth + 1)
    return _choice(yes[0].tests[depth][0], _merged(yes, depth + 1), _merged(no, depth + 1))


def _choice(test: Expr, then: Expr, otherwise: Expr) -> Expr:
    """`then if test else otherwise`, in the form in which a paper would print it."""
    if then == otherwise:
        return then
    if extreme := _extreme(test, then, otherwise):
        return extreme
    if isinstance(otherwise, Conditional) and otherwise.then == then:
        return Conditional(_joined("or", test, otherwise.test), then, otherwise.otherwise)
    if isinstance(then, Conditional) and then.otherwise == otherwise:
        return Conditional(_joined("and", test, then.test), then.then, otherwise)
    return Conditional(test, then, otherwise)


def _joined(op: str, *tests: Expr) -> Expr:
    groups = (t.operands if isinstance(t, Logic) and t.op == op else (t,) for t in tests)
    operands = tuple(dict.fromkeys(test for group in groups for test in group))
    return Logic(op, operands) if len(operands) > 1 else operands[0]


def _extreme(test: Expr, then: Expr, otherwise: Expr) -> Expr | None:
    """The built-in min and max reach a worked number only as comparisons. Restore them."""
    if not (isinstance(test, Compare) and test.operators[0] in ("<", "<=", ">", ">=")):
        return None
    low, high = test.operands if "<" in test.operators[0] else test.operands[::-1]
    if (then, otherwise) == (high, low):
        return Call("max", (low, high))
    if (then, otherwise) == (low, high):
        return Call("min", (high, low))
    match then, otherwise:
        case Number(floor), Call("min", (inner, Number(ceiling))) if floor <= ceiling:
            if (low, high) == (inner, then):
                return Call("min", (Call("max", (inner, then)), Number(ceiling)))
    # The two formulas may differ only inside, as a/c and b/c do in max(a, b)/c.
    ours, theirs = children(then), children(otherwise)
    if not ours or len(ours) != len(theirs) or with_children(then, theirs) != otherwise:
        return None
    inside = [a if a == b else _extreme(test, a, b) for a, b in zip(ours, theirs, strict=True)]
    return with_children(then, list(filter(None, inside))) if all(inside) else None
