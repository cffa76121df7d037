"""The error that points at a place in typed text."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from typing import Any

from cgtheory.base.errors import InputError

Span = tuple[int, int]
_WIDTH = 70


class FormulaError(InputError):
    """Typed text that cannot be read. The message shows the text, with carets under `span`."""

    def __init__(self, reason: str, text: str, span: Span) -> None:
        super().__init__(f"{reason}\n{_excerpt(text, span)}" if text.strip() else reason)
        self.reason, self.text, self.span = reason, text, span

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.reason, self.text, self.span)


def _excerpt(text: str, span: Span) -> str:
    start = max(0, min(span[0] - _WIDTH // 2, len(text) - _WIDTH))
    shown = "".join(c if c.isprintable() else " " for c in text[start : start + _WIDTH])
    before = "  " + ("..." if start else "")
    after = "..." if start + _WIDTH < len(text) else ""
    carets = "^" * max(1, min(span[1], start + _WIDTH) - span[0])
    return f"{before}{shown}{after}\n{' ' * (len(before) + span[0] - start)}{carets}"


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence with the nearest known names, or with all of them."""
    names = sorted(known)
    near = [other for other in names if other.lower() == name.lower()]
    near = near or difflib.get_close_matches(name[:40], names, n=3, cutoff=0.6)
    return f"Did you mean {' or '.join(near)}?" if near else f"Known: {', '.join(names)}."
