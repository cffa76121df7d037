"""Teach and verify nonlinear conjugate gradient methods.

The names in `__all__`, and those that its modules list, are the public interface.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from cgtheory.verify import sharpen, verify

if TYPE_CHECKING:
    from cgtheory import directions, experiments, linesearch, problems, strategies
    from cgtheory.core.arithmetic import Scalar, Vector, norm, sqrt
    from cgtheory.core.direction import Direction, Restart
    from cgtheory.core.errors import CGTheoryError, InputError, SoundnessError
    from cgtheory.core.hooks import Hook
    from cgtheory.core.linesearch import LineSearch
    from cgtheory.core.parameters import Range, parameter
    from cgtheory.core.problem import Problem
    from cgtheory.core.recording import TraceLimitWarning
    from cgtheory.core.records import Iterate, Status
    from cgtheory.core.solver import Solver
    from cgtheory.core.step import Step
    from cgtheory.core.stopping import GradientNorm, MaxEvaluations, MaxIterations, SmallDecrease
    from cgtheory.core.trace import Trace
    from cgtheory.formula import TypedRule, typed_problem
    from cgtheory.optimize import DEFAULT_SOLVER, minimize, scipy_method
    from cgtheory.render.plots import plot_trace
    from cgtheory.render.trace_json import load_trace, save_trace
    from cgtheory.verify.certificate import Certificate
    from cgtheory.verify.claim import Claim, Hypotheses
    from cgtheory.verify.replaying import replay
    from cgtheory.verify.report import Outcome, Report, Verdict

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
    "core.arithmetic": ("Scalar", "Vector", "norm", "sqrt"),
    "core.direction": ("Direction", "Restart"),
    "core.errors": ("CGTheoryError", "InputError", "SoundnessError"),
    "core.hooks": ("Hook",),
    "core.linesearch": ("LineSearch",),
    "core.parameters": ("Range", "parameter"),
    "core.problem": ("Problem",),
    "core.recording": ("TraceLimitWarning",),
    "core.records": ("Iterate", "Status"),
    "core.solver": ("Solver",),
    "core.step": ("Step",),
    "core.stopping": ("GradientNorm", "MaxEvaluations", "MaxIterations", "SmallDecrease"),
    "core.trace": ("Trace",),
    "formula": ("TypedRule", "typed_problem"),
    "optimize": ("DEFAULT_SOLVER", "minimize", "scipy_method"),
    "render.plots": ("plot_trace",),
    "render.trace_json": ("load_trace", "save_trace"),
    "verify.certificate": ("Certificate",),
    "verify.claim": ("Claim", "Hypotheses"),
    "verify.replaying": ("replay",),
    "verify.report": ("Outcome", "Report", "Verdict"),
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
