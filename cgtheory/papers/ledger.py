"""Registers every paper's claims. Kept apart, so that solving never loads the verifier."""

import importlib

from cgtheory.core.registry import CLAIMS, PAPERS

for _paper in PAPERS.values():
    for _claim in importlib.import_module(f"{_paper.package}.claims").CLAIMS:
        CLAIMS.add(_claim.id, _claim)
