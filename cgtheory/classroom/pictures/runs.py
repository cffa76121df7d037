"""Runs that share a picture: what each is called, and whether they are on one function."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.classroom.pictures.floats import drawable, sampled
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.trace import Trace
from cgtheory.maths.numbers.arithmetic import FLOAT
from cgtheory.storage.setup import setup_of


def names_of(traces: Sequence[Trace]) -> list[str]:
    """A different name for each run: its method, with its search or its place where need be."""
    setups = [setup_of(trace) for trace in traces]
    names = [setup.method or "run" for setup in setups]
    for suffixes in ([setup.line_search for setup in setups], range(1, len(traces) + 1)):
        longer = [f"{name}, {suffix}" for name, suffix in zip(names, suffixes, strict=True)]
        names = [
            long if names.count(name) > longer.count(long) else name
            for name, long in zip(names, longer, strict=True)
        ]
    return names


def ending_of(trace: Trace) -> str:
    """How and when a run ended, in a few words."""
    return f"{trace.status.replace('-', ' ')} at step {trace.nit}"


def require_one_function(traces: Sequence[Trace]) -> None:
    """Refuse runs that are visibly on different functions. Their starts may differ."""
    if len({len(trace[-1].x) for trace in traces}) > 1:
        raise InputError("these runs cannot share a picture: their numbers of variables differ")
    problem = next((trace.problem for trace in traces if trace.problem), None)
    for trace in traces:
        if problem is None or (trace.problem and trace.problem.f is problem.f):
            continue
        ends = [here for here in (trace[0], trace[-1]) if here.x is not None]
        recorded = drawable(here.f for here in ends)
        values = sampled(Evaluator(problem, FLOAT).f, (drawable(here.x) for here in ends))
        if (abs(values - recorded) > 1e-6 * np.fmax.reduce(abs(recorded))).any():
            raise InputError("these runs cannot share a picture: they are on different functions")
