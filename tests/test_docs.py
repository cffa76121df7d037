"""The README and the manual: their commands and code run, and show what they say."""

import re
from pathlib import Path

import pytest

import cgtheory as cg

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(console|python|toml|csv)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# A report's counts, nearest values and counterexamples depend on what Hypothesis drew.
DRAWN = re.compile(r"(?m)^( +(?:proved|refuted|held|inconclusive) +\S+) .*")
DRAWN_RUN = re.compile(r"(?s)( arithmetic\n)  f = .*?  So [^\n]*")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def squeezed(text):
    return " ".join(DRAWN_RUN.sub(r"\1", DRAWN.sub(r"\1", text)).split())


def check_session(cli, session):
    for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", session, re.MULTILINE):
        result = cli(command, status=None)
        # A trace may end in the very breakdown that it is there to show, and a claim be refuted.
        may_fail = (
            command.split()[1] in ("trace", "mark")
            or "Counterexample" in shown
            or "--save" in command
        )
        assert result.exit_code in ((0, 1) if may_fail else (0,)), result.output
        rest = squeezed(result.stdout)
        for part in map(squeezed, re.split(r"(?m)^…$", shown)):
            assert part in rest, f"{command}\n{result.stdout}"
            rest = rest.partition(part)[2] if part else rest


@each_page
def test_commands_and_code(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for kind, text in BLOCK.findall(page.read_text("utf-8")):
        if kind == "console":
            check_session(cli, text)
        elif kind in ("toml", "csv"):  # Its first line is a comment that names the file.
            Path(text.split()[1]).write_text(text, "utf-8")
        else:
            exec(compile(text, page.name, "exec"), names)


@each_page
def test_links(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_the_reference_lists_every_public_name():
    text = (ROOT / "docs" / "reference.md").read_text("utf-8")
    modules = [cg, cg.directions, cg.experiments, cg.linesearch, cg.problems, cg.strategies]
    names = [name for module in modules for name in module.__all__]
    assert [name for name in names if not re.search(rf"`{name}\b", text)] == []


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r".*\.venv/bin/pytest.*", (ROOT / "README.md").read_text("utf-8"))
    assert command in (ROOT / ".ci" / "run").read_text("utf-8")
