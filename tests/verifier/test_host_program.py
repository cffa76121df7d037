"""The verifier works wherever it is called from, and leaves that program as it found it."""

import random
import sys
from concurrent.futures import ThreadPoolExecutor

import attrs
import joblib
import numpy as np
import pytest
from hypothesis import configuration, given, settings
from hypothesis import strategies as st

import cgtheory as cg
from cgtheory.verifier import engine, request
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.falsify import strategies, stress
from cgtheory.verifier.judge import Options

CLAIMS = ["g@d < 0", "g@d <= -0.9*(g@g)", "standard/zoutendijk"]
VERDICTS = ["proved", "refuted", "proved"]


def verdicts(**options):
    return [outcome.verdict for outcome in cg.verify("cd", CLAIMS, examples=4, **options)]


def test_it_works_in_threads():
    with ThreadPoolExecutor(2) as threads, joblib.parallel_config(backend="threading"):
        others = [threads.submit(verdicts) for _ in range(2)]
        assert [verdicts(jobs=2), *(other.result() for other in others)] == [VERDICTS] * 3


@settings(max_examples=1)
@given(st.integers(0, 9))
def test_it_works_inside_a_property_test(seed):
    assert verdicts(seed=seed) == VERDICTS


def test_no_setting_changes_even_while_it_runs(tmp_path, monkeypatch):
    def state():
        home = vars(configuration).get("__hypothesis_home_directory")
        return random.getstate(), np.random.get_state()[1].tobytes(), home, sys.getrecursionlimit()

    seen = set()

    class Watching(cg.Direction):
        def beta(self, step):
            seen.add(state())
            return 0

    monkeypatch.chdir(tmp_path)
    before = state()
    assert cg.verify(Watching, "g@d < 0", examples=4)[0].verdict == "proved"
    seen.add(stress.draw(st.builds(state), seed=0))
    assert seen == {before} == {state()}
    assert not list(tmp_path.iterdir())


def test_the_public_route_through_hypothesis_draws_the_same(monkeypatch):
    setting = setting_for(cg.Claim(inequality="g@d < 0"), request.subject_of("cd-dy", {}))
    strategy = st.tuples(strategies.free_values(setting), strategies.nonconvex_functions())
    usual = [stress.draw(strategy, seed) for seed in range(8)]
    assert len(set(map(repr, usual))) == 8
    monkeypatch.setattr(stress, "_decoded", None)  # Calling this raises a TypeError.
    assert [stress.draw(strategy, seed) for seed in range(8)] == usual


def test_numpy_integers_are_whole_numbers():
    one = np.int64(1)
    assert cg.verify("sd", "g@d < 0", seed=one, examples=one, jobs=one)[0].verdict == "proved"


@pytest.mark.parametrize("option", [{"examples": 0}, {"jobs": 0}, {"seed": 0.5}, {"jobs": "2"}])
def test_other_options_are_refused_by_name(option):
    with pytest.raises(cg.InputError, match=f"{next(iter(option))} must be a whole number"):
        cg.verify("sd", "g@d < 0", **option)


def tasks_for(method, claims):
    subject = request.subject_of(method, {})
    return engine.plan([(subject, request.claims_of(claims, subject))])


def test_progress_names_each_claim():
    named = []
    claims = ["standard/descent", "standard/zoutendijk"]
    engine.run(tasks_for("cd", claims), Options(examples=2), on_claim=named.append)
    assert list(dict.fromkeys(named)) == claims


def test_a_suspect_that_there_was_no_time_to_replay_is_not_called_held():
    out_of_time = attrs.evolve(Options(examples=10, prove=False), seconds=-10)
    (outcome,) = engine.run(tasks_for("fr", "beta < 0"), out_of_time)
    assert outcome.verdict == "inconclusive"
    assert "the time ran out" in outcome.detail
