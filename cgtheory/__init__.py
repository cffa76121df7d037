"""Teach and verify nonlinear conjugate gradient methods."""

from __future__ import annotations

import importlib
from typing import Any

from cgtheory.verify import sharpen, verify

# Loaded on first use, so that the command line starts quickly.
_HOMES = {
    "core.arithmetic": ["Scalar", "Vector", "norm", "sqrt"],
    "core.direction": ["Direction", "Restart"],
    "core.errors": ["CGTheoryError", "InputError", "SoundnessError"],
    "core.hooks": ["Hook"],
    "core.linesearch": ["LineSearch"],
    "core.problem": ["Problem"],
    "core.solver": ["Solver"],
    "core.step": ["Step"],
    "core.trace": ["Trace"],
    "core.parameters": ["Range", "parameter"],
    "verify.claim": ["Claim", "Hypotheses"],
    "verify.certificate": ["Certificate"],
    "verify.replaying": ["replay"],
    "verify.report": ["Report", "Verdict"],
    "optimize": ["minimize", "scipy_method"],
}


def __getattr__(name: str) -> Any:
    if name in ("problems", "directions", "linesearch", "papers", "strategies"):
        return importlib.import_module(f"cgtheory.{name}")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"cgtheory.{module}"), name)
    raise AttributeError(f"module 'cgtheory' has no attribute {name!r}")
