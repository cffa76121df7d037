"""A trace with all of its digits, one value a cell."""

from __future__ import annotations

from typing import Any

import numpy as np

from cgtheory.core.records import Iterate
from cgtheory.core.trace import Trace
from cgtheory.render.trace.table import descent_ratio
from cgtheory.storage.numbers import encode

_SCALARS = ("f", "g_norm2", "beta", "proposed_beta", "theta", "alpha", "slope")
COLUMNS = ("k", "nfev", "njev", "restart", *_SCALARS, "descent_ratio")


def full_rows(trace: Trace) -> list[dict[str, str]]:
    """A row for each iterate, all with the same titles. A vector has a cell for each entry."""
    exact = trace.arithmetic != "float"

    def text(value: Any) -> str:
        saved = encode(value, exact)
        return "" if saved is None else saved["near"] if isinstance(saved, dict) else str(saved)

    def cells(named: dict[str, Any], joiner: str) -> dict[str, str]:
        found: dict[str, str] = {}
        for name, value in named.items():
            if isinstance(value, np.ndarray):
                found |= {f"{name}{joiner}{i}": text(entry) for i, entry in enumerate(value, 1)}
            elif value is not None:
                found[name] = text(value)
        return found

    def row(iterate: Iterate) -> dict[str, str]:
        counts = (str(iterate.k), str(iterate.nfev), str(iterate.njev), iterate.restart or "")
        values = [*(getattr(iterate, name) for name in _SCALARS), descent_ratio(iterate)]
        return dict(zip(COLUMNS, (*counts, *map(text, values)), strict=True))

    n = max((len(iterate.x) for iterate in trace if iterate.x is not None), default=0)
    components = [f"{name}{i + 1}" for name in "xgd" for i in range(n)]
    # A note may have the name of another column, and must not replace it.
    taken = {*COLUMNS, *components}
    notes = [
        cells({"note_" * (name in taken) + name: v for name, v in i.notes.items()}, "_")
        for i in trace
    ]
    blank = dict.fromkeys([*(title for found in notes for title in found), *components], "")
    return [
        row(iterate) | blank | noted | cells({"x": iterate.x, "g": iterate.g, "d": iterate.d}, "")
        for iterate, noted in zip(trace, notes, strict=True)
    ]
