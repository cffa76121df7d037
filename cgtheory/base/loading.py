"""Loads an object that the user names as `file.py:name`."""

from __future__ import annotations

import importlib.util
import sys
import traceback
from pathlib import Path
from typing import Any

from cgtheory.base.errors import InputError, unknown

_MODULE_PREFIX = "_cgtheory_user_"


def names_a_file(reference: str) -> bool:
    """Whether a method or problem is named as `file.py:name`."""
    return ".py:" in reference or reference.endswith(".py")


def place_in_user_code(error: BaseException) -> str | None:
    """The last line of a loaded file that the error passed through, if there is one."""
    places = [
        f"{frame.f_code.co_filename}, line {line},"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").startswith(_MODULE_PREFIX)
    ]
    return places[-1] if places else None


def load_object(reference: str) -> Any:
    """Run the file and return the named object. Only for references that the user typed."""
    location, separator, name = reference.rpartition(".py:")
    if not separator or not name:
        raise InputError(f"name the object too, as in {reference.rstrip(':')}:MyName")
    path = Path(location + ".py")
    if not path.is_file():
        raise InputError(f"there is no file {str(path)!r}")
    spec = importlib.util.spec_from_file_location(_MODULE_PREFIX + path.stem, path)
    assert spec is not None
    module = importlib.util.module_from_spec(spec)
    sys.modules[spec.name] = module  # attrs looks a class's module up there.
    sys.path.insert(0, str(path.resolve().parent))
    try:
        # Compiled by hand, so that no __pycache__ is left beside the user's file.
        exec(compile(path.read_bytes(), str(path), "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{path} raised {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(str(path.resolve().parent))
        # Once it is gone from there, worker processes receive its classes by value.
        del sys.modules[spec.name]
    if not hasattr(module, name):
        raise unknown(f"name in {path}:", name, (n for n in vars(module) if n[0] != "_"))
    return getattr(module, name)
