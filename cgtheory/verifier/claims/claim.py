"""A claim: an inequality, when it is said to hold, and who says so."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal

import attrs

from cgtheory.base.errors import InputError, unknown
from cgtheory.core.direction import Restart
from cgtheory.core.parameters import Range
from cgtheory.core.registry import CLAIMS, QUESTIONS, is_condition
from cgtheory.maths.formula.kinds import names_in

ProblemClass = Literal["smooth", "uniformly-convex", "quadratic"]
PROBLEM_CLASSES = {
    "smooth": "any smooth f",
    "uniformly-convex": "uniformly convex f",
    "quadratic": "strictly convex quadratic f",
}
CONVERGES = "the run never breaks down, and it reaches g = 0 or has liminf ‖g‖ = 0"
ASSUMPTIONS = {
    "descent": "every direction descends",
    "sufficient-descent": "g·d ≤ −c‖g‖² at every step for some c > 0",
    "steps-vanish": "‖s‖ → 0",
}


def _as_names(names: str | Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def _check_ranges(_hypotheses: object, _field: object, ranges: object) -> None:
    if not (isinstance(ranges, Mapping) and all(isinstance(r, Range) for r in ranges.values())):
        raise InputError('ranges must map names to ranges, as in {"sigma": Range(0, 0.5)}')


@attrs.frozen(kw_only=True)
class Hypotheses:
    """What a claim assumes. The defaults assume nothing beyond the method's own settings.

    `searches` names the conditions that it covers; the first serves if the method meets none.
    `restarts` are exactly those that it takes: "preset" means the named method's own, "idle"
    those that never act in linear CG, and None any. `true_lipschitz` means that the search must
    be given a valid L. Wolfe conditions allow δ = σ, unless `delta_below_sigma`. `given` are typed
    conditions on parameters, and the claim is about every value that meets them and `ranges`.

    >>> Hypotheses(searches="strong-wolfe", given="sigma < 1/2").given
    ('sigma < 1/2',)
    """

    searches: tuple[str, ...] = attrs.field(default=(), converter=_as_names)
    ranges: Mapping[str, Range] = attrs.field(factory=dict, hash=False, validator=_check_ranges)
    search_ranges: Mapping[str, Mapping[str, Range]] = attrs.field(factory=dict, hash=False)
    restarts: tuple[Restart, ...] | Literal["preset", "idle"] | None = None
    problems: ProblemClass = attrs.field(
        default="smooth", validator=attrs.validators.in_(tuple(PROBLEM_CLASSES))
    )
    true_lipschitz: bool = False
    delta_below_sigma: bool = False
    given: tuple[str, ...] = attrs.field(default=(), converter=_as_names)

    def ranges_under(self, search: str) -> Mapping[str, Range]:
        """`ranges`, and the `search_ranges` that only this search needs."""
        return {**self.ranges, **self.search_ranges.get(search, {})}


@attrs.frozen(kw_only=True)
class Erratum:
    """What goes wrong in a claim known to be false, and what holds in its place."""

    explanation: str
    correction: str = ""


@attrs.frozen(kw_only=True)
class Claim:
    """`premise` implies `inequality` at every step of every run that meets the `hypotheses`.

    All formulas are typed text. `summed` compares a quantity of the last step with a bound; the
    claim is that their sums over the run so far compare likewise. `where` defines abbreviations,
    and `variants` replaces some of them for the line search of that name. The prover shows `lemma`
    (in g and d alone, for use at the step before) and `waypoint` (at the same step) first, then
    uses them.

    The inequality "converges" is about a limit, and so is a claim with `words` alone. `assuming`
    is what such a claim assumes of the whole run: "descent", "sufficient-descent",
    "steps-vanish", or a typed inequality at every step.

    >>> import cgtheory as cg
    >>> lemma = cg.Claim(id="mine/lemma-1", inequality="beta >= 0", premise="g@y >= 0")
    >>> print(cg.verify("prp", lemma)["mine/lemma-1"].verdict)
    proved
    """

    inequality: str | None = None
    premise: str | None = None
    summed: str | None = None
    id: str = "custom"
    source: str = ""
    words: str = ""
    reading: str = ""
    where: Mapping[str, str] = attrs.field(factory=dict, hash=False)
    variants: Mapping[str, Mapping[str, str]] = attrs.field(factory=dict, hash=False)
    lemma: str | None = None
    waypoint: str | None = None
    hypotheses: Hypotheses = Hypotheses()
    # The presets that it is made about. Empty: every method whose search meets the hypotheses.
    methods: tuple[str, ...] = attrs.field(default=(), converter=_as_names)
    # The inequality only follows from the claim ("for some c > 0"): it can refute, never prove.
    necessary_only: bool = False
    erratum: Erratum | None = None
    assuming: tuple[str, ...] = attrs.field(default=(), converter=_as_names)
    # Set by the inequality "converges". Other limits are words alone, which nothing can settle.
    converges: bool = False
    # Set by `under`: those of its conditions that it does not state itself.
    inherited: tuple[str, ...] = attrs.field(default=(), eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        if self.inequality == "converges":
            if self.summed:
                raise InputError("`converges` takes no sum. Make that a claim of its own")
            assuming = (*self.assuming, *filter(None, [self.premise]))
            limit = {"inequality": None, "premise": None, "assuming": assuming, "converges": True}
            for name, value in {**limit, "words": self.words or CONVERGES}.items():
                object.__setattr__(self, name, value)
        for text in (self.inequality, self.premise, self.summed):
            if not isinstance(text, str | None):
                raise InputError(f'a claim is typed text, such as "g@d < 0", not {text!r}')
        if self.converges and not self.is_limit:  # A copy that was given a formula.
            raise InputError("`converges` takes no formula. Make that a claim of its own")
        if self.is_limit and not self.words:
            raise InputError("a claim needs an inequality")
        if self.summed and self.premise:
            raise InputError("a summed claim takes no premise")
        if self.assuming and not self.is_limit:
            raise InputError("only a limit assumes something of the whole run. Give a premise")
        for text in self.assuming:
            if text not in ASSUMPTIONS and not is_condition(text):
                raise unknown("assumption", text, ASSUMPTIONS)

    @property
    def _formulas(self) -> tuple[object, ...]:
        texts = (self.inequality, self.premise, self.summed)
        return *texts, self.where, self.variants, self.necessary_only, self.converges, self.assuming

    def under(self, conditions: Iterable[str]) -> Claim:
        """The claim with these conditions on parameters among its own."""
        given = tuple(dict.fromkeys((*conditions, *self.hypotheses.given)))
        added = (text for text in given if text not in self.hypotheses.given)
        hypotheses = attrs.evolve(self.hypotheses, given=given)
        return attrs.evolve(self, hypotheses=hypotheses, inherited=(*self.inherited, *added))

    def has_borrowed_words(self) -> bool:
        """Whether its words are a registered claim's, though a formula has been changed."""
        alike = [c for c in (*QUESTIONS.values(), *CLAIMS.values()) if c.words == self.words]
        return bool(alike) and all(other._formulas != self._formulas for other in alike)

    @property
    def is_limit(self) -> bool:
        return self.inequality is None and self.summed is None

    @property
    def assumes_descent(self) -> bool:
        return not {"descent", "sufficient-descent"}.isdisjoint(self.assuming)

    @property
    def is_registered(self) -> bool:
        """Whether this is, word for word, a claim of one of our papers or a standard question."""
        return any(self.id in table and table.get(self.id) == self for table in (QUESTIONS, CLAIMS))

    @property
    def abbreviations(self) -> frozenset[str]:
        """The names that it defines, under any search."""
        return frozenset(self.where).union(*self.variants.values())

    @property
    def names(self) -> frozenset[str]:
        """Every name in its formulas."""
        texts = (self.inequality, self.premise, self.summed, self.lemma, self.waypoint)
        tables = (self.where, *self.variants.values())
        defined = (text for table in tables for text in table.values())
        typed = (*texts, *defined, *filter(is_condition, self.assuming))
        return frozenset().union(*(names_in(text) for text in typed if text))
