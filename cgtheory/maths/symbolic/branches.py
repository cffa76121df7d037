"""Follows every way through code that runs on symbols.

A comparison of symbols cannot be answered, so `paths` runs the code again for each answer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Generic, NamedTuple, TypeVar

from cgtheory.maths.symbolic import terms
from cgtheory.maths.symbolic.terms import FALSE, TRUE, Term

MAX_PATHS = 400
MAX_BRANCHES = 60
Result = TypeVar("Result")


class Unsupported(BaseException):
    """The code does something that symbols cannot follow.

    Not an `Exception`, so that a rule's own `except` cannot turn it into a branch never taken.
    """


class _Branches:
    """The answers given along one path: first those of `script`, then True."""

    def __init__(self, script: list[bool]) -> None:
        self.script = script
        self.answers: list[bool] = []
        self.conditions: dict[Term, None] = {}

    def decide(self, formula: Term) -> bool:
        if formula is TRUE or formula in self.conditions:
            return True
        if formula is FALSE or terms.opposite(formula) in self.conditions:
            return False
        depth = len(self.answers)
        if depth >= MAX_BRANCHES:
            raise Unsupported(f"one path has more than {MAX_BRANCHES} branches")
        answer = self.script[depth] if depth < len(self.script) else True
        self.answers.append(answer)
        self.conditions[formula if answer else terms.opposite(formula)] = None
        return answer


_branches: ContextVar[_Branches] = ContextVar("branches")


def decide(formula: Term) -> bool:
    """Whether `formula` holds on the path that `paths` is following."""
    return _branches.get().decide(formula)


class Path(NamedTuple, Generic[Result]):
    """One way through some code: the conditions under which it is taken, and its result."""

    conditions: tuple[Term, ...]
    result: Result


def paths(code: Callable[[], Result]) -> Iterator[Path[Result]]:
    """Every way through `code`. The conditions of the paths cover all values of the symbols."""
    scripts: list[list[bool]] = [[]]
    for _ in range(MAX_PATHS):
        if not scripts:
            return
        branches = _Branches(scripts.pop())
        token = _branches.set(branches)
        try:
            result = code()
        except Exception as error:
            raise Unsupported(f"{type(error).__name__}: {error}") from error
        finally:
            _branches.reset(token)
        answers = branches.answers
        scripts += [[*answers[:i], False] for i in range(len(branches.script), len(answers))]
        yield Path(tuple(branches.conditions), result)
    raise Unsupported(f"the code has {MAX_PATHS} paths or more")
