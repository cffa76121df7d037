"""Reading and writing the files that users keep."""

from __future__ import annotations

import json
import math
import os
import shutil
from pathlib import Path
from typing import Any, NoReturn

from cgtheory.base.errors import InputError

FORMAT_VERSION = 1
TEXT_LIMIT = 20_000_000  # Bytes.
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


def read_text(path: StrPath, limit: float = TEXT_LIMIT, *, legacy: bool = False) -> str:
    """A text file of at most `limit` bytes, as editors and spreadsheets save it.

    It may be UTF-8, -16 or -32, with or without a byte-order mark. Every line ending becomes \\n.
    With `legacy`, other text is read as Windows-1252, as Excel saves it. That suits a file of
    numbers, where a misread letter does no harm.
    """
    try:
        with Path(path).open("rb") as file:
            data = file.read(-1 if limit == math.inf else int(limit) + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', '') or error}") from None
    if len(data) > limit:
        raise InputError(f"{path} is too large: the limit is {limit / 1e6:g} MB")
    encoding = _encoding_of(data)
    if legacy and encoding == "utf-8" and _is_legacy(data):
        encoding = "cp1252"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = len(f"{data[: error.start].decode(encoding)}.".splitlines())
        raise InputError(
            f"{path} is damaged, or its encoding is not UTF-8 or UTF-16: line {line} has the byte "
            f"0x{data[error.start]:02X}. Save it as UTF-8 text"
        ) from None
    if "\0" in text:
        raise InputError(f"{path} is damaged, or is not a text file. Save it as UTF-8 text")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _is_legacy(data: bytes) -> bool:
    """Whether there are bytes beyond ASCII, and none of them makes a character in UTF-8."""
    return not data.isascii() and data.decode(errors="ignore").isascii()


def _encoding_of(data: bytes) -> str:
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8"):
        if data.startswith("\ufeff".encode(encoding)):
            return encoding
    # Without a mark, the zero bytes that pad each ASCII character show the width and the order.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if 8 * max(even, odd) <= len(head):
        return "utf-8"
    return f"utf-{32 if 2 * (even + odd) > len(head) else 16}-{'le' if odd > even else 'be'}"


def read_json(path: StrPath, kind: str) -> dict[str, Any]:
    """A saved `kind` ("trace", "certificate") of a format that this version knows."""
    text = read_text(path, math.inf)  # Whatever was saved must open again.
    try:
        document = json.loads(text, parse_constant=_refuse)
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
