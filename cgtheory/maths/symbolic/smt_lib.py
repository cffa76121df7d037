"""Writes formulas as SMT-LIB, the input language of z3 and other solvers."""

from __future__ import annotations

import re
from collections.abc import Iterable

from cgtheory.maths.symbolic.terms import TRUE, Term, walk

_SMT_NAMES = {"==": "=", "!=": "distinct", "neg": "-"}
# No variable may have one of these names, even in quotes.
KEYWORDS = ("true", "false", "and", "or", "xor", "distinct", "as", "_")


def smt_lib(assertions: Iterable[tuple[str, Term]]) -> str:
    """A problem in QF_NRA, from formulas and a comment for each. It has no (check-sat)."""
    assertions = list(assertions)
    nodes = list(walk(formula for _, formula in assertions))
    lines = [f"(declare-const {_name(node)} Real)" for node in nodes if node.op == "variable"]
    text: dict[Term, str] = {}
    for node in nodes:
        args = [text[arg] for arg in node.args]
        if node.op == "sqrt":
            # Guarded, so that the definition constrains nothing where the root does not exist.
            root = text[node] = f"root.{len(lines)}"
            lines.append(f"(declare-const {root} Real)")
            is_root = f"(and (>= {root} 0) (= (* {root} {root}) {args[0]}))"
            lines.append(f"(assert (or (< {args[0]} 0) {is_root}))")
        elif len(whole := _node_text(node, args)) > 120 and node.op in ("+", "*", "/", "abs"):
            text[node] = f"term.{len(lines)}"
            lines.append(f"(define-fun {text[node]} () Real {whole})")
        else:
            text[node] = whole
    lines += [f"(assert {text[formula]}) ; {comment}" for comment, formula in assertions]
    return "\n".join(lines)


def _name(variable: Term) -> str:
    name = variable.value
    return name if re.fullmatch(r"[A-Za-z_][\w.]*", name, re.ASCII) else f"|{name}|"


def _node_text(node: Term, args: list[str]) -> str:
    if node.op == "variable":
        return _name(node)
    if node.op == "number":
        top, bottom = abs(node.value).as_integer_ratio()
        size = str(top) if bottom == 1 else f"(/ {top} {bottom})"
        return f"(- {size})" if node.value < 0 else size
    if node.op == "abs":
        return f"(ite (< {args[0]} 0) (- {args[0]}) {args[0]})"
    if not args:
        return "true" if node is TRUE else "false"
    return f"({_SMT_NAMES.get(node.op, node.op)} {' '.join(args)})"
