"""Shows why a claim is proved, or which premise keeps a limit from being proved."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from cgtheory.maths.formula.logic import conjuncts
from cgtheory.maths.formula.nodes import Call, Compare, Expr, Name, names
from cgtheory.maths.formula.show import listed
from cgtheory.render.document.blocks import Block, Paragraph, heading
from cgtheory.render.verdicts.counterexample import numbers_of
from cgtheory.verifier.claims.claim import ASSUMPTIONS
from cgtheory.verifier.proof.convergence.reasoning import Premise, Reasoning
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.report import Outcome

_MEANINGS = {"V": "V = ‖d‖²/(g·d)²", "r": "r is the part of d that is not βd_prev"}


def _notation(premises: Iterable[Premise]) -> Paragraph:
    """The supposition, and the letters that these premises use."""
    used = frozenset().union(*(names(p.formula) for p in premises if p.is_by_orders and p.formula))
    letters = [words for name, words in _MEANINGS.items() if {name, f"{name}_prev"} & used]
    return Paragraph(
        (
            "Suppose that ‖g‖ stays above some γ > 0. In what follows, ",
            *listed(["K is a constant of the run", *letters]),
            ". Zoutendijk's condition for a quantity W says that Σ1/W is finite.",
        ),
        indent=2,
    )


def in_brief(reasoning: Reasoning) -> str:
    """One sentence, for the line of the verdict."""
    if reasoning.arguments:
        named = (f"{argument.name} ({argument.authors})" for argument in reasoning.arguments)
        return f"By {' and '.join(named)}."
    missing = dict.fromkeys(obstacle.premise.name for obstacle in reasoning.obstacles)
    return f"Not proved: {'; '.join(missing)}." if missing else ""


def explanation(outcome: Outcome, name: str) -> Iterator[Block]:
    """The whole proof of a proved claim, under its statement."""
    assert outcome.proof is not None
    yield heading(f"Proof of {name}")
    yield Paragraph(f"Claim: {outcome.statement}. Under {outcome.hypotheses}.", indent=2)
    if outcome.reasoning:
        yield from _argument(outcome, outcome.reasoning, in_full=True)
    elif outcome.checked:
        from cgtheory.render.verdicts.proof import proof_blocks

        yield from proof_blocks(outcome.checked)
        yield Paragraph("Checked in exact arithmetic, without z3.", "dim", indent=2)
    else:
        yield Paragraph(f"No short proof was found. {_by_z3(outcome.proof)}", indent=2)


def outline(outcome: Outcome) -> Iterator[Block]:
    """The premises of a proved limit, or the obstacles to an unsettled one."""
    reasoning = outcome.reasoning
    assert reasoning is not None
    if reasoning.arguments:
        yield Paragraph(f"Why {outcome.id} holds", "bold")
        yield from _argument(outcome, reasoning, in_full=False)
        return
    yield Paragraph(f"What a proof of {outcome.id} lacks", "bold")
    if any(obstacle.premise.is_by_orders for obstacle in reasoning.obstacles):
        yield _notation(obstacle.premise for obstacle in reasoning.obstacles)
    for obstacle in reasoning.obstacles:
        premise, argument = obstacle.premise, obstacle.argument
        user = f"The argument by {argument.name}" if argument else "Every argument"
        yield Paragraph((f"{user} needs ", *_stated(premise), "."), indent=2)
        if run := outcome.broken_premises.get(premise.label):
            yield Paragraph(
                "This run breaks it. That refutes the premise, not the limit.", indent=4
            )
            yield from (Paragraph(line, indent=4) for line in numbers_of(run))
        elif premise.trends:
            yield Paragraph(f"The facts allow it to fail: {'; '.join(premise.trends)}.", indent=4)
        elif premise.failure:
            yield Paragraph(f"It is not proved: {premise.failure}.", indent=4)


def _argument(outcome: Outcome, reasoning: Reasoning, *, in_full: bool) -> Iterator[Block]:
    if assumed := [ASSUMPTIONS.get(text, text) for text in reasoning.assumptions]:
        yield Paragraph(f"The proof uses the assumption that {' and '.join(assumed)}.", indent=2)
    if bounds := reasoning.epsilon:
        least = bounds[0] if len(bounds) == 1 else Call("min", bounds)
        small = Compare(("<=",), (Name("epsilon"), least))
        yield Paragraph(("Take a constant ε > 0 with ", small, "."), indent=2)
    first_by_orders = next(
        (premise for premise in reasoning.premises if premise.is_by_orders), None
    )
    for number, premise in enumerate(reasoning.premises, 1):
        if premise is first_by_orders:
            yield _notation(reasoning.premises)
        status = premise.reason or "proved"
        yield Paragraph(
            (f"Premise {number}, ", *_stated(premise), f" ({status})."), "bold" * in_full, 2
        )
        if in_full and premise.proof:
            yield from _proof_of(premise, outcome)
    for argument in reasoning.arguments:
        rest = f": {argument.outline}" if in_full else "."
        yield Paragraph(f"Conclusion, by {argument.name} ({argument.authors}){rest}", indent=2)
    if bound := reasoning.finite_bound:
        yield Paragraph(
            ("A finite bound follows too: sum ", bound, " over the steps of any run."), indent=2
        )


def _proof_of(premise: Premise, outcome: Outcome) -> Iterator[Block]:
    assert premise.proof is not None
    if checked := outcome.checked_premises.get(premise.label):
        from cgtheory.render.verdicts.proof import proof_blocks

        yield from proof_blocks(checked)
    elif premise.is_by_orders:
        used = listed([fact.partition(" (")[0] for fact in premise.facts] or ["the definitions"])
        yield Paragraph(
            ("It follows, by orders of magnitude, from ", *used, ". z3 confirms it."), indent=4
        )
    else:
        yield Paragraph(_by_z3(premise.proof), indent=4)


def _stated(premise: Premise) -> tuple[str | Expr, ...]:
    if premise.words or premise.formula is None:
        return (f"{premise.name}: {premise.words}".removesuffix(": "),)
    parts = ("d is defined" if "undefined" in names(c) else c for c in conjuncts(premise.formula))
    return (
        premise.name,
        ": ",
        *(listed([*parts]) if "undefined" in names(premise.formula) else [premise.formula]),
    )


def _by_z3(proof: Proof) -> str:
    return f"It rests on z3, which ruled out every way to fail ({len(proof.cases)} in all)."
