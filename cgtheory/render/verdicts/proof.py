"""Sets out a checked proof as a textbook would. Every formula comes from the checker's record."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import reduce
from itertools import takewhile

from cgtheory.base.grouping import grouped
from cgtheory.maths.formula.nodes import Compare, Expr, Name, Number, equation, names
from cgtheory.maths.formula.show import Phrase, listed, show
from cgtheory.render.document.blocks import Block, Math, Paragraph
from cgtheory.render.verdicts.slopes import Slopes
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.checker.check import (
    AcceptedStep,
    CheckedProof,
    Derivation,
    SettledCase,
)
from cgtheory.verifier.proof.checker.knowledge import Reason, Why
from cgtheory.verifier.proof.checker.signs import OPERATOR, Signs
from cgtheory.verifier.proof.checker.steps import ProofStep
from cgtheory.verifier.proof.checker.values import gap_of
from cgtheory.verifier.proof.obligations import THIS_BRANCH, THIS_CASE_OF_CLAIM, Aim

_OF_A_BRANCH = (THIS_BRANCH, THIS_CASE_OF_CLAIM)
_TITLES = {
    Aim.WAYPOINT: "A first inequality.",
    Aim.CLAIM: "The claim.",
    Aim.PREMISE: "The premise is never met.",
    Aim.DIRECTION: "The direction is defined.",
    Aim.TERMS: "The claim's terms are defined.",
}


def proof_blocks(checked: CheckedProof) -> list[Block]:
    """The induction, the claim, and why nothing is divided by 0. Like branches are merged."""
    writer = _Writer(checked)
    if invariants := [writer.short(invariant) for invariant in checked.proof.invariants]:
        writer.say(
            "The induction hypothesis is that, at the step before, ", *listed(invariants), "."
        )
    order = [Aim.INVARIANT, *_TITLES]
    cases = sorted(checked.cases, key=lambda each: order.index(each.case.obligation.aim))
    sections = grouped(
        cases, lambda c: (c.case.obligation.aim, c.case.obligation.invariant)
    ).values()
    claim = checked.theorem.claim
    stated = claim.inequality if isinstance(claim, Statement) and not claim.summed else claim
    is_invariant = isinstance(stated, Inequality) and stated.expr in checked.proof.invariants
    for section in sections:
        if not (is_invariant and section[0].case.obligation.aim is Aim.CLAIM):
            writer.section(section)
    if not cases:
        writer.say("Both sides are worked out from the definitions, and no case is left.")
    return [*writer.slopes.introduction(), *writer.blocks]


def _steps(derivation: Derivation) -> tuple[ProofStep, ...]:
    return tuple(accepted.step for accepted in derivation.steps)


def _ending(derivation: Derivation) -> Hashable:
    """Equal for derivations that end alike, whatever their first steps."""
    parts = tuple((c, _steps(part), _ending(part)) for c, part in derivation.parts)
    return _steps(derivation)[-1:], parts, derivation.clash is None


def _ends_in_goal(derivation: Derivation) -> bool:
    whys = [reason.why for reason in derivation.reasons]
    return bool(derivation.steps) and whys[-1:] == [derivation.steps[-1].step]


def _features(settled: SettledCase) -> list[Expr]:
    """The values and the tests that make a branch what it is."""
    knowledge = settled.case.knowledge
    values = [equation(Name(name), value) for name, value in knowledge.values.definitions.items()]
    return [*values, *(fact.comparison for fact in knowledge.facts if fact.why in _OF_A_BRANCH)]


class _Writer:
    """Numbers each step when it first appears, and refers back to it after that."""

    def __init__(self, checked: CheckedProof) -> None:
        used = (names(each) for case in checked.cases for each in _features(case))
        self.parameters = frozenset(checked.theorem.setting.solver.parameters)
        self.slopes = Slopes(self.parameters.union(*used))
        self.short = self.slopes.shortened
        self.blocks: list[Block] = []
        self.opening: list[str | Expr] = []
        definitions = (case.case.knowledge.values.definitions for case in checked.cases)
        self.notes = frozenset().union(*definitions) - {"s", "d"}
        # A step that holds because d = −g is never cited where the rule makes d, nor the reverse.
        self._numbered: dict[bool, dict[ProofStep, int]] = {False: {}, True: {}}
        self.numbers = self._numbered[False]

    def _numbers_for(self, settled: SettledCase) -> dict[ProofStep, int]:
        obligation = settled.case.obligation
        return self._numbered[obligation.at_start or obligation.restart is not None]

    def say(self, *parts: str | Expr, indent: int = 2, style: str = "") -> None:
        self.blocks.append(Paragraph(parts, style, indent))

    def section(self, cases: Sequence[SettledCase]) -> None:
        obligation = cases[0].case.obligation
        if obligation.invariant is not None:
            self.say("The induction for ", self.short(obligation.invariant), ".", style="italic")
        else:
            self.say(_TITLES[obligation.aim], style="italic")
        ruled_out = [c for c in cases if c.derivation.clash and not c.derivation.steps]
        argued = [case for case in cases if case not in ruled_out]
        is_definedness, self.opening = obligation.aim in (Aim.DIRECTION, Aim.TERMS), []
        # That a divisor is not 0 is mostly plain by now. Only a new step is worth a line.
        plain = [c for c in argued if is_definedness and self._has_nothing_new(c)]
        for place in grouped(
            argued, lambda c: (c.case.obligation.at_start, c.case.obligation.restart)
        ).values():
            self.numbers, worked = self._numbers_for(place[0]), [c for c in place if c not in plain]
            for group in grouped(worked, lambda c: (c.case.goal, _ending(c.derivation))).values():
                self._group(group, place)
        if is_definedness:
            self._divisors([*plain, *ruled_out])
        elif ruled_out:
            self.say("Any other way to fail contradicts the signs that are known.", indent=4)

    def _has_nothing_new(self, settled: SettledCase) -> bool:
        return all(step in self._numbers_for(settled) for step in settled.argument.all_steps())

    def _divisors(self, cases: Sequence[SettledCase]) -> None:
        needs = [case.case.goal for case in cases if case.case.goal]
        clashes = (case.derivation.clash for case in cases if not case.case.goal)
        zeros = (c.comparison for c in clashes if c and c.comparison.operators == ("==",))
        needs += [Compare(("!=",), zero.operands) for zero in zeros]
        if shown := [*dict.fromkeys(self.short(need) for need in needs if names(need))]:
            self.say("The facts and the steps above give ", *listed(shown), ".", indent=4)
        elif cases:
            self.say("The signs that are known leave no other case.", indent=4)

    def _group(self, group: Sequence[SettledCase], place: Sequence[SettledCase]) -> None:
        """Branches that end alike: first what each needs of its own, then what they share."""
        first = group[0].case
        opening: list[str | Expr] = ["At k = 0" if first.obligation.at_start else "At k ≥ 1"]
        opening += (
            [f", where the restart “{name}” acts"] if (name := first.obligation.restart) else []
        )
        opening += self._where(group, place)
        if (first.obligation.at_start or name) and (
            d := first.knowledge.values.definitions.get("d")
        ):
            opening += [", with ", equation(Name("d"), d)]
        derivations = [case.derivation for case in group]
        backwards = zip(*(_steps(each)[::-1] for each in derivations), strict=False)
        shared = len([*takewhile(lambda steps: len(set(steps)) == 1, backwards)])
        if not (shared or derivations[0].parts):
            self.say(*opening, ": ", *self._conclusion(derivations, first.goal))
            self.opening = []
            return
        if opening != self.opening:
            self.say(*opening, ":")
        self.opening = opening
        for some in grouped(
            group, lambda case: _steps(case.derivation)[: -shared or None]
        ).values():
            if own := len(some[0].derivation.steps) - shared:
                self.say("First", *self._where(some, group), ":", indent=4)
                self._steps([case.derivation for case in some], range(own), 6)
        self._rest(derivations, range(-shared, 0), first.goal, 4)

    def _where(self, some: Sequence[SettledCase], among: Sequence[SettledCase]) -> list[str | Expr]:
        """A few features that these branches share, and that tell them from the others."""
        # That the other side of a band holds tells no branch from another.
        goals = {case.case.goal for case in among}

        def features(case: SettledCase) -> list[Expr]:
            return [feature for feature in _features(case) if feature not in goals]

        shared = reduce(lambda kept, more: [f for f in kept if f in more], map(features, some))
        own = [*map(features, some)]
        others = [each for each in map(features, among) if each not in own]
        telling: list[Expr] = []
        for feature in sorted(shared, key=lambda feature: len(show(feature))):
            if any(feature not in other for other in others) and len(telling) < 3:
                telling.append(self.short(feature))
                others = [other for other in others if feature in other]
        partly = [", in some branches"] * bool(others)
        return [*partly, ", if ", *listed(telling)] if telling else [*partly]

    def _rest(
        self, alike: Sequence[Derivation], places: range, goal: Compare | None, indent: int
    ) -> None:
        is_last = not alike[0].parts and all(map(_ends_in_goal, alike))
        self._steps(alike, places, indent, repeat=is_last or alike[0].clash is not None)
        for index, (conditions, first) in enumerate(alike[0].parts):
            parts = [derivation.parts[index][1] for derivation in alike]
            opening = ("If ", *listed([*map(self.short, conditions)]), ":")
            if first.steps or first.parts:
                self.say(*opening, indent=indent)
                self._rest(parts, range(len(first.steps)), goal, indent + 2)
            else:
                self.say(*opening, " ", *self._conclusion(parts, goal), indent=indent)
        if alike[0].clash:
            self.say("That contradicts the tests of this case, so it cannot occur.", indent=indent)
        elif not (alike[0].parts or is_last):
            self.say("So ", *self._conclusion(alike, goal), indent=indent)

    def _conclusion(
        self, alike: Sequence[Derivation], goal: Compare | None
    ) -> tuple[str | Expr, ...]:
        if alike[0].clash or goal is None:
            return ("this contradicts what is known.",)
        because = self._because([derivation.reasons for derivation in alike])
        return (self.short(goal), *((", by ", *because) if because else (" at once",)), ".")

    def _steps(
        self, alike: Sequence[Derivation], places: range, indent: int, *, repeat: bool = True
    ) -> None:
        steps = [alike[0].steps[place].step for place in places]
        if repeat and steps and all(step in self.numbers for step in steps):
            last = steps[-1]
            self.say(self.short(last.shows), f", as in ({self.numbers[last]}).", indent=indent)
            return
        for step, place in zip(steps, places, strict=True):
            if step not in self.numbers:
                self.numbers[step] = sum(map(len, self._numbered.values())) + 1
                self._step([derivation.steps[place] for derivation in alike], indent)

    def _step(self, alike: Sequence[AcceptedStep], indent: int) -> None:
        """One step, with the reasons that it has in all the branches that take it."""
        step, reasons = alike[0].step, [accepted.reasons for accepted in alike]
        label, shows = f"({self.numbers[step]}) ", self.short(step.shows)
        gap, operator = gap_of(step.shows)
        equations = [self._named(fact.why) for accepted in alike for fact in accepted.equations]
        because = self._because(reasons, equations)
        by = (", by ", *because, ".") if because else (".",)
        whys = [reason.why for each in reasons for reason in each]
        if step.gap is None:
            self.say(label, shows, ", by the triangle inequality.", indent=indent)
        elif (
            step.gap == gap
            and names(gap) & self.notes
            and names(gap) <= self.notes | self.parameters
        ):
            self.say(label, shows, ", in each branch by its value or its test.", indent=indent)
        elif step.gap == gap or (names(gap) <= self.parameters and len({*whys}) == 1):
            only = (f", by {self._named(whys[0])}.",) if len({*whys}) == 1 else by
            self.say(label, shows, *only, indent=indent)
        elif step.shows.operands[1] == Number(0) and operator == step.shows.operators[0]:
            chain = (self.short(gap), self.short(step.gap), Number(0))
            self.say(label, Compare(("==", operator), chain), *by, indent=indent)
        else:
            self.say(label, shows, ", since", indent=indent)
            sign = Compare((operator,), (self.short(step.gap), Number(0)))
            self.blocks.append(Math((self.short(gap), sign if because else self.short(step.gap))))
            if because:
                self.say("by ", *because, ".", indent=indent)

    def _because(
        self, of_branches: Sequence[Sequence[Reason]], equations: Sequence[str] = ()
    ) -> tuple[str | Expr, ...]:
        """Each earlier step by its number, and each fact with the sign that it gives."""
        # Reasons that need no test of a branch hold in all of them.
        general = [each for each in of_branches if all(r.why not in _OF_A_BRANCH for r in each)]
        of_branches = general if any(general) else of_branches
        earlier, facts = set[int](), list[Phrase]()
        for same in grouped(
            (r for reasons in of_branches for r in reasons), lambda r: r.part
        ).values():
            earlier |= {self.numbers.get(r.why, 0) for r in same if isinstance(r.why, ProofStep)}
            if whys := dict.fromkeys(self._named(r.why) for r in same if isinstance(r.why, str)):
                signs = frozenset[int]().union(*(reason.signs for reason in same))
                facts.append(self._fact(same[0].part, signs, "; ".join(whys)))
        numbers = (f"({number})" for number in sorted(earlier) if number)
        return listed([*numbers, *dict.fromkeys([*facts, *equations])])

    def _fact(self, part: Expr, signs: Signs, name: str) -> Phrase:
        if signs not in OPERATOR or any(sign in name for sign in ">≠"):  # Such as "α > 0".
            return name
        return self.short(Compare((OPERATOR[signs],), (part, Number(0)))), f" ({name})"

    def _named(self, why: Why) -> str:
        """A fact's name, without the formula that a premise's name has in brackets."""
        return why.partition(" (")[0] if isinstance(why, str) else f"({self.numbers.get(why, '')})"
