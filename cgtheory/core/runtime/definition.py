"""A rule's whole definition, found by following every branch of its code."""

from __future__ import annotations

from typing import NamedTuple

from cgtheory.core.direction import Direction
from cgtheory.core.parameters import converted
from cgtheory.core.runtime.working import work
from cgtheory.maths.formula.nodes import Call, Compare, Conditional, Expr, Logic, Name, Number
from cgtheory.maths.symbolic.worked import Choice, Note, Sheet, symbols

_MOST_PATHS = 400


class _Path(NamedTuple):
    """The tests made on the way to a quantity, with their outcomes, and its formula there."""

    tests: tuple[tuple[Expr, bool], ...]
    formula: Expr


def definitions(rule: Direction) -> dict[str, Expr] | None:
    """Formulas for the rule's notes, beta and theta, in the order in which it computes them.

    None if the code cannot be followed.
    """
    rule = converted(rule, float)
    paths: dict[str, list[_Path]] = {}
    scripts: list[list[bool]] = [[]]
    for _ in range(_MOST_PATHS):
        script = scripts.pop()
        sheet = Sheet(script)
        if not work(rule, None, sheet):
            return None
        for name, path in _paths(sheet).items():
            paths.setdefault(name, []).append(path)
        outcomes = [choice.outcome for choice in sheet.choices]
        scripts += [[*outcomes[:i], True] for i in range(len(script), len(outcomes))]
        if not scripts:
            return {name: _merged(found) for name, found in paths.items()} or None
    return None


def _paths(sheet: Sheet) -> dict[str, _Path]:
    found, tests = {}, []
    for event, following in zip(sheet.events, [*sheet.events[1:], None], strict=False):
        if isinstance(event, Choice):
            test: Expr = Compare((event.op,), (symbols(event.left.expr), symbols(event.right.expr)))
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
    return None
