"""Runs Hypothesis over a setting, with every setting of its own fixed and no file left behind."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import hypothesis
from hypothesis import configuration
from hypothesis import strategies as st

from cgtheory.problems.ridge import Ridge
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify import strategies
from cgtheory.verifier.falsify.adversary import Adversary, Move, allows_adversary, suits_adversary
from cgtheory.verifier.falsify.evidence import Evidence
from cgtheory.verifier.falsify.example import Example, Scenario
from cgtheory.verifier.falsify.ridge_runs import RidgeScenario

_LOG = st.integers(-40, 40).map(lambda tenths: tenths / 10)
_MOVES = st.builds(Move, strategies.PLACE, _LOG, st.just(0.0) | _LOG, _LOG, st.just(0.0) | _LOG)


def ridge_scenario(function: strategies.Function, places: list[float]) -> RidgeScenario:
    ridges, x0 = function
    floats = (Ridge(float(w), shape, tuple(map(float, row))) for w, shape, row in ridges)
    return RidgeScenario(tuple(floats), tuple(map(float, x0)), tuple(places))


def examples_of(
    setting: Setting, *, max_n: int = 10, adversarial: bool = True
) -> st.SearchStrategy[Example]:
    functions = [strategies.quadratic_functions(max_n)]
    if setting.problems != "quadratic":
        functions.append(strategies.convex_functions(max_n))
    if setting.problems == "smooth":
        functions.append(strategies.nonconvex_functions(max_n))
    places = st.lists(strategies.PLACE, min_size=3, max_size=6)
    scenarios: list[st.SearchStrategy[Scenario]] = []
    scenarios += [st.builds(ridge_scenario, function, places) for function in functions]
    if adversarial and allows_adversary(setting):
        moves = st.lists(_MOVES, min_size=2, max_size=5).map(tuple)
        scenarios.append(st.builds(Adversary, moves, _LOG))
    values = strategies.free_values(setting).map(lambda v: {k: float(v[k]) for k in v})
    return st.builds(Example, values, st.one_of(scenarios))


@contextmanager
def _scratch_home() -> Iterator[None]:
    """Hypothesis makes a folder in the working directory even without a database."""
    before = vars(configuration).get("__hypothesis_home_directory")
    with tempfile.TemporaryDirectory(prefix="cgtheory-") as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(before)


def gather(
    statements: Sequence[Statement], setting: Setting, *, examples: int, seed: int
) -> list[Evidence]:
    """The evidence on each claim, from drawn examples that they all share."""
    gathered = [Evidence(statement, setting) for statement in statements]

    def observe(example: Example) -> Mapping[str, float]:
        run = example.scenario.run(setting, example.values)
        return {str(i): evidence.add(example, run).score for i, evidence in enumerate(gathered)}

    if gathered:
        strategy = examples_of(setting, adversarial=any(map(suits_adversary, statements)))
        stress(strategy, observe, examples=examples, seed=seed)
    return gathered


def stress(
    strategy: st.SearchStrategy[Example],
    observe: Callable[[Example], Mapping[str, float]],
    *,
    examples: int,
    seed: int,
) -> None:
    """Show `examples` examples to `observe`, and steer toward those that it scores lowest."""
    errors: list[Exception] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.target),
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
        backend="hypothesis",
    )
    @hypothesis.given(strategy)
    def test(example: Example) -> None:
        try:
            scores = {} if errors else observe(example)
        except Exception as error:  # Kept from Hypothesis, which would rerun and annotate it.
            errors.append(error)
            return
        for label, score in scores.items():
            hypothesis.target(-score, label=label)

    with _scratch_home():
        if hypothesis.currently_in_test_context():
            # One @given test cannot run inside another, except in a thread of its own.
            with ThreadPoolExecutor(1) as thread:
                thread.submit(test).result()
        else:
            test()
    if errors:
        raise errors[0]
