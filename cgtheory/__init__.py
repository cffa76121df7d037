"""Teach and verify nonlinear conjugate gradient methods.

The names in `__all__`, and those that its modules list, are the public interface.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from cgtheory.verifier import sharpen, verify

if TYPE_CHECKING:
    from cgtheory import directions, experiments, linesearch, problems, strategies
    from cgtheory.base.errors import CGTheoryError, InputError, SoundnessError
    from cgtheory.core.direction import Direction, Restart
    from cgtheory.core.hooks import Hook
    from cgtheory.core.linesearch import LineSearch
    from cgtheory.core.parameters import Range, parameter
    from cgtheory.core.problem import Problem
    from cgtheory.core.records import Iterate, Status
    from cgtheory.core.runtime.recording import TraceLimitWarning
    from cgtheory.core.solver import Solver
    from cgtheory.core.step import Step
    from cgtheory.core.stopping import GradientNorm, MaxEvaluations, MaxIterations, SmallDecrease
    from cgtheory.core.trace import Trace
    from cgtheory.directions.typed import TypedRule
    from cgtheory.maths.numbers.arithmetic import Scalar, Vector, norm, sqrt
    from cgtheory.optimize import DEFAULT_SOLVER, minimize, scipy_method
    from cgtheory.problems.typed import typed_problem
    from cgtheory.render.plots import plot_trace
    from cgtheory.storage.trace import load_trace, save_trace
    from cgtheory.verifier.claims.claim import Claim, Hypotheses
    from cgtheory.verifier.recheck import replay
    from cgtheory.verifier.replay.certificate import Certificate
    from cgtheory.verifier.report import Outcome, Report, Verdict

__all__ = [
    "DEFAULT_SOLVER",
    "CGTheoryError",
    "Certificate",
    "Claim",
    "Direction",
    "GradientNorm",
    "Hook",
    "Hypotheses",
    "InputError",
    "Iterate",
    "LineSearch",
    "MaxEvaluations",
    "MaxIterations",
    "Outcome",
    "Problem",
    "Range",
    "Report",
    "Restart",
    "Scalar",
    "SmallDecrease",
    "Solver",
    "SoundnessError",
    "Status",
    "Step",
    "Trace",
    "TraceLimitWarning",
    "TypedRule",
    "Vector",
    "Verdict",
    "directions",
    "experiments",
    "linesearch",
    "load_trace",
    "minimize",
    "norm",
    "parameter",
    "plot_trace",
    "problems",
    "replay",
    "save_trace",
    "scipy_method",
    "sharpen",
    "sqrt",
    "strategies",
    "typed_problem",
    "verify",
]

# Each is loaded on first use, so that the command line starts quickly.
_MODULES = ("directions", "experiments", "linesearch", "problems", "strategies")
_HOMES = {
    "maths.numbers.arithmetic": ("Scalar", "Vector", "norm", "sqrt"),
    "core.direction": ("Direction", "Restart"),
    "base.errors": ("CGTheoryError", "InputError", "SoundnessError"),
    "core.hooks": ("Hook",),
    "core.linesearch": ("LineSearch",),
    "core.parameters": ("Range", "parameter"),
    "core.problem": ("Problem",),
    "core.runtime.recording": ("TraceLimitWarning",),
    "core.records": ("Iterate", "Status"),
    "core.solver": ("Solver",),
    "core.step": ("Step",),
    "core.stopping": ("GradientNorm", "MaxEvaluations", "MaxIterations", "SmallDecrease"),
    "core.trace": ("Trace",),
    "directions.typed": ("TypedRule",),
    "problems.typed": ("typed_problem",),
    "optimize": ("DEFAULT_SOLVER", "minimize", "scipy_method"),
    "render.plots": ("plot_trace",),
    "storage.trace": ("load_trace", "save_trace"),
    "verifier.replay.certificate": ("Certificate",),
    "verifier.claims.claim": ("Claim", "Hypotheses"),
    "verifier.recheck": ("replay",),
    "verifier.report": ("Outcome", "Report", "Verdict"),
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # Hidden, so that a type checker still flags a misspelt name.

    def __getattr__(name: str) -> Any:
        if name in _MODULES:
            return importlib.import_module(f"cgtheory.{name}")
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"cgtheory.{module}"), name)
        raise AttributeError(f"module 'cgtheory' has no attribute {name!r}")
