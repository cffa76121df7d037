"""Section 5: the new rule against PR, on 15 problems at two sizes."""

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
    complete,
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
from cgtheory.linesearch import SameLength, StrongWolfeSearch

_RECORDS = read_table(__package__)
_ROWS = [
    Row(int(r["no"]), (Case(r["problem"], int(r["n"])),), cells(r))
    for r in _RECORDS
    if r["no"] != "total"
]
_TOTALS = {int(r["n"]): r for r in _RECORDS if r["no"] == "total"}
_PERCENTAGES = {"nit": "46.65", "restarts": "58.88"}  # Table 6.1
_NEW = Solver.from_name("hassan-esmaeel")
_PR = _NEW.replace(direction=PolakRibiere(), name="prp")
# σ = 0.9 leaves most of the outcome to the search, so we check the comparison under a close one.
_CLOSE = StrongWolfeSearch(delta=1e-4, sigma=0.1, first_trial=SameLength())


def _conclude(results: Results) -> Conclusion:
    guarded = results.with_descent_restart()
    table = {measure: float(printed_share(_ROWS, "New", "PR", measure)) for measure in _PERCENTAGES}
    findings = [
        Figure(
            f"New against PR, {MEASURES[measure]}",
            f"{value}%; table: {table[measure]:.0%}",
            f"{results.share_interval('New', 'PR', measure):.0%}; New* against PR* "
            f"{results.share_interval('New*', 'PR*', measure):.0%}",
        )
        for measure, value in _PERCENTAGES.items()
    ]
    # A few long runs decide a share of totals, so each run also gets one vote.
    ahead, behind = duel_intervals(results, "New", "PR")
    close_ahead, close_behind = duel_intervals(results, "New*", "PR*")
    votes = f"{ahead:.0f} : {behind:.0f}; New* against PR* {close_ahead:.0f} : {close_behind:.0f}"
    findings.append(duel_figure(_ROWS, "New", "PR", votes))
    share, safe_share = (runs.share_interval("New", "PR", "nit") for runs in (results, guarded))
    close_share = results.share_interval("New*", "PR*", "nit")
    text = (
        f"Printed: the new rule takes {_PERCENTAGES['nit']}% of PR's iterations, or "
        f"{table['nit']:.0%} by the paper's rows. Measured with our search: {share:.0%}, on the "
        f"{results.solved_interval('New', 'PR'):.0f} of {len(_ROWS)} runs that both solve, and "
        f"{safe_share:.0%} on {guarded.solved_interval('New', 'PR'):.0f} with --restart descent. "
        f"So that gain {judge_intervals(table['nit'], share, safe_share)}. Run by run, it is ahead "
        f"on {ahead:.0f} and behind on {behind:.0f}. With closer steps it takes {close_share:.0%} "
        f"on {results.solved_interval('New*', 'PR*'):.0f} runs, where the gain "
        f"{judge_intervals(table['nit'], close_share)}."
    )
    return Conclusion(findings, text)


EXPERIMENT = Experiment(
    paper=PAPERS.get("hassan-esmaeel"),
    setup="Tables 5.1 and 5.2: 15 problems at n = 100 and 1000. Both methods take Wolfe steps with "
    "δ = 1e-4, σ = 0.9 and the paper's first trial, use Powell's restart, and stop at "
    "‖g‖ ≤ 1e-6 or after 2000 iterations. PR* and New* are our own check: the same rules with "
    "closer steps (strong Wolfe, σ = 0.1).",
    methods={
        "PR": _PR,
        "New": _NEW,
        "PR*": _PR.replace(line_search=_CLOSE),
        "New*": _NEW.replace(line_search=_CLOSE),
    },
    rows=_ROWS,
    measures=("nit", "restarts"),
    caveats=(
        "The paper's line search is unpublished, and σ = 0.9 admits a wide range of steps. Ours "
        "keeps the first trial whenever it is admissible, which can make either rule zigzag; a "
        "search that always interpolates would give other counts. Zigzags also magnify rounding, "
        "so another processor can move a share by tens of points. The conclusion therefore uses "
        "many starts.",
        "A run marked rounding stopped because rounding hid any further decrease of f before "
        "‖g‖ reached 1e-6. We count it as a failure; the paper does not say how its search ends "
        "there.",
        "Table 6.1 appears to give the shares saved where it means the shares used: each of its "
        "figures is 100% less the recomputed one. The totals at n = 1000 leave out row 4.",
        "It gives names only. Rows 8 and 14 are ambiguous, the formulas of 14 and 15 are "
        "recalled, and the starts of 3 and 12 are unconfirmed.",
    ),
    recomputed=[
        check
        for n, totals in _TOTALS.items()
        for check in check_totals(
            [row for row in complete(_ROWS, "PR", "New") if row.cases[0].n == n],
            totals,
            f" at n = {n}",
        )
    ]
    + [check_percentage(_ROWS, "New", "PR", m, value) for m, value in _PERCENTAGES.items()],
    starts=20,
    conclude=_conclude,
)
