"""Draws examples for a setting with Hypothesis, and gathers what they show about each claim."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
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
_ADVERSARIES = st.builds(Adversary, st.lists(_MOVES, min_size=2, max_size=5).map(tuple), _LOG)
_BYTES_PER_EXAMPLE = 4096
_Functions = Callable[[int], st.SearchStrategy[strategies.Function]]
_QUADRATIC = (strategies.quadratic_functions,)
_CONVEX = (*_QUADRATIC, strategies.convex_functions)
_FUNCTIONS: dict[str, tuple[_Functions, ...]] = {
    "quadratic": _QUADRATIC,
    "uniformly-convex": _CONVEX,
    "smooth": (*_CONVEX, strategies.nonconvex_functions),
}


def ridge_scenario(function: strategies.Function, places: list[float]) -> RidgeScenario:
    """A drawn function in floats, with its steps."""
    ridges, x0 = function
    floats = (Ridge(float(w), shape, tuple(map(float, row))) for w, shape, row in ridges)
    return RidgeScenario(tuple(floats), tuple(map(float, x0)), tuple(places))


def examples_of(
    setting: Setting, count: int, seed: int, *, max_n: int = 10, adversarial: bool = True
) -> list[Example]:
    """Parameters, functions and steps from all that the setting allows. The kinds take turns."""
    kinds = [_on_ridges(functions, max_n) for functions in _FUNCTIONS[setting.problems]]
    kinds += [_ADVERSARIES] if adversarial and allows_adversary(setting) else []
    seeds = Random(seed).sample(range(2**32), count)
    values = strategies.free_values(setting)
    return [
        Example(draw(values, own + 1), _scenario(kinds[i % len(kinds)], seeds[i // len(kinds)]))
        for i, own in enumerate(seeds)
    ]


@cache
def _on_ridges(functions: _Functions, max_n: int) -> st.SearchStrategy[Scenario]:
    places = st.lists(strategies.PLACE, min_size=3, max_size=6)
    return st.builds(ridge_scenario, functions(max_n), places)


@lru_cache(maxsize=256)
def _scenario(kind: st.SearchStrategy[Scenario], seed: int) -> Scenario:
    """A draw takes longer than its run, and serves any setting."""
    return draw(kind, seed)


def gather(
    statements: Sequence[Statement], setting: Setting, *, examples: int, seed: int
) -> list[Evidence]:
    """The evidence on each claim, from drawn examples that they all share."""
    gathered = [Evidence(statement, setting) for statement in statements]
    adversarial = any(map(suits_adversary, statements))
    for example in examples_of(setting, examples if gathered else 0, seed, adversarial=adversarial):
        run = example.scenario.run(setting, example.values)
        for evidence in gathered:
            evidence.add(example, run)
    return gathered


def draw(strategy: st.SearchStrategy[Drawn], seed: int) -> Drawn:
    """A value of a strategy, decoded from random bytes as a fuzzer's would be.

    A `@given` test would reseed the process's random numbers while it ran, write to Hypothesis's
    home directory, and refuse to run inside another. This does none of those.
    """
    buffer = Random(seed).randbytes(_BYTES_PER_EXAMPLE)
    try:
        return _decoded(strategy, buffer)
    except (ImportError, TypeError):  # A later Hypothesis has changed its inner interface.
        return _fuzzed(strategy, buffer)


def _decoded(strategy: st.SearchStrategy[Drawn], buffer: bytes) -> Drawn:
    from hypothesis.control import BuildContext
    from hypothesis.internal.conjecture.data import ConjectureData
    from hypothesis.internal.conjecture.providers import BytestringProvider

    data = ConjectureData(
        random=None, provider=BytestringProvider, provider_kw={"bytestring": buffer}
    )
    with BuildContext(data, wrapped_test=_decoded):
        return data.draw(strategy)


def _fuzzed(strategy: st.SearchStrategy[Drawn], buffer: bytes) -> Drawn:
    """The same by the public interface, which sets the random state aside during the draw."""
    drawn: list[Drawn] = []

    @hypothesis.settings(database=None, deadline=None, verbosity=hypothesis.Verbosity.quiet)
    @hypothesis.given(strategy)
    def keep(value: Drawn) -> None:
        drawn.append(value)

    test: Any = keep
    test.hypothesis.fuzz_one_input(buffer)
    return drawn[0]
