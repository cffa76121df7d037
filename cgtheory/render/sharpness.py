"""The result of `sharpen`."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from cgtheory.render.counterexample import numbers_of, trace_command
from cgtheory.render.output import Block, Paragraph, Table, heading
from cgtheory.verify.sharpening import Sharpness

_SHARP = 1e-6


def _value(bound: Fraction) -> str:
    return (
        f"{bound} = {float(bound):.9g}" if 1 < bound.denominator < 10**5 else f"{float(bound):.9g}"
    )


def sharpness_table(result: Sharpness) -> Table:
    proved = "none" if result.proved is None else _value(result.proved)
    rows = [("proved", proved), ("attained by a run", f"{result.attained:.9g}")]
    return Table(("c in g·d ≤ −c‖g‖²", "value"), rows)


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
        return (
            "No c > 0 was proved, and no run was found that fails to descend. That settles nothing."
        )
    band = f"{float(result.proved):.6g} ≤ −g·d/‖g‖²"
    band += f" ≤ {float(result.upper):.6g}" if result.upper is not None else ""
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
