"""The report of `reproduce`: printed beside measured, and the conclusion last."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from cgtheory.base.files import to_json
from cgtheory.experiments import Results
from cgtheory.experiments.printed import Recomputed, Row
from cgtheory.experiments.reproduction import Reproduction
from cgtheory.experiments.results import MEASURES
from cgtheory.experiments.starts import ROUNDING
from cgtheory.render.document.blocks import Block, Paragraph, Table, heading
from cgtheory.render.document.output import in_format, to_csv
from cgtheory.render.experiments.totals import profile_data, results_data, totals

_RESTARTED = "--restart descent"


def report(
    found: Reproduction, form: str = "table", *, summary: bool = False
) -> str | Sequence[Block]:
    if form == "json":
        return to_json(_data(found))
    if form == "csv":
        return to_csv(_flat(found))
    experiment, results = found.experiment, found.results
    sections: list[list[Block]] = [
        [heading(experiment.paper.citation), Paragraph(experiment.setup)],
        [] if summary else _rows(found),
        [heading("Measured, with no safeguard added"), *totals(results, experiment.measures)],
    ]
    if results.any_rescued:
        guarded = totals(results.with_descent_restart(), experiment.measures)
        sections.append([heading(f"Measured with {_RESTARTED} (our safeguard)"), *guarded])
    caveats = ((str(i), text) for i, text in enumerate(experiment.caveats, 1))
    sections += [
        _arithmetic(experiment.recomputed),
        [Table(("", "What cannot match, and why"), list(caveats), "rl")],
        _conclusion(found),
    ]
    blocks = [block for section in sections if section for block in (*section, Paragraph())]
    return in_format(blocks[:-1], form)


def _printed(row: Row, method: str, measures: Sequence[str]) -> str:
    cell = row.printed.get(method)
    if cell is None:
        return ""
    return "/".join(str(cell[measure]) for measure in measures) if cell else "failed"


def _measured(results: Results, method: str, measures: Sequence[str]) -> str:
    outcomes, solved = results.of(method), results.solved(method)
    if len(outcomes) == 1 and not solved:
        return str(outcomes[0].status)
    counts = "/".join(str(results.total(method, measure)) for measure in measures)
    return counts if solved == len(outcomes) else f"{counts} ({len(outcomes) - solved} failed)"


def _row_names(row: Row) -> list[str]:
    """Two lines, since one would not leave room for the counts in 80 columns."""
    size = f"n = {row.cases[0].n}" if len(row.cases) == 1 else f"{len(row.cases)} runs"
    return [row.problem, f"(row {row.number}, {size})"]


def _rows(found: Reproduction) -> list[Block]:
    measures, methods = found.experiment.measures, found.results.methods
    lines = []
    for row, results in found.rows():
        names = [*_row_names(row), *[""] * len(methods)]
        for name, method in zip(names, methods, strict=False):
            printed = _printed(row, method, measures)
            measured = _measured(results, method, measures)
            guarded = _measured(results.with_descent_restart(), method, measures)
            rescued = any(outcome.rescued for outcome in results.of(method))
            mark = "= " if printed == measured else ""
            lines.append((name, method, printed, mark + measured, guarded if rescued else ""))
    columns = ("problem", "method", "printed", "measured", "with restart")
    used = [i for i in range(len(columns)) if i < 2 or any(line[i] for line in lines)]
    legend = f"A cell gives {'/'.join(MEASURES[measure] for measure in measures)}."
    if any(len(row.cases) > 1 for row in found.experiment.rows):
        legend += " It is a sum over the row's runs, failed ones included."
    if any(line[3].startswith("=") for line in lines):
        legend += " A cell marked = equals the printed one."
    if found.results.any_rescued:
        legend += f" The last column has {_RESTARTED}, where a direction did not descend."
    table = Table(
        [columns[i] for i in used],
        [[line[i] for i in used] for line in lines],
        "llrrr"[: len(used)],
    )
    return [Paragraph(legend), Paragraph(), table]


def _arithmetic(checks: Sequence[Recomputed]) -> list[Block]:
    if not checks:
        return []
    slips = [
        (c.what, f"{c.printed}{c.unit}", f"{c.recomputed:.2f}%" if c.unit else str(c.recomputed))
        for c in checks
        if not c.agrees
    ]
    blocks: list[Block] = [
        heading("The paper's own arithmetic"),
        Paragraph(
            f"{len(checks) - len(slips)} of its {len(checks)} totals and percentages follow from "
            f"its printed rows.{' These differ:' if slips else ''}"
        ),
    ]
    return [*blocks, Table(("figure", "printed", "recomputed"), slips, "lrr")] if slips else blocks


def _conclusion(found: Reproduction) -> list[Block]:
    conclusion = found.conclusion()
    if conclusion is None:
        cause = "Interrupted" if found.results.interrupted else "A part of the table"
        done, rows = len(found.rows()), len(found.experiment.rows)
        return [Paragraph(f"{cause}: {done} of {rows} rows, so no conclusion is drawn.", "bold")]
    return [
        heading("Conclusion"),
        *_about_starts(found),
        Table(("claim", "printed", "measured"), conclusion.findings),
        Paragraph(),
        Paragraph(conclusion.text, "bold"),
    ]


def _about_starts(found: Reproduction) -> list[Block]:
    starts = len(found.all_starts.by_start())
    if starts == 1:
        return []
    text = (
        f"The table was run from {starts} starts: the paper's own, which the parts above show, and "
        f"others that move each xᵢ by up to {ROUNDING:g}·max(|xᵢ|, 1). A measured figure is the "
        "median, with the least and the greatest value in brackets. One more start falls outside "
        f"such an interval with a chance of up to 2 in {starts + 1}."
    )
    return [Paragraph(text), Paragraph()]


def _cells(found: Reproduction) -> Iterator[dict[str, Any]]:
    """One record for each row and method, with the same keys in all."""
    measures = found.experiment.measures
    for row, results in found.rows():
        for method in results.methods:
            cell = row.printed.get(method) or {}
            record: dict[str, Any] = {
                "row": row.number,
                "problem": row.problem,
                "n": row.cases[0].n if len(row.cases) == 1 else None,
                "runs": len(row.cases),
                "method": method,
                **{f"printed_{m}": int(cell[m]) if cell else None for m in measures},
            }
            for prefix, runs in (("", results), ("restart_", results.with_descent_restart())):
                record[f"{prefix}solved"] = runs.solved(method)
                record[f"{prefix}failures"] = " ".join(runs.failures(method))
                record |= {prefix + measure: runs.total(method, measure) for measure in measures}
            yield record


def _flat(found: Reproduction) -> Table:
    records = list(_cells(found))
    rows = [["" if value is None else str(value) for value in r.values()] for r in records]
    return Table(list(records[0]) if records else [], rows)


def _data(found: Reproduction) -> dict[str, Any]:
    experiment, conclusion = found.experiment, found.conclusion()
    return {
        "paper": experiment.paper.id,
        "citation": experiment.paper.citation,
        "setup": experiment.setup,
        "conclusion": conclusion and conclusion.text,
        "findings": [finding._asdict() for finding in conclusion.findings] if conclusion else [],
        "starts": len(found.all_starts.by_start()),
        "caveats": list(experiment.caveats),
        "recomputed": [
            {
                "what": check.what,
                "printed": float(check.printed),
                "recomputed": float(check.recomputed),
                "agrees": check.agrees,
            }
            for check in experiment.recomputed
        ],
        "rows": list(_cells(found)),
        **results_data(found.results, experiment.measures),
        "perturbed_runs": [
            run for run in results_data(found.all_starts, ())["runs"] if run["repeat"]
        ],
        "profiles": [profile_data(profile) for profile in experiment.profiles(found.results)],
    }
