"""Names, and what they stand for. The layers above fill these tables when first asked."""

from __future__ import annotations

import importlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Generic, TypeVar

import attrs

from cgtheory.base.errors import InputError, unknown

if TYPE_CHECKING:
    from cgtheory.core.direction import Restart
    from cgtheory.core.linesearch import LineSearch
    from cgtheory.core.solver import Solver
    from cgtheory.verifier.claims.claim import Claim

Entry = TypeVar("Entry")


@attrs.frozen(kw_only=True)
class Paper:
    """A source of methods and claims. `package` holds its `claims` and `experiment` modules."""

    id: str
    authors: str
    title: str
    package: str

    @property
    def citation(self) -> str:
        return f"{self.authors}, “{self.title}”" if self.title else self.authors


@attrs.frozen(kw_only=True)
class Method:
    """A named preset. `source` locates it in its paper; `reading` says what we had to decide."""

    solver: Solver
    title: str
    paper: str
    source: str
    reading: str = ""

    @property
    def name(self) -> str:
        return self.solver.name


class Registry(Generic[Entry]):
    """A table that imports the modules named as its providers on first use."""

    def __init__(self, kind: str, *providers: str) -> None:
        self.kind, self._providers = kind, providers
        self._entries: dict[str, Entry] = {}

    def add(self, name: str, entry: Entry) -> None:
        if name in self._entries:
            raise InputError(f"the {self.kind} {name!r} is already registered")
        self._entries[name] = entry

    def _filled(self) -> dict[str, Entry]:
        for provider in self._providers:
            importlib.import_module(provider)
        return self._entries

    def get(self, name: str) -> Entry:
        entries = self._filled()
        if name not in entries:
            raise unknown(self.kind, name, entries)
        return entries[name]

    def __contains__(self, name: object) -> bool:
        return name in self._filled()

    def __iter__(self) -> Iterator[str]:
        return iter(self._filled())

    def values(self) -> list[Entry]:
        return list(self._filled().values())


PAPERS: Registry[Paper] = Registry("paper", "cgtheory.papers")
METHODS: Registry[Method] = Registry("method", "cgtheory.papers")
CLAIMS: Registry[Claim] = Registry("claim", "cgtheory.papers.ledger")
RESTARTS: Registry[Restart | None] = Registry("restart", "cgtheory.directions")
LINE_SEARCHES: Registry[LineSearch] = Registry(
    "line search", "cgtheory.linesearch", "cgtheory.papers"
)
