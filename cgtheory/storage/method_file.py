"""Reads a method file: a published method and its claims, in TOML. Nothing in it is run as code."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import attrs

from cgtheory.base.errors import InputError, unknown
from cgtheory.core.parameters import ranges_of, show_number, values_of
from cgtheory.core.registry import Method, is_condition
from cgtheory.core.solver import Solver
from cgtheory.directions import typed
from cgtheory.linesearch.typed import BACKTRACKING_KEYS, backtracking_text
from cgtheory.maths.formula import Expr, Name, names, parse_number, show, substitute
from cgtheory.maths.formula.kinds import SCALAR, TRUTH, VECTOR, names_in
from cgtheory.maths.formula.logic import all_of
from cgtheory.maths.formula.source import suggestion
from cgtheory.maths.formula.vocabulary import Vocabulary
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.storage.toml_source import Table
from cgtheory.verifier.claims.along import claim_from, known_claims
from cgtheory.verifier.claims.claim import PROBLEM_CLASSES, Claim, Hypotheses
from cgtheory.verifier.claims.given import parameter_conditions, require_consistent, require_used
from cgtheory.verifier.claims.region import conditions_of, region_of
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.search_kinds import search_named
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.claims.view import OF_PROBLEM, SCALARS, VECTORS

MAX_BYTES = 100_000
MAX_CLAIMS = 200
MAX_PARAMETERS = 20
_DEFAULT_SEARCH: Any = "strong-wolfe"
_KEYS = (
    *("title", "source", "beta", "direction", "where"),
    *("given", "values", "search", "restart", "claims"),
)
_CLAIM_KEYS = ("id", "claim", "assuming", "given", "search", "problems", "lemma")
_HINTS = {
    "line_search": "Did you mean search?",
    "line-search": "Did you mean search?",
    "d": "Did you mean direction?",
    "name": "Did you mean title?",
    "theta": 'Give all of the direction, as in direction = "-theta*g + beta*d_prev".',
    "parameters": "Declare them in given, and give their values for a run in values.",
    **dict.fromkeys(("sigma", "delta"), "Put its value in values, or its range in given."),
}
_CLAIM_HINTS = {
    "premise": "Did you mean assuming?",
    "inequality": "Did you mean claim?",
    **dict.fromkeys(
        set(_KEYS) - set(_CLAIM_KEYS),
        "It is the method's: put it above the first [[claims]].",
    ),
}
# β and θ are free names in a rule that gives all of its direction.
_RESERVED = (SCALARS | VECTORS | attrs.fields_dict(Solver).keys()) - {"beta", "theta"}


def read_method(path: str) -> Method:
    """The method in a file. A mistake is an `InputError` that names its line."""
    return _Reader(Table.read(path, MAX_BYTES)).method()


class _Reader:
    """Reads the keys in the order in which they depend on each other."""

    def __init__(self, file: Table) -> None:
        file.allow_only(_KEYS, _HINTS)
        self.file, self.claims = file, file.tables("claims")
        if len(self.claims) > MAX_CLAIMS:
            raise InputError(f"{file.path} has more than {MAX_CLAIMS} claims")
        for claim in self.claims:
            claim.allow_only(_CLAIM_KEYS, _CLAIM_HINTS)
        self.values = dict(self._value(key, text) for key, text in file.mapping("values").items())
        self.parameters = {*self.values}
        for table in (file, *self.claims):
            self.parameters |= {name for part in _given(table) for name in names(part)}
            self.parameters |= ranges_of(_named_search(table)).keys()
        self.parameters -= OF_PROBLEM
        if len(self.parameters) > MAX_PARAMETERS:
            raise InputError(f"{file.path} has more than {MAX_PARAMETERS} parameters")
        self.vocabulary = Vocabulary(SCALARS | self.parameters, VECTORS)
        self.where = {self._abbreviation(n, t): t for n, t in file.mapping("where").items()}

    def _value(self, key: str, text: str) -> tuple[str, Fraction]:
        with self.file.at("values", key):
            return key if key == "L" else _as_name(key), parse_number(text)

    def method(self) -> Method:
        file = self.file
        solver = self._solver()
        method = Method(
            solver=solver,
            title=file.text("title") or "",
            source=file.text("source") or "",
            given=file.texts("given"),
            allows_any_step=file.content.get("search") == "any",
        )
        claims: dict[str, Claim] = {}
        for table in self.claims:
            claim = self._claim(table, method)
            with table.at("id"):
                if claim.id in claims or claim.id in known_claims():
                    raise InputError(f"another claim already has the id {claim.id!r}")
            claims[claim.id] = claim
        self._check_all_used(solver, claims.values())
        return attrs.evolve(method, claims=tuple(claims.values()))

    def _abbreviation(self, key: str, text: str) -> str:
        with self.file.at("where", key):
            name = _as_name(key)
            taken = {"beta", "theta"} if "beta" in self.file.content else set()
            if name in self.parameters | taken:
                raise InputError(f"{name} already has a meaning here. Choose another name")
            self.vocabulary.define(name, text)
        return name

    def _written_out(self, text: str, kind: str) -> str:
        """A search or a restart stands alone, so it takes no abbreviation with it."""
        expr = self.vocabulary.parse(text, kind)
        if "beta" in names(expr) and (rule := self.file.text("beta")):
            expr = substitute(expr, {"beta": self.vocabulary.parse(rule, SCALAR)})
        expanded = self.vocabulary.expand(expr)
        known = typed.SCALARS | VECTORS | self.parameters | {"L"}
        for name in names(expanded) - known:
            raise InputError(f"only a claim can use {name}")
        return text if names(expanded) == names_in(text) else show(expanded, "typed")

    def _search(self, table: Table) -> str | None:
        """A name, or typed text."""
        if isinstance(table.content.get("search"), dict):
            parts = table.mapping("search")
            with table.at("search"):
                for key in parts.keys() - set(BACKTRACKING_KEYS):
                    raise InputError(f"unknown key {key!r}. {suggestion(key, BACKTRACKING_KEYS)}")
                for key in set(BACKTRACKING_KEYS) - parts.keys():
                    raise InputError(f"backtracking needs first, factor and until: give {key}")
                kinds = zip(BACKTRACKING_KEYS, (SCALAR, SCALAR, TRUTH), strict=True)
                return backtracking_text(*(self._written_out(parts[k], kind) for k, kind in kinds))
        text = table.text("search")
        with table.at("search"):
            return self._written_out(text, TRUTH) if text and is_condition(text) else text

    def _rule(self) -> typed.TypedFormulas:
        file = self.file
        stated = [key for key in ("beta", "direction") if key in file.content]
        with file.at(*stated[-1:]):
            if len(stated) != 1:
                raise InputError(
                    'give either beta or direction, as in beta = "(g@y)/(d_prev@y)"'
                    + (", but not both" if stated else "")
                )
            kind = typed.TypedRule if stated == ["beta"] else typed.TypedDirection
            text = file.text(stated[0]) or ""
            formulas = (typed.without_label(text), *self.where.values())
            self.vocabulary.parse(formulas[0], SCALAR if stated == ["beta"] else VECTOR)
            used = frozenset().union(*map(names_in, formulas)) & self.parameters
            return kind(text, where=self.where, values=dict.fromkeys(sorted(used)))

    def _solver(self) -> Solver:
        """The method at the file's `values`. A parameter without one gets any that is allowed."""
        file = self.file
        solver = Solver(direction=self._rule(), name=file.path)
        search = self._search(file)
        with file.at("search"):
            solver = attrs.evolve(
                solver, line_search=search if search not in (None, "any") else _DEFAULT_SEARCH
            )
        for text in file.texts("restart"):
            with file.at("restart", text=text):
                restart = self._written_out(text, TRUTH) if is_condition(text) else text
                if is_condition(text) and "L" in names_in(restart):
                    raise InputError("a restart cannot use L")
                solver = attrs.evolve(solver, restart=(*solver.restart, restart))
        own = [*conditions_of(ranges_of(solver))]
        own += parameter_conditions(solver.line_search.condition.ties)
        given = [part for part in _given(file) if names(part).isdisjoint(OF_PROBLEM)]
        with file.at("search"):
            require_consistent(own)
        with file.at("given"):
            require_consistent([*own, *given])
        defaults = {name: as_fraction(v) for name, v in values_of(solver).items() if v is not None}
        needed = {*solver.parameters, *self.parameters, *self.values}
        conditions = [part for part in (*own, *given) if names(part) <= needed]
        free = sorted(needed - self.values.keys())
        with file.at("values"):
            region = region_of(free, conditions, self.values, defaults)
            if region is None:
                listed = ", ".join(f"{k} = {show_number(v)}" for k, v in self.values.items())
                broken = (c for c in conditions if not region_of(free, [c], self.values, {}))
                needs = show(next(broken, None) or all_of(conditions))
                raise InputError(f"the values {listed} are not allowed: the method needs {needs}")
            changed = {k: v for k, v in region.example.items() if v != defaults.get(k)}
            values = (changed | self.values).items()
            return solver.replace(**{name: v for name, v in values if name in values_of(solver)})

    def _claim(self, table: Table, method: Method) -> Claim:
        name, text = table.text("id"), table.text("claim")
        with table.at():
            if not name or not text:
                raise InputError('each claim needs both id = "…" and claim = "…"')
        assuming, lemma = table.texts("assuming"), table.text("lemma")
        problems: Any = table.text("problems", "smooth")
        with table.at("problems"):
            if problems not in PROBLEM_CLASSES:
                raise unknown("class of problems", problems, PROBLEM_CLASSES)
        with table.at("claim"):
            if text != "converges" and names_in(text) == {text}:
                raise InputError('a claim is an inequality, or the word "converges"')
        for key in ("claim", "assuming", "lemma"):
            for formula in table.texts(key):
                with table.at(key):
                    if is_condition(formula) or (key != "assuming" and formula != "converges"):
                        self.vocabulary.parse(formula, TRUTH)
        search = self._search(table)
        hypotheses = Hypotheses(
            searches=filter(None, [search]), given=table.texts("given"), problems=problems
        )
        with table.at("assuming"):
            claim = claim_from(text, assuming, id=name, lemma=lemma, hypotheses=hypotheses)
        subject = Subject.of(method)
        with table.at("given" if "given" in table.content else "search"):
            setting = setting_for(claim, subject)
            own = conditions_of(ranges_of(setting.solver))
            own += parameter_conditions(setting.solver.line_search.condition.ties)
            require_consistent([*own, *_given(self.file), *_given(table)])
        with table.at("claim"):
            Statement(claim, setting.solver)
        return claim

    def _check_all_used(self, solver: Solver, claims: Iterable[Claim]) -> None:
        """A name that nothing uses is most likely misspelt, and then a condition would be lost."""
        used = {*values_of(solver), *OF_PROBLEM}
        for claim in claims:
            used |= claim.names
            used |= values_of(tuple(map(search_named, claim.hypotheses.searches))).keys()
        for table in (self.file, *self.claims):
            for text in table.texts("given"):
                with table.at("given", text=text):
                    require_used(text, used, [*_given(self.file), *_given(table)])
        declared = {n for t in (self.file, *self.claims) for part in _given(t) for n in names(part)}
        for name in self.values.keys() - used - declared:
            with self.file.at("values", name):
                raise InputError(f"nothing uses {name}. {suggestion(name, used)}")


def _as_name(key: str) -> str:
    """A key as formulas spell it, so that μ is mu."""
    try:
        expr = Vocabulary(names_in(key), ()).parse(key, SCALAR)
    except InputError:
        expr = None
    if not isinstance(expr, Name):
        raise InputError(f"{key[:40]!r} is not a name. Use letters, digits and _")
    if expr.id in _RESERVED:
        raise InputError(f"{expr.id} already has a meaning. Use another name, as {expr.id}0")
    return expr.id


def _given(table: Table) -> list[Expr]:
    found = []
    for text in table.texts("given"):
        with table.at("given", text=text):
            found += parameter_conditions([text])
            for name in names_in(text) - OF_PROBLEM:
                _as_name(name)
    return found


def _named_search(table: Table) -> Any:
    """The table's search, if it has a name. The file's is strong Wolfe unless it says otherwise."""
    text = table.content.get("search", "any" if "claim" in table.content else _DEFAULT_SEARCH)
    with table.at("search"):
        return search_named(text) if isinstance(text, str) and not is_condition(text) else ()
