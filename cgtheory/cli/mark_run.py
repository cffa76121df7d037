"""From the flags of `cgtheory mark` to the marking of each file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from cgtheory.base.errors import InputError
from cgtheory.classroom.marking import Marking, mark
from cgtheory.classroom.tables.table import IterateTable, read_table
from cgtheory.cli import problem_flags, trace_run
from cgtheory.core.problem import Problem
from cgtheory.core.solver import Solver
from cgtheory.linesearch import PrescribedSteps


def solver_for(base: Solver, settings: Mapping[str, Any], steps: str | None) -> Solver:
    """The method as it was set. With the search "any" and no given steps, every step is right."""
    if steps is None and settings.get("line_search") == "any":
        return base.replace(**{**settings, "line_search": PrescribedSteps(())})
    return trace_run.with_steps(base, settings, steps)


def files_in(paths: Sequence[Path]) -> list[Path]:
    """The paths, with each folder replaced by the files in it that are not hidden."""
    files: list[Path] = []
    for path in paths:
        if not os.path.isdir(path):
            files.append(path)
        elif found := sorted(p for p in path.glob("[!.~]*") if p.is_file()):
            files += found
        else:
            raise InputError(f"the folder {path} has no file to mark")
    return files


@attrs.frozen
class Task:
    """What every table is meant to show."""

    solver: Solver
    flags: problem_flags.Flags
    digits: int | None
    _problems: dict[str | None, Problem] = attrs.field(factory=dict, init=False)

    def results(self, paths: Sequence[Path]) -> dict[str, Marking | str]:
        """The marking of each file. Among several, a bad one gets its reason instead."""
        # A mistake in the flags is not to be blamed on each student in turn.
        if self.flags.objective is None or self.flags.x0 is not None:
            self._problem(self.flags.x0)
        results: dict[str, Marking | str] = {}
        for path in paths:
            try:
                results[str(path)] = self._marked(read_table(path))
            except InputError as error:
                if len(paths) == 1:
                    named = str(path) in str(error)
                    raise error if named else InputError(f"cannot mark {path}: {error}") from None
                results[str(path)] = str(error).removeprefix(f"{path}: ")
        return results

    def _marked(self, table: IterateTable) -> Marking:
        start = None if self.flags.x0 is not None else _first_point(table)
        posed = self._problem(start or self.flags.x0)
        return mark(table, self.solver, posed, own_start=start is not None, digits=self.digits)

    def _problem(self, x0: str | None) -> Problem:
        """The problem, built once for each start, since a class mostly shares one."""
        if x0 not in self._problems:
            self._problems[x0] = problem_flags.problem(*self.flags._replace(x0=x0))
        return self._problems[x0]


def _first_point(table: IterateTable) -> str | None:
    """The table's own start, as --x0 would give it."""
    entry = table.entries.get((table.first, "x"))
    if entry is None or sorted(entry.numerals) != [*range(len(entry.numerals))]:
        return None
    return ",".join(str(entry.numerals[index].value) for index in sorted(entry.numerals))
