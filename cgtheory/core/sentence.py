"""Text that any console can print."""

from __future__ import annotations


class Sentence(str):
    """A string whose symbols are spelled in ASCII when it goes to a console that lacks them."""

    __slots__ = ()

    def __str__(self) -> str:
        from cgtheory.render.document.text import printable

        return printable(super().__str__())

    def __repr__(self) -> str:
        return repr(str(self))
