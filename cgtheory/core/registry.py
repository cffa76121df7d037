"""Names, and what they stand for. The layers above fill these tables when first asked."""

from __future__ import annotations

import importlib
import pkgutil
import unicodedata
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Generic, TypeVar

import attrs

from cgtheory.base.errors import InputError, unknown

if TYPE_CHECKING:
    from cgtheory.core.direction import Restart
    from cgtheory.core.linesearch import Condition, LineSearch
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
    """A published method: a preset, or a method file.

    `source` locates it in its paper, and `reading` says what we had to decide. A file also has
    the conditions that it is `given` on its parameters, and its own `claims`.
    """

    solver: Solver
    title: str
    paper: str = ""
    source: str
    reading: str = ""
    given: tuple[str, ...] = ()
    claims: tuple[Claim, ...] = ()
    # Its claims cover every α > 0, and the solver's search only serves to run it.
    allows_any_step: bool = False

    @property
    def name(self) -> str:
        return self.solver.name


def is_condition(text: str) -> bool:
    """Whether `text` is a typed condition, and not the name of a claim, a search or a restart."""
    return any(sign in text for sign in "<>=≤≥≠@‖·")


def is_method_file(name: str) -> bool:
    """Whether `name` is the path of a method file."""
    return name.lower().endswith(".toml")


def _spelling(name: str) -> str:
    """What is left of a name without its case, accents and hyphens."""
    letters = unicodedata.normalize("NFKD", name.lower().replace("+", "plus"))
    return "".join(filter(str.isalnum, letters))


class Registry(Generic[Entry]):
    """A table that imports the modules named as its providers on first use.

    Text for which `is_written` holds is not a name, but a file or a formula. The function that
    `reader` names, as "module:function", turns it into an entry.
    """

    def __init__(
        self,
        kind: str,
        *providers: str,
        is_written: Callable[[str], bool] = lambda text: False,
        reader: str = "",
    ) -> None:
        self.kind, self._providers = kind, providers
        self._is_written, self._reader = is_written, reader
        self._entries: dict[str, Entry] = {}
        self._spellings: dict[str, str] = {}

    def add(self, name: str, entry: Entry, *other_names: str) -> None:
        if name in self._entries:
            raise InputError(f"the {self.kind} {name!r} is already registered")
        self._entries[name] = entry
        for other in (name, *other_names):
            self._spellings.setdefault(_spelling(other), name)

    def _filled(self) -> dict[str, Entry]:
        for provider in self._providers:
            importlib.import_module(provider)
        return self._entries

    def usual_name(self, name: str) -> str:
        """`fr` for `FR` or `fletcher-reeves`. Any other text comes back as it is."""
        is_known = name in self._filled() or self._is_written(name)
        return name if is_known else self._spellings.get(_spelling(name), name)

    def get(self, name: str) -> Entry:
        if self._is_written(name):
            entry: Entry = pkgutil.resolve_name(self._reader)(name)
            return entry
        if (name := self.usual_name(name)) not in self._entries:
            raise unknown(self.kind, name, self._entries)
        return self._entries[name]

    def __contains__(self, name: object) -> bool:
        return name in self._filled()

    def __iter__(self) -> Iterator[str]:
        return iter(self._filled())

    def values(self) -> list[Entry]:
        return list(self._filled().values())


PAPERS: Registry[Paper] = Registry("paper", "cgtheory.papers")
METHODS: Registry[Method] = Registry(
    "method",
    "cgtheory.papers",
    is_written=is_method_file,
    reader="cgtheory.storage.method_file:read_method",
)
CLAIMS: Registry[Claim] = Registry("claim", "cgtheory.papers.ledger")
QUESTIONS: Registry[Claim] = Registry("claim", "cgtheory.verifier.claims.standard")
RESTARTS: Registry[Restart | None] = Registry(
    "restart",
    "cgtheory.directions",
    is_written=is_condition,
    reader="cgtheory.directions.typed:TypedRestart",
)
LINE_SEARCHES: Registry[LineSearch] = Registry(
    "line search",
    "cgtheory.linesearch",
    "cgtheory.papers",
    is_written=is_condition,
    reader="cgtheory.linesearch.typed:typed_search",
)


def search_meeting(condition: Condition) -> LineSearch:
    """The general search, which finds a step for any condition."""
    general: type = pkgutil.resolve_name("cgtheory.linesearch.general:ConditionSearch")
    search: LineSearch = general(condition)
    return search
