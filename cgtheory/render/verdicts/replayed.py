"""Shows what came of checking a saved counterexample or proof."""

from __future__ import annotations

from cgtheory.core.runtime.formulas import rule_lines
from cgtheory.render.document.blocks import Block, Paragraph, formula
from cgtheory.render.verdicts.command import trace_command
from cgtheory.render.verdicts.counterexample import numbers_of
from cgtheory.render.verdicts.proof import proof_blocks
from cgtheory.verifier.recheck import RecheckedProof
from cgtheory.verifier.replay.replaying import Replayed


def replay_blocks(result: Replayed | RecheckedProof) -> list[Block]:
    """Confirmed, with the run or the proof; or rejected, with the reason."""
    if isinstance(result, RecheckedProof):
        return _proof(result)
    certificate, found = result.certificate, result.counterexample
    # The id of a claim that is spelled out is free text, which may resemble a published claim's.
    claim = "this file's own claim" if certificate.spells_claim else certificate.claim
    subject = f"the counterexample to {claim} for {certificate.method}"
    if found is None:
        return [Paragraph(f"Rejected: {subject}", "bold red"), Paragraph(result.message, indent=2)]
    lines = [*numbers_of(found), result.message]
    return [
        Paragraph(f"Confirmed: {subject}", "bold green"),
        *(Paragraph(line, indent=2) for line in lines),
        Paragraph(trace_command(found), "cyan", indent=2, kind="command"),
    ]


def _proof(result: RecheckedProof) -> list[Block]:
    subject = f"the proof for {result.saved.method}"
    if result.checked is None:
        return [Paragraph(f"Rejected: {subject}", "bold red"), Paragraph(result.message, indent=2)]
    return [
        Paragraph(f"Confirmed: {subject}, in exact arithmetic and without z3", "bold green"),
        *map(formula, rule_lines(result.checked.theorem.setting.solver.direction)),
        Paragraph(f"Claim: {result.message}", indent=2),
        *proof_blocks(result.checked),
    ]
