"""Examples from courses, typed as they are printed."""

import io

import pytest
from rich.console import Console

from cgtheory.cli.trace_keys import _pages
from cgtheory.render.document.blocks import Paragraph


def test_an_exact_step_on_a_quartic_is_worked_as_a_root(cli):
    f = "(x1-4)^4+(x2-3)^2+4(x3+5)^4"
    command = f"trace --method sd --f {f} --x0 [4,2,-1]^T --line-search exact --max-iter 1"
    shown = cli(f"{command} --explain", None).stdout
    assert "φ′(α) =" in shown and "0.003967" in shown


def test_a_maximum_is_approached(cli):
    f = "Maximize 6x1 + 2x1 x2 - 2x2 - 2x1^2 - x2^2"
    shown = cli(f'trace --method sd --f "{f}" --x0 0,0 --line-search exact --exact --max-iter 2')
    assert "(6/5, -2/5)" in shown.stdout and "(8/5, 4/5)" in shown.stdout


@pytest.mark.parametrize(("step", "is_right"), [("0.1818", True), ("0.1819", False)])
def test_an_exact_step_may_be_rounded(cli, step, is_right):  # It is 2/11.
    command = f"trace --method fr --f x^2/2+5y^2 --x0 10,1 --line-search exact --steps {step}"
    assert ("conditions fail" not in cli(command, None).stdout) == is_right


def test_a_short_start_is_shown_whole(cli):
    assert "(3, -1, 0, 1)" in cli("trace --method fr --f x1^2+x4^4 --x0 3,-1,0,1").stdout


def test_a_handout_in_three_variables_needs_no_editing(cli, compile_latex, tmp_path):
    problem = "--f x1^2+5x2^2+25x3^2+x1+x2-x3 --x0 1,1,1 --line-search exact --exact"
    cli(f"trace --method fr {problem} --explain --output {tmp_path / 'handout.tex'}")
    source = (tmp_path / "handout.tex").read_text("utf-8")
    assert "classical/" not in source and "--e" not in source and "matrix}" in source
    compile_latex(source)


def test_a_long_step_is_cut_into_pages_that_fit():
    screen = Console(file=io.StringIO(), force_terminal=True, width=80, height=24)
    pages = _pages([Paragraph(f"line {i}") for i in range(60)], screen)
    lengths = [len(page.splitlines()) for page in pages]
    assert sum(lengths) == 60 and max(lengths) <= 22
