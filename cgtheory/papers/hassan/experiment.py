"""Section 4: the spectral method, for five choices of u, against PR on eight problems."""

from __future__ import annotations

from cgtheory.core.registry import PAPERS
from cgtheory.core.solver import Solver
from cgtheory.directions import PolakRibiere
from cgtheory.experiments import Case, Results
from cgtheory.experiments.printed import (
    Row,
    cells,
    check_percentage,
    check_totals,
    printed_share,
    read_table,
)
from cgtheory.experiments.reproduction import (
    Conclusion,
    Experiment,
    Figure,
    duel_figure,
    duel_intervals,
    judge_intervals,
)
from cgtheory.experiments.results import MEASURES

*_RECORDS, _TOTALS = read_table(__package__)
_STARTS = {"ext-beale": 0.0}  # From the appendix; the others are the standard ones.
_ROWS = [
    Row(int(r["no"]), (Case(r["problem"], int(r["n"]), _STARTS.get(r["problem"])),), cells(r))
    for r in _RECORDS
]
# Section 5: totals as percentages of PR's.
_PERCENTAGES = {
    ("u(23)", "nit"): "23.19",
    ("u(23)", "nfev"): "26.65",
    ("u=1", "nit"): "25.66",
    ("u=1", "nfev"): "21.35",
}
_SPECTRAL = Solver.from_name("hassan-spectral")
_BUT_POWELL = [row for row in _ROWS if row.problem != "ext-powell"]


def _conclude(results: Results) -> Conclusion:
    guarded = results.with_descent_restart()

    def both(runs: Results, method: str, measure: str) -> str:
        plain, safe = (
            r.share_interval(method, "PR", measure) for r in (runs, runs.with_descent_restart())
        )
        return f"{plain:.0%}; with the restart {safe:.0%}"

    findings = [
        Figure(f"{name} against PR, {MEASURES[measure]}", f"{value}%", both(results, name, measure))
        for (name, measure), value in _PERCENTAGES.items()
    ]
    ahead, behind = duel_intervals(results, "u(23)", "PR")
    findings.append(duel_figure(_ROWS, "u(23)", "PR", f"{ahead:.0f} : {behind:.0f}"))
    others = results.only(case for case in results.outcomes if case.name != "ext-powell")
    printed_others = printed_share(_BUT_POWELL, "u(23)", "PR", "nit")
    findings.append(
        Figure(
            "u(23), iterations, without row 2",
            f"table: {printed_others:.0%}",
            both(others, "u(23)", "nit"),
        )
    )
    printed = float(_PERCENTAGES["u(23)", "nit"]) / 100
    share, safe_share = (runs.share_interval("u(23)", "PR", "nit") for runs in (results, guarded))
    text = (
        f"Printed: with u from (23), the method takes {printed:.0%} of PR's iterations. Measured "
        f"with our search: {share:.0%}, on the {results.solved_interval('u(23)', 'PR'):.0f} of "
        f"{len(_ROWS)} runs that both finish as printed, and {safe_share:.0%} on "
        f"{guarded.solved_interval('u(23)', 'PR'):.0f} with --restart descent. So that gain "
        f"{judge_intervals(printed, share, safe_share)}. Without Powell's function (row 2), the "
        f"printed rows give {printed_others:.0%}."
    )
    return Conclusion(findings, text)


EXPERIMENT = Experiment(
    paper=PAPERS.get("hassan"),
    setup="Tables 4.1 and 4.2: 8 problems at n = 100 and 1000. Strong Wolfe steps with δ = 1e-4 "
    "and σ = 0.1, no restart, and ‖g‖ ≤ 1e-5. u(23) is the method with u from (23).",
    methods={
        **{f"u={u}": _SPECTRAL.replace(u=u) for u in (0.9, 0.5, 0.1)},
        "u(23)": _SPECTRAL,
        "u=1": _SPECTRAL.replace(u=1),
        "PR": _SPECTRAL.replace(direction=PolakRibiere(), name="prp"),
    },
    rows=_ROWS,
    caveats=(
        "The paper's line search is unpublished, so single counts cannot be expected to match. "
        "The limit of 10,000 iterations is ours.",
        "Rows 1 and 2 make up most of each total, and their counts are sensitive to rounding. "
        "Another processor can move a share by tens of points, so the conclusion uses many starts.",
        "In our copy the appendix garbles rows 1, 2, 3, 7 and 8. We run the classical forms of "
        "1-3 and unconfirmed repairs of 7 and 8. Row 3 starts at 0, and row 4 has arctan, as "
        "printed.",
        "The paper does not say how its percentages treat failures. We recompute them over the "
        "rows that both methods solve, and read a dash as a failure. The two percentages for "
        "u = 1 appear to have changed places.",
    ),
    recomputed=check_totals(_ROWS, _TOTALS)
    + [check_percentage(_ROWS, name, "PR", m, value) for (name, m), value in _PERCENTAGES.items()],
    starts=20,
    conclude=_conclude,
)
