"""The result of `sharpen`."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from typing import Any

from cgtheory.render.document.blocks import Block, Paragraph, Table, heading
from cgtheory.render.verdicts.command import trace_command
from cgtheory.render.verdicts.counterexample import numbers_of
from cgtheory.verifier.sharpening import Sharpness

_SHARP = 1e-6


def _value(bound: Fraction) -> str:
    text, decimal = _bound(bound, ROUND_FLOOR), f"{float(bound):.9g}"
    return f"{text} {'=' if Fraction(decimal) == bound else '≈'} {decimal}" if "/" in text else text


def _bound(bound: Fraction, rounding: str) -> str:
    """A long fraction is rounded outward, so that what is shown is still proved."""
    if bound.denominator < 10**5:
        return str(bound)
    return f"{Context(9, rounding).divide(bound.numerator, bound.denominator):g}"


def sharpness_table(result: Sharpness) -> Table:
    proved = "none" if result.proved is None else _value(result.proved)
    rows = [("proved", proved), ("attained by a run", f"{result.attained:.9g}")]
    return Table(("c in g·d ≤ −c‖g‖²", "value"), rows)


def sharpness_rows(result: Sharpness) -> Table:
    """For CSV, where no sentence stands beside the table: each row says when it is true."""
    table = sharpness_table(result)
    caveats = (result.caveat, "" if result.witness else "as far as floats show")
    rows = [
        (*row, result.method, result.hypotheses, caveat)
        for row, caveat in zip(table.rows, caveats, strict=True)
    ]
    return Table((*table.columns, "method", "hypotheses", "caveat"), rows)


def sharpness_blocks(result: Sharpness) -> list[Block]:
    name = "your rule" if result.method == "typed" else result.method
    blocks: list[Block] = [heading(f"Sufficient descent of {name}")]
    blocks += [Paragraph(f"Under {result.hypotheses}:"), Paragraph(), sharpness_table(result)]
    blocks += [Paragraph(), Paragraph(_conclusion(result))]
    if result.witness is not None:
        arithmetic = result.witness.certificate.arithmetic
        blocks += [Paragraph(), Paragraph(f"The run, in {arithmetic} arithmetic", "bold")]
        blocks += [Paragraph(line, indent=2) for line in numbers_of(result.witness)[:2]]
        blocks.append(Paragraph(trace_command(result.witness), "cyan", indent=2, kind="command"))
    return blocks


def _conclusion(result: Sharpness) -> str:
    if result.none_exists:
        return "There is no such c > 0: in the run below, the direction does not descend."
    if result.proved is None:
        return f"No c > 0 was proved, and no failure to descend was certified. {result.detail}"
    band = f"{_bound(result.proved, ROUND_FLOOR)} ≤ −g·d/‖g‖²"
    band += f" ≤ {_bound(result.upper, ROUND_CEILING)}" if result.upper is not None else ""
    proof = f"Proved in any dimension{result.caveat and ', ' + result.caveat}: {band}."
    if result.witness is not None and result.attained - result.proved <= _SHARP:
        return f"{proof} The constant is sharp to {_SHARP:g}."
    seen = "" if result.witness else ", as far as floats show"
    return f"{proof} The best constant lies between the two values{seen}."


def sharpness_document(result: Sharpness) -> dict[str, Any]:
    witness = result.witness
    return {
        "method": result.method,
        "hypotheses": result.hypotheses,
        "proved": None if result.proved is None else float(result.proved),
        "proved_exact": None if result.proved is None else str(result.proved),
        "upper": None if result.upper is None else float(result.upper),
        "caveat": result.caveat,
        "attained": result.attained,
        "certificate": witness and witness.certificate.to_dict(),
        "trace_command": witness and trace_command(witness),
    }
