"""Section 5: the PRP method with four backtracking searches, on 75 problems."""

from __future__ import annotations

from cgtheory.core.records import Status
from cgtheory.core.registry import PAPERS
from cgtheory.core.solver import Solver
from cgtheory.experiments import Case, Profile, Results, profile
from cgtheory.experiments.printed import Row, cells, printed_costs, read_table
from cgtheory.experiments.reproduction import Conclusion, Experiment, Figure, duel_figure
from cgtheory.experiments.results import MEASURES

_ROWS = [
    Row(int(r["no"]), (Case(r["problem"], int(r["n"])),), cells(r)) for r in read_table(__package__)
]
_METHODS = {name: Solver.from_name(f"prp-{name.lower()}") for name in ("AN1", "AN2", "Max", "GL")}
_MEASURES = ("nit", "nfev")
_AN2_WINS = 0.45  # "More than 45%", for both measures.
_FASTER = (("AN1", "GL"), ("AN2", "GL"), ("Max", "GL"), ("AN2", "AN1"), ("Max", "AN1"))


def _printed_profile(measure: str) -> Profile:
    costs = {name: printed_costs(_ROWS, name, measure) for name in _METHODS}
    return Profile.from_costs(f"{MEASURES[measure]}, from the printed table", costs)


def _exact_cells(results: Results) -> int:
    return sum(
        outcome.solved and row.printed[name] == {m: outcome.count(m) for m in _MEASURES}
        for row in _ROWS
        for name, outcome in results.outcomes[row.cases[0]].items()
    )


def _conclude(results: Results) -> Conclusion:
    guarded, runs = results.with_descent_restart(), len(_ROWS) * len(_METHODS)
    solved, rescued = (sum(map(r.solved, _METHODS)) for r in (results, guarded))
    uphill = sum(results.failures(name)[Status.NOT_DESCENT] for name in _METHODS)
    exact = _exact_cells(results)
    wins = {measure: profile(guarded, measure).within("AN2", 1) for measure in _MEASURES}
    findings = [
        Figure("runs solved", str(runs), f"{solved}; with the restart {rescued}"),
        Figure("cells equal to Table 1", "", f"{exact}; with the restart {_exact_cells(guarded)}"),
        *(
            Figure(
                f"AN2 needs fewest {MEASURES[measure]}",
                f"> {_AN2_WINS:.0%}; table: {_printed_profile(measure).within('AN2', 1):.0%}",
                f"with the restart {wins[measure]:.0%}",
            )
            for measure in _MEASURES
        ),
        *(
            duel_figure(_ROWS, *pair, "with the restart {}:{}".format(*guarded.duel(*pair, "nit")))
            for pair in _FASTER
        ),
    ]
    text = (
        f"Printed: all {runs} runs succeed, and AN2 is the cheapest on more than "
        f"{_AN2_WINS:.0%} of the problems. Measured: {solved} succeed as printed, and {exact} give "
        "exactly the counts of Table 1."
    )
    if uphill:
        text += (
            f" In {uphill} runs a direction does not descend: the estimate (36) can "
            "fall below the true L, which the descent lemma needs."
        )
    iterations = profile(guarded, "nit")
    leader = max(_METHODS, key=lambda name: iterations.within(name, 1))
    verdicts = (
        f"{'above' if share > _AN2_WINS else 'short of'} that for {MEASURES[measure]} ({share:.0%})"
        for measure, share in wins.items()
    )
    text += (
        f" With --restart descent, our safeguard, {rescued} succeed. Against the printed "
        f"{_AN2_WINS:.0%}, AN2's share is then "
        f"{' and '.join(verdicts)}. {leader} most often needs the fewest iterations "
        f"({iterations.within(leader, 1):.0%}, ties included)."
    )
    return Conclusion(findings, text)


def _profiles(results: Results) -> list[Profile]:
    """Figures 1 and 2, three ways."""
    guarded = results.with_descent_restart()
    return [
        *(_printed_profile(measure) for measure in _MEASURES),
        *(profile(results, measure, "measured with no safeguard") for measure in _MEASURES),
        *(profile(guarded, measure, "with --restart descent") for measure in _MEASURES),
    ]


EXPERIMENT = Experiment(
    paper=PAPERS.get("nosratipour"),
    setup="Table 1: 75 problems. PRP with δ = γ = 0.25, ρ = 0.9, c = 0.51, and L estimated by (36) "
    "from L₀ = 3; it stops at ‖g‖ ≤ 1e-6·‖g₀‖. The count of evaluations includes the start.",
    methods=_METHODS,
    rows=_ROWS,
    measures=_MEASURES,
    caveats=(
        "The paper does not say what its code does when a direction does not descend. We stop "
        "there. The result with --restart descent is our safeguard, not the paper's method.",
        "Line 9 of Algorithm 1 omits δ as printed; we follow (32). The limit of 100,000 "
        "iterations is ours.",
        "It gives names only. We read BG2 (row 6) as EG2 and Fletcher (47) as FLETCHCR, and take "
        "n residuals in rows 2 and 3. Sources differ on rows 1, 6, 7, 50, 59, 65 and 68.",
    ),
    conclude=_conclude,
    profiles=_profiles,
)
