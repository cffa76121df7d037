"""A comparison as numbered tables with captions, for \\input in a paper."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count

import attrs

from cgtheory.core.registry import is_method_file
from cgtheory.core.solver import Solver
from cgtheory.experiments import Results
from cgtheory.maths.formula.letters import GREEK
from cgtheory.maths.formula.nodes import Expr
from cgtheory.maths.formula.show import plain, show
from cgtheory.render.document.blocks import Table
from cgtheory.render.document.text import escape_latex
from cgtheory.render.experiments import comparison_tables as tables
from cgtheory.render.experiments.comparison_tables import Cell
from cgtheory.render.experiments.totals import failures

# In points, for \footnotesize in an article at 10 to 12 pt, scaled to a line of 345 points.
_LINE, _DIGIT, _CAPITAL, _GAP = 345, 4.9, 7.5, 6
_LONGEST_METHOD, _LONGEST_PROBLEM = 72, 135  # A longer name is replaced by a key, M1 or P1.
_ROWS = 32  # A float cannot break across pages.
_DEFINED = 8  # More methods than this are defined apart from the totals.
_HELD = 12  # LaTeX can hold only so many floats back.
_HEADS = ("NI", "NF", "NG")
_TITLES = {"iterations": "NI", "evaluations of f": "NF", "evaluations of g": "NG"}
_LEGEND = "NI counts iterations, NF evaluations of f, and NG evaluations of g."
_MATH = {
    "‖g‖∞": r"\|g\|_\infty",
    "·max(|xᵢ|, 1)": r"{}\cdot\max(|x_i|, 1)",
    "xᵢ": "x_i",
    "−g": "-g",
}
_CAUSES = {
    "not-descent": "at an uphill direction",
    "max-iterations": "at the iteration limit",
    "rounding": "where rounding hid any decrease",
    "not-finite": "by overflow",
}


def to_floats(
    results: Results, solvers: Mapping[str, Solver], rule: str, *, summary: bool = False
) -> str:
    """The counts on each problem, unless `summary`, and the totals. Only amsmath is needed."""
    names = _keys(results.methods, "M", _LONGEST_METHOD)
    methods = [
        f"{escape_latex(names[label])}: {_words(_with_long_name(label, names[label], solver))}."
        for label, solver in solvers.items()
    ]
    results = tables.renamed(results, list(names.values()))
    for place, method in enumerate(results.methods):
        if causes := dict(failures(results)).get(method):
            methods[place] += f" Failures: {escape_latex(_in_words(causes))}."
    floats = []
    if len(methods) > _DEFINED:
        for first in range(0, len(methods), _DEFINED):
            floats.append(
                _float("Methods", [], methods[first : first + _DEFINED], continued=first > 0)
            )
        methods = []
    floats += [] if summary else _counts(results)
    for place, (title, note, table) in enumerate(tables.summaries(results)):
        notes = [_typeset(f"{note} {_LEGEND}"), *([] if place else [_typeset(rule), *methods])]
        floats.append(_float(title, _plain_table(table), notes))
    if results.interrupted:
        floats.append(r"\textbf{Interrupted: these are the finished problems.}")
    breaks = ("\\clearpage\n" * (place % _HELD == _HELD - 1) for place in count())
    return "\n".join(f"{text}\n{after}" for text, after in zip(floats, breaks, strict=False))


def _typeset(sentences: str) -> str:
    """Our own sentences, with their formulas in math mode."""
    text = escape_latex(sentences)
    for words, math in _MATH.items():
        text = text.replace(escape_latex(words), f"${math}$")
    text = re.sub(r"(?<=evaluations of )([fg])\b", r"$\1$", text)
    return _with_powers(text).replace("$$", "${}$")


def _with_powers(text: str) -> str:
    """1e-06 as a power of ten."""
    text = re.sub(r"(?<= )([\d.]+)e-0*(\d+)", r"$\1\\times10^{-\2}$", text)
    return text.replace(r"$1\times", "$")


def _in_words(causes: str) -> str:
    return re.sub("|".join(_CAUSES), lambda cause: _CAUSES[cause[0]], causes)


def _width(text: str) -> float:
    return sum(_CAPITAL if c.isupper() or c in "mw%+=@<>^" or c > "~" else _DIGIT for c in text)


def _keys(names: Iterable[str], letter: str, longest: float) -> dict[str, str]:
    unique = list(dict.fromkeys(names))
    keys = (key for number in count(1) if (key := f"{letter}{number}") not in unique)
    return {name: name if _width(name) <= longest else next(keys) for name in unique}


def _with_long_name(label: str, key: str, solver: Solver) -> list[str | Expr]:
    is_label = label not in (key, solver.name, getattr(solver.direction, "text", None))
    if is_method_file(solver.name):  # Its formula says more to a reader than its path.
        solver = attrs.evolve(solver, name=key)
    return [*[f"{label}, "] * is_label, *tables.described(key, solver)]


def _words(words: Iterable[str | Expr]) -> str:
    def greek(text: str) -> str:
        return re.sub(r"\b\w+(?= = )", lambda name: GREEK.get(name[0], name[0]), text)

    return "".join(
        _breakable(greek(w)) if isinstance(w, str) else f"${show(w, 'latex')}$" for w in words
    )


def _breakable(text: str) -> str:
    """A path or a typed function may be long, and have no space to break at."""
    pieces = re.split(r"(?<=[-+*/,])(?<!\de-)(?=\S)", text)
    return _with_powers(r"\allowbreak{}".join(map(escape_latex, pieces)))


def _counts(results: Results) -> Iterator[str]:
    problems = results.by_problem()
    names = _keys((case.name for case in problems), "P", _LONGEST_PROBLEM)
    cells = {case: [Cell.of(runs, m) for m in results.methods] for case, runs in problems.items()}
    widths = list(map(_method_width, results.methods, zip(*cells.values(), strict=True)))
    room = _LINE - max(map(_width, ["Problem", *names.values()])) - 2 * _GAP
    room -= max(_width(str(case.n)) for case in problems)
    legend = f"{_LEGEND} The least count is in bold, and F marks a failure."
    if len(problems) < len(results):
        legend += (
            " A count is the median over the starts from which the method succeeds. A raised "
            "number says from how many it fails, and such counts are never in bold."
        )
    cases, continued = list(problems), False
    for part in tables.side_by_side(widths, room):
        methods = results.methods[part]
        heads = [rf"\multicolumn{{3}}{{c}}{{{escape_latex(method)}}}" for method in methods]
        head = [_line(["", "", *heads]), _line(["Problem", "$n$", *_HEADS * len(methods)])]
        for first in range(0, len(cases), _ROWS):
            page = cases[first : first + _ROWS]
            rows = [
                _line([escape_latex(names[c.name]), str(c.n), *_row(cells[c])[part]]) for c in page
            ]
            keyed = dict.fromkeys(c.name for c in page if names[c.name] != c.name)
            notes = [_typeset(legend), *(_breakable(f"{names[k]}: {k}.") for k in keyed)]
            body = _tabular("lr" + r"@{\quad}rrr" * len(methods), head, rows)
            yield _float("Iterations and evaluations", body, notes, continued=continued)
            continued = True


def _method_width(method: str, column: Sequence[Cell]) -> float:
    longest = (
        max(len(str(cell.counts[i])) if cell.counts else 1 for cell in column) for i in range(3)
    )
    raised = max(len(f"({cell.failed})") if cell.failed and cell.counts else 0 for cell in column)
    counts = sum(max(digits * _DIGIT, 2 * _CAPITAL) + _GAP for digits in longest) + raised * _DIGIT
    return max(counts, _width(method) + _GAP) + _GAP


def _row(cells: Sequence[Cell]) -> list[str]:
    """Each method's three columns. Bold is judged among all methods, in whichever table."""
    least = [min(c) for c in zip(*(cell.counts for cell in cells if not cell.failed), strict=True)]

    def columns(cell: Cell) -> str:
        if not cell.counts:
            return "F & F & F"
        if cell.failed:
            return " & ".join(map(str, cell.counts)) + rf"\textsuperscript{{({cell.failed})}}"
        pairs = zip(cell.counts, least, strict=True)
        return " & ".join(rf"\textbf{{{n}}}" if n == best else str(n) for n, best in pairs)

    return list(map(columns, cells))


def _plain_table(table: Table) -> list[str]:
    titles = [
        _TITLES.get(title, title[0].upper() + title[1:]) for title in map(plain, table.columns)
    ]
    texts = [titles, *([*map(plain, row)] for row in table.rows)]
    head, *rows = (_line(map(_with_dashes, row)) for row in texts)
    needed = sum(max(map(_width, column)) + _GAP for column in zip(*texts, strict=True))
    return [*[r"\scriptsize"] * (needed > _LINE), *_tabular(table.alignment(), [head], rows)]


def _with_dashes(text: str) -> str:
    return "--".join(map(escape_latex, text.split("–")))


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \tabularnewline"


def _tabular(spec: str, head: Sequence[str], rows: Sequence[str]) -> list[str]:
    rule = r"\hline"
    return [rf"\begin{{tabular}}{{{spec}}}", rule, *head, rule, *rows, rule, r"\end{tabular}"]


def _float(
    title: str, body: Sequence[str], notes: Iterable[str], *, continued: bool = False
) -> str:
    caption = rf"\caption{{{escape_latex(title)}}}"
    if continued:
        caption = rf"\addtocounter{{table}}{{-1}}\caption[]{{{escape_latex(title)} (continued)}}"
    return "\n".join(
        [
            r"\begin{table}[htbp]",
            r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
            caption + r"\smallskip",
            *body,
            r"\par\smallskip\raggedright",
            *(rf"{note}\par" for note in notes),
            r"\end{table}",
        ]
    )
