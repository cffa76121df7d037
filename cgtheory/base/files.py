"""Reading and writing the files that users keep."""

from __future__ import annotations

import codecs
import json
import os
import shutil
from pathlib import Path
from typing import Any, NoReturn

from cgtheory.base.errors import InputError

FORMAT_VERSION = 1
StrPath = str | os.PathLike[str]


def write_file(path: StrPath, content: str | bytes) -> None:
    """Write all or nothing: a failure leaves an existing file whole."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.parent / f".cgtheory-{os.getpid()}.part"
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # A pipe or a device must not be replaced.
            return
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            if draft.exists():
                draft.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def check_writable(path: StrPath) -> None:
    """Refuse a hopeless destination before long work starts."""
    if Path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not Path(path).parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {Path(path).parent}")


def to_json(document: dict[str, Any]) -> str:
    """Strict JSON, stamped with the format's version."""
    stamped = {"format_version": FORMAT_VERSION, **document}
    return json.dumps(stamped, indent=2, allow_nan=False) + "\n"


def read_json(path: StrPath, kind: str) -> dict[str, Any]:
    """A saved `kind` ("trace", "certificate") of a format that this version knows."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    try:
        # Given bytes, json recognises UTF-8, -16 and -32, with or without a byte-order mark.
        document = json.loads(data.removeprefix(codecs.BOM_UTF8), parse_constant=_refuse)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged, or is not a {kind}: {error}") from None
    version = document.get("format_version") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{path} is damaged, or is not a {kind}: it has no valid format_version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has the newer format {version}; this cgtheory reads format "
            f"{FORMAT_VERSION}. Upgrade cgtheory to open it."
        )
    return dict(document)


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"{constant} is not JSON")
