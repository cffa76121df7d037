"""A method and a claim as plain text, and back. Saved evidence carries them in this form.

Reading runs no code: a rule in Python is only named, and the user must supply it again.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, ClassVar, Self

import attrs

from cgtheory.base.errors import InputError
from cgtheory.base.files import FORMAT_VERSION, StrPath, read_json, to_json, write_file
from cgtheory.core.direction import Direction, Restart
from cgtheory.core.parameters import values_of
from cgtheory.core.registry import METHODS, RESTARTS, is_method_file
from cgtheory.core.solver import Solver
from cgtheory.directions import typed
from cgtheory.directions.typed import TypedDirection, TypedFormulas, TypedRestart, TypedRule
from cgtheory.maths.formula import names, parse_number, show
from cgtheory.maths.formula.kinds import names_in
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.verifier.claims.along import find_claim, known_claims
from cgtheory.verifier.claims.claim import ASSUMPTIONS, PROBLEM_CLASSES, Claim, Hypotheses
from cgtheory.verifier.claims.region import conditions_of
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.scope import preset_of
from cgtheory.verifier.claims.search_kinds import search_named
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.claims.view import SCALARS

# The most parameters, conditions, restarts or abbreviations that a file may have of each.
MAX_ENTRIES = 200
_is = attrs.validators.instance_of


def text_field(*, required: bool = False) -> Any:
    """An attrs field for text that comes from a file."""
    if required:
        return attrs.field(validator=_is(str))
    return attrs.field(default=None, validator=attrs.validators.optional(_is(str)))


def texts(value: Any) -> tuple[str, ...] | None:
    """A list of texts from a file."""
    if value is None:
        return None
    if not (isinstance(value, (list, tuple)) and all(isinstance(text, str) for text in value)):
        raise TypeError(f"{value!r} is not a list of texts")
    return tuple(value)


def _named_texts(value: Any) -> dict[str, str] | None:
    if value is None:
        return None
    if not (isinstance(value, Mapping) and all(isinstance(text, str) for text in value.values())):
        raise TypeError("'where' must map names to formulas")
    return dict(value)


def as_number(value: Any) -> Fraction:
    """A number from a file, read exactly."""
    if isinstance(value, bool) or not isinstance(value, (str, int, float, Fraction)):
        raise TypeError(f"{value!r} is not a number")
    return value if isinstance(value, Fraction) else parse_number(str(value))


def _named_numbers(value: Any) -> dict[str, Fraction]:
    if not isinstance(value, Mapping):
        raise TypeError("'parameters' must map names to numbers")
    return {name: as_number(number) for name, number in value.items()}


@attrs.frozen(kw_only=True)
class Spelled:
    """A claim about a method, in full.

    `method` is a preset, "typed" (with `beta` or `direction`, and `where`), or a label for a rule
    in the user's own code. `line_search` and each `restart` is a name or typed text. A claim that
    is not registered is spelled out: its formulas, and the hypotheses `given` and `problems`.
    """

    KIND: ClassVar[str]

    claim: str = text_field(required=True)
    method: str = text_field(required=True)
    parameters: Mapping[str, Fraction] = attrs.field(converter=_named_numbers)
    line_search: str | None = text_field()
    restart: tuple[str, ...] | None = attrs.field(default=None, converter=texts)
    beta: str | None = text_field()
    direction: str | None = text_field()
    where: Mapping[str, str] | None = attrs.field(default=None, converter=_named_texts)
    inequality: str | None = text_field()
    premise: str | None = text_field()
    summed: str | None = text_field()
    assuming: tuple[str, ...] | None = attrs.field(default=None, converter=texts)
    given: tuple[str, ...] | None = attrs.field(default=None, converter=texts)
    problems: str | None = attrs.field(
        default=None, validator=attrs.validators.in_((None, *PROBLEM_CLASSES))
    )

    def to_dict(self) -> dict[str, Any]:
        """What is saved, as plain data."""

        def plain(_owner: object, _field: object, value: Any) -> Any:
            return str(value) if isinstance(value, Fraction) else value

        fields = attrs.asdict(self, value_serializer=plain)
        kept = {k: v for k, v in fields.items() if v is not None or k == "steps"}
        return {"format_version": FORMAT_VERSION, **kept}

    def save(self, path: StrPath) -> None:
        """Write it as JSON."""
        write_file(path, to_json(self.to_dict()))

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Only data is read: no code that the file names is run."""
        return cls.from_document(read_json(path, cls.KIND), path)

    @classmethod
    def from_document(cls, document: Mapping[str, Any], path: StrPath) -> Self:
        """As `load`, for the data that has been read from `path`."""
        fields = attrs.fields_dict(cls)
        missing = [n for n, f in fields.items() if f.default is attrs.NOTHING and n not in document]
        try:
            if missing:
                raise ValueError(f"it lacks {', '.join(missing)}")
            for name in ("parameters", "given", "assuming", "restart", "where"):
                if isinstance(held := document.get(name), list | dict) and len(held) > MAX_ENTRIES:
                    raise ValueError(f"{name!r} has more than {MAX_ENTRIES} entries")
            return cls(**{name: value for name, value in document.items() if name in fields})
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{path} is damaged, or is not a {cls.KIND}: {error.args[0]}"
            ) from None

    @property
    def is_typed(self) -> bool:
        return self.beta is not None or self.direction is not None

    @property
    def needs_users_rule(self) -> bool:
        return not self.is_typed and self.method not in METHODS

    @property
    def spells_claim(self) -> bool:
        return self.inequality is not None or self.summed is not None

    def read_claim(self) -> Claim:
        """The claim. A registered one cannot be reworded."""
        parts = (self.inequality, self.premise, self.summed, self.assuming, self.given)
        if self.claim != "custom" and not any((*parts, self.problems)):
            return find_claim(self.claim)
        if self.claim in known_claims():
            raise InputError(f"it rewords {self.claim}")
        problems: Any = self.problems or "smooth"
        return Claim(
            id=self.claim,
            inequality=self.inequality,
            premise=self.premise,
            summed=self.summed,
            assuming=self.assuming or (),
            hypotheses=Hypotheses(given=self.given or (), problems=problems),
        )

    def base_solver(self, supplied: Solver | Direction | None) -> Solver:
        """The method before its search, restarts and parameters are put in."""
        if supplied is not None:
            solver = supplied if isinstance(supplied, Solver) else Solver(direction=supplied)
            if self.needs_users_rule:
                return solver
            if self.is_typed and is_method_file(solver.name):
                return self.base_solver(None)  # The file adds nothing to what is spelled out.
            if not self.is_typed and preset_of(solver.replace(name=self.method)) == self.method:
                return solver.replace(name=self.method)
            raise InputError(f"this file is for {self.method}, so it takes no other rule")
        if self.needs_users_rule:
            raise InputError(
                f"this file is for {self.method!r}, which is not built in. Loading never runs code "
                "that a file names, so name the rule again: --method file.py:name"
            )
        if not self.is_typed:
            return Solver.from_name(self.method)
        kind, text = (TypedRule, self.beta) if self.beta else (TypedDirection, self.direction)
        where = self.where or {}
        used = frozenset().union(*map(names_in, (text or "", *where.values())))
        used -= {"L", *typed.SCALARS, *typed.VECTORS}
        values = {name: v for name, v in self.parameters.items() if name in used}
        return Solver(direction=kind(text or "", where=where, values=values), name="typed")

    def read_solver(self, claim: Claim, base: Solver) -> Solver:
        """`base` with the search, the restarts and the parameters that are spelled out here."""
        if self.is_typed and (self.method != "typed" or (self.beta and self.direction)):
            raise InputError(f"it gives a typed rule under the name {self.method}")
        search = base.line_search
        if self.line_search is None:
            search = setting_for(claim, Subject(solver=base)).solver.line_search
        elif self.line_search != search.condition.name:
            search = search_named(self.line_search)
        restarts = base.restart
        if self.restart is not None:
            own = {restart_text(restart): restart for restart in base.restart}
            restarts = tuple(filter(None, (own.get(t) or RESTARTS.get(t) for t in self.restart)))
        if not self.parameters.keys().isdisjoint({"self", *attrs.fields_dict(Solver)}):
            raise InputError("it has a parameter with the name of a part")
        solver = attrs.evolve(base, line_search=search, restart=restarts)
        declared = frozenset().union(*map(names_in, self.given or ())) - {"L", "eta"}
        constants = dict.fromkeys(sorted(declared - values_of(solver).keys()))
        for name in sorted(constants.keys() & SCALARS):
            raise InputError(f"{name} is not a parameter, so no given condition can name it")
        return solver.replace(constants=constants, **self.parameters)


def restart_text(restart: Restart) -> str:
    """What `--restart` takes to give this restart: its name, or its typed condition."""
    return restart.text if isinstance(restart, TypedRestart) else restart.name


def method_label(solver: Solver) -> str:
    """A preset's name only if that preset has this very kind of rule."""
    if type(solver.direction) in (TypedRule, TypedDirection):
        return "typed"
    if preset := preset_of(solver):
        return preset
    return type(solver.direction).__name__ + " (Python)" if solver.name in METHODS else solver.name


def spell(statement: Statement, solver: Solver, setting: Setting | None = None) -> dict[str, Any]:
    """The fields of `Spelled`. With a `setting`, `given` is the whole of its parameters' region."""
    claim, rule = statement.claim, solver.direction
    fields: dict[str, Any] = {
        "method": method_label(solver),
        "parameters": {name: as_fraction(value) for name, value in solver.parameters.items()},
        "line_search": solver.line_search.condition.name,
        "restart": [restart_text(restart) for restart in solver.restart],
    }
    if isinstance(rule, TypedFormulas) and fields["method"] == "typed":
        fields |= {"beta" if rule.has_two_terms else "direction": rule.text}
        fields |= {"where": rule.where or None}
    if claim.is_registered and setting is None and not solver.constants:
        return fields | {"claim": claim.id}

    hypotheses = claim.hypotheses
    ranges = hypotheses.ranges_under(fields["line_search"])
    given = [*conditions_of(ranges), *statement.given]
    if setting is not None:
        given = [*conditions_of(setting.free), *setting.given]
    known = [part for part in given if names(part) <= solver.parameters.keys()]
    # One that ranges, or that only the claim has, is declared by being named, if only in c == c.
    declared = {*solver.constants, *(setting.free if setting else ())}
    unnamed = declared - {name for part in known for name in names(part)}
    is_fixed = solver.parameters.keys() - setting.free.keys() if setting else set()
    declarations = [f"{c} == {fields['parameters'][c] if c in is_fixed else c}" for c in unnamed]
    parts = {name: getattr(statement, name) for name in ("inequality", "premise", "summed")}
    fields |= {name: show(part.expr, "typed") for name, part in parts.items() if part}
    if claim.is_limit:
        formulas = [show(s.inequality.expr, "typed") for s in statement.assumptions if s.inequality]
        named = [text for text in claim.assuming if text in ASSUMPTIONS]
        fields |= {"inequality": "converges", "assuming": [*named, *formulas] or None}
    has_own_id = is_method_file(solver.name) and claim.id not in known_claims()
    problems = setting.problems if setting else hypotheses.problems
    return fields | {
        "claim": claim.id if has_own_id else "custom",
        "given": [*(show(part, "typed") for part in known), *sorted(declarations)] or None,
        "problems": None if problems == "smooth" else problems,
    }


def read_setting(claim: Claim, solver: Solver, *, keeps_estimate: bool) -> Setting:
    """The setting that `spell` wrote: what `given` names is free, and the rest are fixed.

    A search that lacks an L gets each problem's own, unless it `keeps_estimate`.
    """
    return setting_for(claim, attrs.evolve(Subject.given(solver), keeps_estimate=keeps_estimate))
