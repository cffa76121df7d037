"""Loads an object that the user names as `file.py:name`."""

from __future__ import annotations

import re
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

from cgtheory.base.errors import InputError, unknown
from cgtheory.base.files import read_text

_MODULE_PREFIX = "_cgtheory_user_"
_REFERENCE = re.compile(r"(.*\.py)(?::(.*))?", re.IGNORECASE | re.DOTALL)


def names_a_file(reference: str) -> bool:
    """Whether a method or problem is named as `file.py:name`."""
    return bool(_REFERENCE.fullmatch(reference))


def place_in_user_code(error: BaseException) -> str | None:
    """The last line of a loaded file that the error passed through, if there is one."""
    places = [
        f"{frame.f_code.co_filename}, line {line},"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").startswith(_MODULE_PREFIX)
    ]
    return places[-1] if places else None


def _source(path: Path) -> str | bytes:
    """The file's text, which may be UTF-16. For other encodings, Python reads the coding line."""
    try:
        return read_text(path)
    except InputError:
        with suppress(OSError):
            if re.match(rb"(.*\n)?\s*#.*coding[:=]", data := path.read_bytes()):
                return data
        raise


def load_object(reference: str) -> Any:
    """Run the file and return the named object. Only for references that the user typed."""
    match = _REFERENCE.fullmatch(reference)
    if not (match and match[2]):
        raise InputError(f"name the object too, as in {reference.rstrip(':')}:MyName")
    path, name = Path(match[1]), match[2]
    if not path.is_file():
        raise InputError(f"there is no file {str(path)!r}")
    source, module = _source(path), ModuleType(_MODULE_PREFIX + path.stem)
    module.__file__ = str(path.absolute())
    sys.modules[module.__name__] = module  # attrs looks a class's module up there.
    sys.path.insert(0, str(path.resolve().parent))
    try:
        # Compiled by hand, so that no __pycache__ is left beside the user's file.
        exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{path} raised {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(str(path.resolve().parent))
        # Once it is gone from there, worker processes receive its classes by value.
        del sys.modules[module.__name__]
    if not hasattr(module, name):
        raise unknown(f"name in {path}:", name, (n for n in vars(module) if n[0] != "_"))
    return getattr(module, name)
