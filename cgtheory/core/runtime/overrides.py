"""Tells a rule's whole direction from a field or a helper that is only named `direction`.

Rules were free to use that name before it meant d, and they must keep working. A helper shows by
its arguments, or by the rule's own β calling it.
"""

from __future__ import annotations

import dis
import inspect
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FunctionType
from typing import Any


@lru_cache(maxsize=256)
def overrides_direction(rule: Any, base: Any) -> bool:
    """Whether the class `rule` replaces the `direction` of the class `base`."""
    member = inspect.getattr_static(rule, "direction")
    if member is base.direction or not callable(rule.direction):
        return False
    if rule.beta is base.beta:
        return True
    if isinstance(member, (FunctionType, staticmethod, classmethod)):
        try:
            inspect.signature(member.__get__(rule, rule)).bind("step")
        except (TypeError, ValueError):
            return False
    return not _weights_read_direction(rule)


def _weights_read_direction(rule: type) -> bool:
    """Whether `beta` or `theta`, or a method of the rule that they use, reads its `direction`."""
    above = {"super", *(kind.__name__ for kind in rule.__mro__)}
    pending = [*_definitions(rule, "beta")[:1], *_definitions(rule, "theta")[:1]]
    for method in pending:  # The list grows as it is read.
        for code, itself in _bodies(method):
            for owner, attribute in _attributes_read(code):
                if owner not in itself | above:
                    continue
                if attribute == "direction":
                    return True
                reaches_parents = owner in above or attribute == code.co_name
                reached = _definitions(rule, attribute)[: None if reaches_parents else 1]
                pending += [each for each in reached if not any(each is m for m in pending)]
    return False


def _definitions(rule: type, name: str) -> list[object]:
    """The one in force, then those that it hides."""
    return [vars(kind)[name] for kind in rule.__mro__ if name in vars(kind)]


def _bodies(method: Any) -> Iterator[tuple[CodeType, set[str]]]:
    """The code of a method and of what its decorators wrap, with the names that mean the rule."""
    usual = {"self", "cls", "__class__"}
    if not inspect.isfunction(function := inspect.unwrap(method)):
        return
    first = () if isinstance(method, staticmethod) else function.__code__.co_varnames[:1]
    yield function.__code__, usual.union(first)
    for cell in function.__closure__ or ():  # A decorator need not say what it wraps.
        with suppress(ValueError):  # The cell is empty.
            if inspect.isfunction(inner := cell.cell_contents):
                yield inner.__code__, usual


def _attributes_read(code: CodeType) -> Iterator[tuple[str, str]]:
    """Each `owner.attribute` in the code. The owner is the last name before the dot."""
    loads = (each for each in dis.get_instructions(code) if "LOAD_" in each.opname)
    for before, load in pairwise(loads):
        if load.opname == "LOAD_SUPER_ATTR":
            yield "super", load.argval
        elif load.opname in ("LOAD_ATTR", "LOAD_METHOD") and "CONST" not in before.opname:
            # From Python 3.13, one instruction may handle two variables.
            yield (
                before.argval[-1] if before.opname.count("FAST") == 2 else before.argval,
                load.argval,
            )
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _attributes_read(inner)
