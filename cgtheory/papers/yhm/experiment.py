"""Section 4: the hybrid against four rules, with exact steps from several starts."""

from __future__ import annotations

from cgtheory.core.registry import PAPERS
from cgtheory.core.solver import Solver
from cgtheory.directions import FletcherReeves, PolakRibiere
from cgtheory.experiments import Case, Results, profile
from cgtheory.experiments.printed import Record, Row, read_table
from cgtheory.experiments.reproduction import Conclusion, Experiment, Figure


def _legible(record: Record) -> tuple[Case, ...]:
    starts = [float(start) for start in record["starts"].split() if start != "?"]
    sizes = map(int, record["sizes"].split())
    return tuple(Case(record["problem"], n, start) for n in sizes for start in starts)


_RECORDS = read_table(__package__)
_ROWS = [Row(int(record["no"]), cases) for record in _RECORDS if (cases := _legible(record))]
_LISTED = sum(len(r["sizes"].split()) * len(r["starts"].split()) for r in _RECORDS)
_SOLVED = {"YHM": "100%", "HRM": "99.5% (HRM3)", "PRP": "99.4%", "WYL": "98%", "FR": "72%"}
_YHM = Solver.from_name("yhm")
_SHORT_RUN = 1000  # A second limit, to show how much the rates depend on the unstated one.


def _conclude(results: Results) -> Conclusion:
    rates = {name: results.solved(name) / len(results) for name in _SOLVED}
    iterations = profile(results, "nit")

    def within_short_run(name: str) -> float:
        return sum(cost <= _SHORT_RUN for cost in results.costs(name, "nit")) / len(results)

    findings = [
        Figure(
            f"{name} solves",
            printed,
            f"{rates[name]:.1%}; within {_SHORT_RUN} iterations {within_short_run(name):.1%}",
        )
        for name, printed in _SOLVED.items()
    ]
    rivals = [name for name in rates if name != "YHM" and rates[name] >= rates["YHM"]]
    if rates["YHM"] < 1:
        verdict = "YHM does not solve them all here"
    elif rivals:
        verdict = f"YHM does solve them all, but is not alone in that ({', '.join(rivals)})"
    else:
        verdict = "that claim is reproduced"
    wins = ", ".join(f"{name} {iterations.within(name, 1):.0%}" for name in _SOLVED)
    text = (
        f"Printed: only YHM solves every problem. Measured, on the {len(results)} legible runs: "
        f"{verdict}. FR solves {rates['FR']:.0%}, against the printed {_SOLVED['FR']}. Share of "
        f"runs with the fewest iterations, ties included: {wins}."
    )
    return Conclusion(findings, text)


EXPERIMENT = Experiment(
    paper=PAPERS.get("yhm"),
    setup="Table 1: 31 problems, each at several sizes and from four starts. Exact steps, no "
    "restart, and ‖g‖ ≤ 1e-6. The paper prints success rates and two profiles, but no counts.",
    methods={
        "YHM": _YHM,
        "HRM": Solver.from_name("hrm"),
        "PRP": _YHM.replace(direction=PolakRibiere(), name="prp"),
        "WYL": Solver.from_name("wyl"),
        "FR": _YHM.replace(direction=FletcherReeves(), name="fr"),
    },
    rows=_ROWS,
    measures=("nit",),
    caveats=(
        f"Only {sum(len(row.cases) for row in _ROWS)} of the {_LISTED} runs have a start that is "
        "legible in our copy; rows 12 and 13 have none. So the rates are not over the paper's set.",
        "YHM is reconstructed from the proof. HRM is recalled, and may not be the paper's HRM3.",
        "The paper's exact search is unpublished; ours takes the first local minimiser. The "
        "tolerance is illegible, and the limit of 10,000 iterations is ours.",
        "The names in rows 2, 9, 15, 22 and 24 and the sizes in 23 and 26 are inferred. The "
        "formulas of 8, 27 and 29 are recalled.",
    ),
    conclude=_conclude,
    profiles=lambda results: [profile(results, "nit"), profile(results, "seconds")],
)
