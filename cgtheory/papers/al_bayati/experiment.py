"""Section 4: New1, New2 and New3 against CD and DY, on 35 problems at ten sizes each."""

from __future__ import annotations

from cgtheory.core.registry import PAPERS
from cgtheory.core.solver import Solver
from cgtheory.directions import ConjugateDescent, DaiYuan
from cgtheory.experiments import Case, Results
from cgtheory.experiments.printed import Row, cells, check_percentage, check_totals, read_table
from cgtheory.experiments.reproduction import Conclusion, Experiment, Figure, judge_gain
from cgtheory.experiments.results import MEASURES

*_RECORDS, _TOTALS = read_table(__package__)
_ROWS = [
    Row(int(r["no"]), tuple(Case(r["problem"], n) for n in range(100, 1001, 100)), cells(r))
    for r in _RECORDS
]
# Tables 4.4-4.9: a method's totals as percentages of a baseline's.
_PERCENTAGES = {
    ("New1", "CD"): {"nit": "46.2", "nfev": "48.4", "seconds": "30.0"},
    ("New1", "DY"): {"nit": "46.6", "nfev": "48.6", "seconds": "29.2"},
    ("New2", "CD"): {"nit": "54.9", "nfev": "56.7", "seconds": "48.0"},
    ("New2", "DY"): {"nit": "55.4", "nfev": "57.0", "seconds": "46.6"},
    ("New3", "CD"): {"nit": "57.4", "nfev": "58.3", "seconds": "39.2"},
    ("New3", "DY"): {"nit": "58.0", "nfev": "58.7", "seconds": "38.0"},
}
_NEW = {f"New{i}": Solver.from_name(f"cd-dy-new{i}") for i in (1, 2, 3)}


def _methods() -> dict[str, Solver]:
    baselines: dict[str, Solver] = {}
    for name, direction in (("CD", ConjugateDescent()), ("DY", DaiYuan())):
        restarted = _NEW["New1"].replace(direction=direction, name=name.lower())
        baselines |= {name: restarted.replace(restart=None), f"{name}+Powell": restarted}
    return baselines | _NEW


def _conclude(results: Results) -> Conclusion:
    findings = [
        Figure(
            f"{new} against {old}, {MEASURES[measure]}",
            f"{printed[measure]}%",
            f"{results.share(new, old, measure):.0%}; of {old}+Powell "
            f"{results.share(new, f'{old}+Powell', measure):.0%}",
        )
        for measure in ("nit", "nfev")
        for (new, old), printed in _PERCENTAGES.items()
    ]
    printed = float(_PERCENTAGES["New1", "CD"]["nit"]) / 100
    plain, restarted = (results.share("New1", old, "nit") for old in ("CD", "CD+Powell"))
    restart_alone = results.share("CD+Powell", "CD", "nit")
    text = (
        f"Printed: New1 takes {printed:.0%} of CD's iterations. Measured: {plain:.0%} of plain "
        f"CD's, so that gain {judge_gain(printed, plain)}. Against CD with the same Powell restart "
        f"it takes {restarted:.0%}, and the gain {judge_gain(printed, restarted)}."
    )
    if 1 - restart_alone > (1 - plain) / 2 > 0:
        text += f" The saving comes from the restart, which alone brings CD to {restart_alone:.0%}."
    return Conclusion(findings, text)


EXPERIMENT = Experiment(
    paper=PAPERS.get("al-bayati"),
    setup="Tables 4.1-4.3: 35 problems, each summed over n = 100, 200, …, 1000. Strong Wolfe "
    "steps with δ = 1e-4 and σ = 0.1; stopping rule (4.1); at most 1000 iterations and 2000 "
    "evaluations. New1, New2 and New3 use Powell's restart.",
    methods=_methods(),
    rows=_ROWS,
    caveats=(
        "The paper's line search is unpublished, so single counts cannot be expected to match. "
        "Rows 28 and 29 are unbounded below, and a long trial step can leave the local basin.",
        "The paper does not say whether CD and DY restart. Both run here with and without "
        "Powell's restart.",
        "We read its NOFG as the number of points evaluated. Its CPU times are those of Fortran "
        "code, and are not compared.",
        "It gives names only. Rows 3, 5, 8 and 30 are ambiguous, the formulas of 26 and 32 are "
        "recalled, and the starts of 22 and 23 are unconfirmed. Rows 16-18 take m = ⌊n/3⌋.",
    ),
    recomputed=check_totals(_ROWS, _TOTALS)
    + [
        check_percentage(_ROWS, new, old, measure, value)
        for (new, old), printed in _PERCENTAGES.items()
        for measure, value in printed.items()
    ],
    conclude=_conclude,
)
