"""Follows every way through code that runs on symbols.

A comparison of symbols cannot be answered, so `paths` runs the code again for each answer.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextvars import ContextVar
from typing import Generic, NamedTuple, TypeVar

from cgtheory.base.budget import check_time
from cgtheory.maths.symbolic import terms
from cgtheory.maths.symbolic.terms import FALSE, TRUE, Term

MAX_PATHS = 400
MAX_BRANCHES = 60
Question = TypeVar("Question", bound=Hashable)
Result = TypeVar("Result")


class Unsupported(BaseException):
    """The code does something that symbols cannot follow.

    Not an `Exception`, so that a rule's own `except` cannot turn it into a branch never taken.
    """


class Answers(Generic[Question]):
    """The answers given along one path: first those of `script`, and then always `default`."""

    def __init__(self, script: list[bool], default: bool) -> None:
        self.script, self.default = script, default
        self.given: dict[Question, bool] = {}

    def to(self, question: Question) -> bool:
        """The answer on this path. A question that is asked again gets the same answer."""
        if question not in self.given:
            depth = len(self.given)
            if depth >= MAX_BRANCHES:
                raise Unsupported(f"one path has more than {MAX_BRANCHES} branches")
            self.given[question] = self.script[depth] if depth < len(self.script) else self.default
        return self.given[question]


def every_way(code: Callable[[Answers[Question]], Result], first: bool = True) -> Iterator[Result]:
    """What `code` returns for each way of answering its questions, trying `first` first."""
    scripts: list[list[bool]] = [[]]
    for _ in range(MAX_PATHS):
        if not scripts:
            return
        check_time()
        answers = Answers[Question](scripts.pop(), first)
        result = code(answers)
        given = list(answers.given.values())
        scripts += [[*given[:i], not first] for i in range(len(answers.script), len(given))]
        yield result
    raise Unsupported(f"the code has {MAX_PATHS} paths or more")


_answers: ContextVar[Answers[Term]] = ContextVar("answers")


def decide(formula: Term) -> bool:
    """Whether `formula` holds on the path that `paths` is following."""
    if formula is TRUE or formula is FALSE:
        return formula is TRUE
    answers, opposite = _answers.get(), terms.opposite(formula)
    return not answers.given[opposite] if opposite in answers.given else answers.to(formula)


class Path(NamedTuple, Generic[Result]):
    """One way through some code: the conditions under which it is taken, and its result."""

    conditions: tuple[Term, ...]
    result: Result


def paths(code: Callable[[], Result]) -> Iterator[Path[Result]]:
    """Every way through `code`. The conditions of the paths cover all values of the symbols."""

    def follow(answers: Answers[Term]) -> Path[Result]:
        token = _answers.set(answers)
        try:
            result = code()
        except Exception as error:
            raise Unsupported(f"{type(error).__name__}: {error}") from error
        finally:
            _answers.reset(token)
        conditions = (test if yes else terms.opposite(test) for test, yes in answers.given.items())
        return Path(tuple(conditions), result)

    return every_way(follow)
