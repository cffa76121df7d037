"""What the reports of `compare` and `reproduce` share: totals, failures and plain data."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from cgtheory.experiments import Profile, Results
from cgtheory.experiments.results import MEASURES, RunCounts
from cgtheory.render.document.blocks import Block, Paragraph, Table


def totals_table(results: Results, measures: Sequence[str]) -> tuple[str, Table]:
    """Which runs are summed, in a sentence; and what each method solved, and at what cost."""
    common = results.solved_by_all()
    scope = f"The totals are over the {len(common)} that every method solved."
    if not common:
        measures, scope = (), "None was solved by every method, so there are no totals."

    def total(method: str, measure: str) -> str:
        value = common.total(method, measure)
        return f"{value:.3f} s" if measure == "seconds" else str(value)

    rows = [
        (method, str(results.solved(method)), *(total(method, measure) for measure in measures))
        for method in results.methods
    ]
    columns = ("method", "solved", *(MEASURES[measure] for measure in measures))
    return scope, Table(columns, rows, "lr" + "r" * len(measures))


def totals(results: Results, measures: Sequence[str]) -> list[Block]:
    """The table of totals, and how the other runs ended."""
    scope, table = totals_table(results, measures)
    runs = Paragraph(f"Runs of each method: {len(results)}. {scope}")
    blocks: list[Block] = [runs, Paragraph(), table]
    ended = failures(results)
    return [*blocks, Paragraph(), Table(("method", "failures"), ended)] if ended else blocks


def failures(results: Results) -> list[tuple[str, str]]:
    """Each method that left runs unsolved, and how they ended."""
    return [
        (method, ", ".join(f"{count} {status}" for status, count in counts.most_common()))
        for method in results.methods
        if (counts := results.failures(method))
    ]


def outcome_data(outcome: RunCounts) -> dict[str, Any]:
    data = {
        "status": str(outcome.status),
        "solved": outcome.solved,
        **{name: getattr(outcome, name) for name in ("nit", "nfev", "njev", "restarts", "seconds")},
        "f": outcome.f if math.isfinite(outcome.f) else None,
        "message": outcome.message,
    }
    if outcome.rescued:
        data["with_descent_restart"] = outcome_data(outcome.rescued)
    return data


def results_data(results: Results, measures: Sequence[str]) -> dict[str, Any]:
    common = results.solved_by_all()
    return {
        "interrupted": results.interrupted,
        "methods": list(results.methods),
        "solved": {method: results.solved(method) for method in results.methods},
        "solved_by_all": len(common),
        "totals": {m: {k: common.total(m, k) for k in measures} for m in results.methods},
        "runs": [
            {"problem": case.name, "n": case.n, "start": case.start, "method": method}
            | {"repeat": case.repeat}
            | outcome_data(outcome)
            for case, row in results.outcomes.items()
            for method, outcome in row.items()
        ],
    }


def profile_data(profile: Profile) -> dict[str, Any]:
    """The whole curves: ρ at each τ where one of them rises."""
    taus = profile.corners()
    rho = {method: [profile.within(method, tau) for tau in taus] for method in profile.ratios}
    return {"title": profile.title, "tau": taus, "rho": rho}
