"""Flags that several commands share. Each command module defines one function, `command`."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    MARKDOWN = "markdown"
    LATEX = "latex"
    HTML = "html"


SUFFIXES = {
    ".json": Format.JSON,
    ".csv": Format.CSV,
    ".md": Format.MARKDOWN,
    ".tex": Format.LATEX,
    ".html": Format.HTML,
}


def option(flag: str, metavar: str, help: str, **more: Any) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, show_default=False, **more)


Method = Annotated[
    str | None, option("--method", "M", "A method (see `list methods`), FILE.toml or file.py:name.")
]
Beta = Annotated[str | None, option("--beta", "EXPR", 'A typed rule, as "(g@y)/(d_prev@y)".')]
Direction = Annotated[
    str | None, option("--direction", "EXPR", 'A typed direction, as "-g + (g@y)/(s@y)*s".')
]
Given = Annotated[
    list[str] | None,
    option("--given", "COND", 'A condition on parameters, as "sigma < 1/2"; repeatable.'),
]
LineSearch = Annotated[
    str | None,
    option("--line-search", "NAME", "See `list line-searches`; or a condition on the step."),
]
Sigma = Annotated[str | None, option("--sigma", "NUMBER", "The curvature constant.")]
Delta = Annotated[str | None, option("--delta", "NUMBER", "The decrease constant.")]
Restart = Annotated[
    list[str] | None,
    option(
        "--restart",
        "NAME",
        "none, powell, descent, periodic, drift, nonquadratic or a test.",
    ),
]
Set = Annotated[list[str] | None, option("--set", "NAME=VALUE", "Set a parameter; repeatable.")]
Problem = Annotated[
    str | None, option("--problem", "P", "A problem (see `list problems`), or file.py:name.")
]
N = Annotated[int | None, option("--n", "N", "The problem's number of variables.")]
Objective = Annotated[str | None, option("--f", "EXPR", 'A typed function, as "x^2 + 4y^2".')]
Start = Annotated[str | None, option("--x0", "X", 'The start, as "1,2".')]
Claim = Annotated[
    str | None, option("--claim", "INEQ", 'A claim\'s id, or an inequality, as "g@d < 0".')
]
Assuming = Annotated[str | None, option("--assuming", "COND", "The premise of a typed claim.")]
Jobs = Annotated[
    int | None, option("--jobs", "N", "Worker processes; by default, one a core.", min=1)
]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="Seeds the random search.")]
FormatOption = Annotated[Format, typer.Option("--format", help="The form of the result.")]
Output = Annotated[Path | None, option("--output", "FILE", "Write the result here, not to stdout.")]
