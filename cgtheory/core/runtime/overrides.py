"""Tells a rule's whole direction from a field or a helper that is only named `direction`.

Rules were free to use that name before it meant d, and they must keep working. A helper shows by
its arguments, or by the rule's own β calling it.
"""

from __future__ import annotations

import dis
import inspect
from collections.abc import Iterator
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
    """Whether `beta` or `theta`, or a method that they name, reads the rule's own `direction`."""
    classes = {kind.__name__ for kind in rule.__mro__}
    pending, seen = ["beta", "theta"], {"beta", "theta", "direction"}
    while pending:
        name = pending.pop()
        for kind in rule.__mro__:  # super() may reach any of them.
            method = inspect.unwrap(vars(kind).get(name))  # type: ignore[arg-type]
            if not inspect.isfunction(method):
                continue
            itself = {*method.__code__.co_varnames[:1], *classes}
            for owner, attribute in _attributes_read(method.__code__):
                if attribute == "direction" and owner in itself:
                    return True
                if attribute not in seen:
                    seen.add(attribute)
                    pending.append(attribute)
    return False


def _attributes_read(code: CodeType) -> Iterator[tuple[object, str]]:
    """Each `owner.attribute` in the code. The owner is a name where a variable holds it."""
    for before, instruction in pairwise(dis.get_instructions(code)):
        if instruction.opname in ("LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR"):
            # From Python 3.13, one instruction may load two variables.
            owner = before.argval[-1] if before.opname.count("FAST") == 2 else before.argval
            yield owner, instruction.argval
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _attributes_read(inner)
