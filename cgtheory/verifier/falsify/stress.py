"""Draws examples for a setting with Hypothesis, and gathers what they show about each claim."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import Any, TypeVar

import hypothesis
from hypothesis import strategies as st

from cgtheory.problems.ridge import Ridge
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify import strategies
from cgtheory.verifier.falsify.adversary import Adversary, allows_adversary, suits_adversary
from cgtheory.verifier.falsify.evidence import Evidence
from cgtheory.verifier.falsify.example import Example, Scenario
from cgtheory.verifier.falsify.moves import Move
from cgtheory.verifier.falsify.ridge_runs import RidgeScenario

Drawn = TypeVar("Drawn")
_LOG = st.integers(-40, 40).map(lambda tenths: tenths / 10)
_MOVES = st.builds(Move, strategies.PLACE, _LOG, st.just(0.0) | _LOG, _LOG, st.just(0.0) | _LOG)
_BYTES_PER_EXAMPLE = 4096


def ridge_scenario(function: strategies.Function, places: list[float]) -> RidgeScenario:
    """A drawn function in floats, with its steps."""
    ridges, x0 = function
    floats = (Ridge(float(w), shape, tuple(map(float, row))) for w, shape, row in ridges)
    return RidgeScenario(tuple(floats), tuple(map(float, x0)), tuple(places))


def examples_of(
    setting: Setting, *, max_n: int = 10, adversarial: bool = True
) -> st.SearchStrategy[Example]:
    """Parameters, functions and steps from all that the setting allows."""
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
    return st.builds(Example, strategies.free_values(setting), st.one_of(scenarios))


def gather(
    statements: Sequence[Statement], setting: Setting, *, examples: int, seed: int
) -> list[Evidence]:
    """The evidence on each claim, from drawn examples that they all share."""
    gathered = [Evidence(statement, setting) for statement in statements]
    strategy = examples_of(setting, adversarial=any(map(suits_adversary, statements)))
    for example in draw(strategy, examples if gathered else 0, seed):
        run = example.scenario.run(setting, example.values)
        for evidence in gathered:
            evidence.add(example, run)
    return gathered


def draw(strategy: st.SearchStrategy[Drawn], count: int, seed: int) -> list[Drawn]:
    """`count` values of a strategy, each decoded from random bytes as a fuzzer's would be.

    A `@given` test would reseed the process's random numbers while it ran, write to Hypothesis's
    home directory, and refuse to run inside another. This does none of those.
    """
    random = Random(seed)
    buffers = [random.randbytes(_BYTES_PER_EXAMPLE) for _ in range(count)]
    try:
        return [_decoded(strategy, buffer) for buffer in buffers]
    except (ImportError, TypeError):  # A later Hypothesis has changed its inner interface.
        return _fuzzed(strategy, buffers)


def _decoded(strategy: st.SearchStrategy[Drawn], buffer: bytes) -> Drawn:
    from hypothesis.control import BuildContext
    from hypothesis.internal.conjecture.data import ConjectureData
    from hypothesis.internal.conjecture.providers import BytestringProvider

    data = ConjectureData(
        random=None, provider=BytestringProvider, provider_kw={"bytestring": buffer}
    )
    with BuildContext(data, wrapped_test=_decoded):
        return data.draw(strategy)


def _fuzzed(strategy: st.SearchStrategy[Drawn], buffers: Sequence[bytes]) -> list[Drawn]:
    """The same by the public interface, which sets the random state aside during each draw."""
    drawn: list[Drawn] = []

    @hypothesis.settings(database=None, deadline=None, verbosity=hypothesis.Verbosity.quiet)
    @hypothesis.given(strategy)
    def keep(value: Drawn) -> None:
        drawn.append(value)

    test: Any = keep
    for buffer in buffers:
        test.hypothesis.fuzz_one_input(buffer)
    return drawn
