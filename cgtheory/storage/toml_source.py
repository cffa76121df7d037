"""A TOML file whose values remember their line, so that a mistake can be pointed out."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from cgtheory.base.errors import InputError
from cgtheory.base.files import read_text
from cgtheory.maths.formula.source import FormulaError, suggestion

_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)$")
_HEADER = re.compile(r"\s*\[(\[?)\s*([\w.\"-]+)\s*\]\]?\s*(#.*)?$")
# Word processors and web pages put these in place of plain quotes and spaces.
_PLAIN = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u200b": None, "\ufeff": None, "\x1a": None})
_QUOTES = str.maketrans("“”„‘’", '"""\'\'')


class LocatedError(InputError):
    """A mistake whose message already names its file and line."""


class Table:
    """One table of a file. `lines` are the numbered lines on which its keys may stand."""

    def __init__(self, path: str, content: dict[str, Any], lines: list[tuple[int, str]]) -> None:
        self.path, self.content, self.lines = path, content, lines

    @classmethod
    def read(cls, path: str, limit: int) -> Table:
        text = read_text(path, limit).translate(_PLAIN)
        lines = list(enumerate(text.split("\n"), start=1))
        try:
            return cls(path, _loads(text), lines)
        except RecursionError:
            raise InputError(f"{path} is nested too deeply") from None
        except ValueError as error:
            place = _PLACE.search(str(error))
            number, line = lines[int(place[1]) - 1 if place and place[1] else -1]
            cause = _PLACE.sub("", str(error))
            raise InputError(
                f"{path}, line {number}: this is not TOML: {cause[:1].lower()}{cause[1:]}. "
                f"{_advice(cause, line)}\n  {line.strip()[:100]}"
            ) from None

    def tables(self, key: str) -> list[Table]:
        """The tables of the array `[[key]]`."""
        found = self.content.get(key, [])
        with self.at(key):
            if not (isinstance(found, list) and all(isinstance(table, dict) for table in found)):
                raise InputError(f"start each of the {key} with a line [[{key}]]")
        headers = (i for i, (_, line) in enumerate(self.lines) if _HEADER.match(line))
        starts = [i for i in headers if re.search(rf"\[\[\s*{key}\s*\]\]", self.lines[i][1])]
        if len(starts) != len(found):  # They are written inline.
            return [Table(self.path, table, self.lines[self._index(key) :]) for table in found]
        spans = zip(found, starts, [*starts[1:], None], strict=False)
        return [Table(self.path, table, self.lines[start:end]) for table, start, end in spans]

    def _index(self, key: str, start: int = 0) -> int:
        pattern = re.compile(rf"(^|[{{,.\[])\s*[\"']?{re.escape(key)}[\"']?\s*[=.\]]")
        places = range(start, len(self.lines))
        return next((i for i in places if pattern.search(self.lines[i][1].split("#")[0])), start)

    @contextmanager
    def at(self, *keys: str, text: str = "") -> Iterator[None]:
        """Bad input in this context is blamed on the line of the key, or of `text` within it."""
        try:
            yield
        except LocatedError:
            raise
        except InputError as error:
            index = 0
            for key in keys:
                index = self._index(key, index)
            if isinstance(error, FormulaError):
                start = error.text.count("\n", 0, error.span[0])
                text = text or error.text.split("\n")[start].strip()
            later = (n for n, line in self.lines[index:] if text and text in line)
            number = next(later, self.lines[index][0])
            raise LocatedError(f"{self.path}, line {number}: {error}") from None

    def allow_only(self, known: Collection[str], hints: dict[str, str]) -> None:
        """An unknown key is an error, since it is most often a misspelt one."""
        for key in self.content:
            with self.at(key):
                if key not in known:
                    raise InputError(
                        f"unknown key {key[:40]!r}. {hints.get(key) or suggestion(key, known)}"
                    )

    def text(self, key: str, default: str | None = None) -> str | None:
        with self.at(key):
            return as_text(key, self.content[key]) if key in self.content else default

    def texts(self, key: str) -> tuple[str, ...]:
        """A list of texts. One text serves as a list of one."""
        value = self.content.get(key, [])
        with self.at(key):
            return tuple(as_text(key, v) for v in (value if isinstance(value, list) else [value]))

    def mapping(self, key: str) -> dict[str, str]:
        value = self.content.get(key, {})
        with self.at(key):
            if not isinstance(value, dict):
                raise InputError(f'{key} must be a table, as in {key} = {{ name = "…" }}')
            return {name: as_text(name, text) for name, text in value.items()}


def as_text(key: str, value: Any) -> str:
    """A text. A number serves as the text that shows it."""
    if isinstance(value, bool) or not isinstance(value, (str, int)):
        raise InputError(f'{key} must be text in quotes, as in {key} = "…"')
    return str(value).strip()


def _loads(text: str) -> dict[str, Any]:
    """Decimals are kept as text, so that none is rounded."""
    try:
        return tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
    except tomllib.TOMLDecodeError:
        if text == text.translate(_QUOTES):
            raise
        return _loads(text.translate(_QUOTES))


def _advice(cause: str, line: str) -> str:
    if "overwrite" in cause or "twice" in cause or "Duplicate" in cause:
        return "A key may stand only once in a table. Is a line [[claims]] missing?"
    if "\\" in line:
        return "Write the formula as plain text, without LaTeX's backslashes."
    if line.count('"') % 2:
        return "A quotation mark is missing."
    if line.count("{") != line.count("}"):
        return "A table in braces must end on the line where it starts."
    return 'Write key = "text", with each formula in quotes, and a point in decimals.'
