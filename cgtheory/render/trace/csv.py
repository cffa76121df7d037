"""A trace with all of its digits, one value a cell."""

from __future__ import annotations

from typing import Any

from cgtheory.core.records import Iterate
from cgtheory.core.trace import Trace
from cgtheory.render.document.blocks import Table
from cgtheory.render.trace.table import descent_ratio
from cgtheory.storage.numbers import encode


def full_table(trace: Trace) -> Table:
    """A row for each iterate, and a column for each number in it."""
    exact = trace.arithmetic != "float"
    scalars = ("f", "g_norm2", "beta", "proposed_beta", "theta", "alpha", "slope")
    notes = list(dict.fromkeys(name for iterate in trace for name in iterate.notes))
    n = max((len(iterate.x) for iterate in trace if iterate.x is not None), default=0)

    def cell(value: Any) -> str:
        saved = encode(value, exact)
        return "" if saved is None else saved["near"] if isinstance(saved, dict) else str(saved)

    def row(iterate: Iterate) -> list[str]:
        values = [getattr(iterate, name) for name in scalars]
        values += [descent_ratio(iterate), *map(iterate.notes.get, notes)]
        for vector in (iterate.x, iterate.g, iterate.d):
            values.extend([None] * n if vector is None else vector)
        counts = map(str, (iterate.k, iterate.nfev, iterate.njev))
        return [*counts, iterate.restart or "", *map(cell, values)]

    components = [f"{name}{i + 1}" for name in "xgd" for i in range(n)]
    titles = ["k", "nfev", "njev", "restart", *scalars, "descent_ratio", *notes, *components]
    return Table(titles, [row(iterate) for iterate in trace])
