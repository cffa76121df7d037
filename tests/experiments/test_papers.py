"""The five experiments: their data, their setup, and conclusions that follow the counts."""

import pytest

from cgtheory import problems
from cgtheory.core.records import Status
from cgtheory.experiments import Results
from cgtheory.experiments.reproduction import Experiment, Reproduction, judge_gain, judge_intervals
from cgtheory.experiments.results import RunCounts
from cgtheory.experiments.runner import run_once
from cgtheory.experiments.starts import Interval

PAPERS = ["al-bayati", "nosratipour", "hassan", "hassan-esmaeel", "yhm"]
ALL_FOUR = "AN1 AN2 Max GL"
# The quick cells of Table 1 that the method as printed gives exactly.
EXACT_CELLS = {
    "diagonal-2": "AN1",
    "diagonal-5": ALL_FOUR,
    "diagonal-7": ALL_FOUR,
    "diagonal-8": "GL",
    "dixmaana": "AN2",
    "dixmaane": "AN1 Max GL",
    "ext-cliff": ALL_FOUR,
    "ext-denschnf": "AN2",
    "ext-psc1": "AN2",
    "ext-tridiagonal-1": "GL",
    "gen-psc1": "AN2",
    "ext-himmelbh": ALL_FOUR,
    "quartc": "AN2 Max",
    "raydan-2": ALL_FOUR,
    "sincos": "AN2",
}


@pytest.mark.parametrize(("problem", "methods"), EXACT_CELLS.items())
def test_nosratipour_cells_come_out_exactly(problem, methods):
    experiment = Experiment.of("nosratipour")
    (row,) = (row for row in experiment.rows if row.problem == problem)
    for method in methods.split():
        outcome = run_once(experiment.methods[method], row.cases[0].build())
        assert outcome.solved
        assert {"nit": outcome.nit, "nfev": outcome.nfev} == row.printed[method]


def test_the_papers_use_every_problem_but_the_one_they_print_differently():
    used = {row.problem for paper in PAPERS for row in Experiment.of(paper).rows}
    assert set(problems.names()) - used == {"ext-miele-cantrell"}
    assert [len(Experiment.of(paper).cases(starts=1)) for paper in PAPERS] == [350, 75, 16, 30, 363]


def slips(paper):
    checks = Experiment.of(paper).recomputed
    return {float(c.printed): round(float(c.recomputed), 2) for c in checks if not c.agrees}


def test_the_papers_own_sums_are_recomputed():
    assert slips("hassan").items() >= {688: 778, 2197: 2187, 850: 832, 3877: 3896}.items()
    assert slips("hassan-esmaeel") == {46.65: 53.35, 58.88: 41.12}
    assert slips("al-bayati") == {57.0: round(100 * 12198 / 21362, 2)}


def test_baselines_differ_from_the_new_method_only_as_labelled():
    def parts(solver):
        return solver.line_search, solver.restart, solver.stop

    methods = Experiment.of("al-bayati").methods
    assert parts(methods["CD+Powell"]) == parts(methods["DY+Powell"]) == parts(methods["New1"])
    assert (
        parts(methods["CD"]) == parts(methods["DY"]) == parts(methods["New1"].replace(restart=()))
    )
    for paper in ("hassan", "yhm"):
        assert len({parts(solver) for solver in Experiment.of(paper).methods.values()}) == 1


def conclusion(paper, count, at_last_start=None):
    """The conclusion from made-up runs: `count(row, method)` iterations, or None to fail."""
    experiment = Experiment.of(paper)

    def outcome(row, method, repeat):
        k = (at_last_start if at_last_start and repeat == 19 else count)(row, method)
        if k is None:
            return RunCounts(status=Status.MAX_ITERATIONS)
        return RunCounts(status=Status.CONVERGED, nit=int(k), nfev=int(k), restarts=int(k))

    rows = {case: row for row in experiment.rows for case in row.cases}
    outcomes = {
        case: {m: outcome(rows[case.unperturbed()], m, case.repeat) for m in experiment.methods}
        for case in experiment.cases()
    }
    return Reproduction(experiment, Results(tuple(experiment.methods), outcomes)).conclusion().text


@pytest.mark.parametrize("paper", ["al-bayati", "hassan", "hassan-esmaeel"])
def test_the_printed_counts_would_reproduce_the_gain_and_equal_counts_would_not(paper):
    def printed(row, method):
        return row.printed[method.removesuffix("+Powell").removesuffix("*")].get("nit")

    assert "that gain is reproduced" in conclusion(paper, printed)
    assert "that gain does not appear" in conclusion(paper, lambda row, method: 5)


def test_one_long_run_cannot_hide_who_wins_the_others():
    def count(row, method):
        return 5 if method.startswith("PR") else 1000 if row.number == 1 else 4

    text = conclusion("hassan-esmaeel", count)
    assert "does not appear" in text
    assert "ahead on 28 and behind on 2" in text


def test_the_restart_gets_the_credit_only_when_it_earns_it():
    by_restart = conclusion("al-bayati", lambda row, m: 10 if m in ("CD", "DY") else 4)
    by_rule = conclusion("al-bayati", lambda row, m: 4 if m.startswith("New") else 10)
    assert "comes from the restart" in by_restart
    assert "comes from the restart" not in by_rule


def test_yhm_and_nosratipour_conclusions_follow_the_counts():
    def only_first_row_fails(*failing):
        return lambda row, method: None if row.number == 1 and method in failing else 5

    assert "is reproduced" in conclusion("yhm", only_first_row_fails("HRM", "PRP", "WYL", "FR"))
    assert "not alone in that (PRP)" in conclusion("yhm", only_first_row_fails("HRM", "WYL", "FR"))
    assert "does not solve them all" in conclusion("yhm", only_first_row_fails("YHM"))
    assert "above that for iter" in conclusion("nosratipour", lambda row, m: 5 - (m == "AN2"))
    assert "short of that for iter" in conclusion("nosratipour", lambda row, m: 5 + (m == "AN2"))


@pytest.mark.parametrize("paper", ["al-bayati", "hassan", "hassan-esmaeel"])
def test_no_verdict_when_nothing_is_solved(paper):
    assert "cannot be measured" in conclusion(paper, lambda row, method: None)


@pytest.mark.parametrize(
    ("measured", "words"),
    [(0.3, "reproduced"), (0.55, "reproduced"), (0.7, "smaller"), (0.95, "not"), (1.5, "not")],
)
def test_verdict_on_a_printed_half(measured, words):
    assert words in judge_gain(0.5, measured)


@pytest.mark.parametrize(
    ("shares", "words"),
    [
        ((0.3, 0.55), "is reproduced"),
        ((0.95, 1.5), "does not appear"),
        ((0.7, 0.8), "smaller than printed"),
        ((0.55, 0.8), "left open"),
        ((0.7, 1.5), "a smaller one is not ruled out"),
        ((0.55, 1.5), "neither reproduced nor ruled out"),
    ],
)
def test_a_verdict_holds_at_both_ends_of_every_interval(shares, words):
    assert words in judge_intervals(0.5, Interval.of(shares * 10))
    assert words in judge_intervals(0.5, *(Interval.of([share] * 20) for share in shares))
    assert "cannot be judged" in judge_intervals(0.5, Interval.of(shares))


@pytest.mark.parametrize("paper", ["hassan", "hassan-esmaeel"])
def test_one_start_that_shows_the_gain_withholds_the_verdict(paper):
    text = conclusion(paper, lambda row, m: 10, lambda row, m: 10 if m.startswith("PR") else 2)
    assert "100% (20–100%)" in text
    assert "that gain is neither reproduced nor ruled out" in text
