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

_DOTS = ("LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR")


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
    """Whether `beta` or `theta`, or a method that they name, reads the rule's own `direction`."""
    pending = [*_definitions(rule, "beta")[:1], *_definitions(rule, "theta")[:1]]
    for function in pending:  # The list grows as it is read.
        code, reached = function.__code__, list(_enclosed(function))
        arguments = code.co_varnames[: code.co_argcount]
        for owner, attribute in _attributes_read(code):
            if attribute == "direction":
                if owner in {*arguments[:1], "__class__", *_class_names(rule)}:
                    return True
            elif owner not in arguments[1:]:  # step.slope is not the rule's method of that name.
                reached += _meant(rule, function, owner, attribute)
        pending += [each for each in reached if each not in pending]
    return False


def _meant(rule: type, reader: FunctionType, owner: str, attribute: str) -> list[FunctionType]:
    """The rule's methods that `owner.attribute` may stand for, in the code of `reader`."""
    named = _definitions(rule, attribute)
    if owner == "super" and reader in named:
        return named[named.index(reader) + 1 :][:1]
    may_be_hidden = owner in _class_names(rule) or attribute == reader.__code__.co_name
    return named if may_be_hidden else named[:1]


def _class_names(rule: type) -> set[str]:
    return {"super", *(kind.__name__ for kind in rule.__mro__)}


def _definitions(rule: type, name: str) -> list[FunctionType]:
    """The method in force, then those that it hides."""
    members = (vars(kind)[name] for kind in rule.__mro__ if name in vars(kind))
    return [each for each in map(inspect.unwrap, members) if inspect.isfunction(each)]


def _enclosed(function: FunctionType) -> Iterator[FunctionType]:
    """The functions in its closure, as a decorator need not say what it wraps."""
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # The cell is empty.
            if inspect.isfunction(cell.cell_contents):
                yield cell.cell_contents


def _attributes_read(code: CodeType) -> Iterator[tuple[str, str]]:
    """The last attribute of each dotted name in the code, with the name that comes before it.

    So `solver.direction.beta` reads `beta` of "direction", and `type(self).beta` that of "self".
    """
    owner = ""
    for here, following in pairwise(dis.get_instructions(code)):
        if here.opname in _DOTS and following.opname not in _DOTS:
            yield "super" if here.opname == "LOAD_SUPER_ATTR" else owner, here.argval
        if "LOAD_" in here.opname and "CONST" not in here.opname:
            # From Python 3.13, one instruction may handle two variables.
            owner = here.argval[-1] if here.opname.count("FAST") == 2 else here.argval
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _attributes_read(inner)
