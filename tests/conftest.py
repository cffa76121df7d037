"""Property tests are seeded and quick. `--hypothesis-profile long` runs many fresh examples."""

import os
import shlex
import shutil
import subprocess

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from cgtheory.cli import app

# Every health check is on, except the one that depends on the machine's speed.
_SHARED = {"deadline": None, "database": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("quick", max_examples=10, derandomize=True, **_SHARED)
settings.register_profile("long", max_examples=300, derandomize=False, **_SHARED)


def pytest_configure(config):
    if not config.getoption("hypothesis_profile"):
        settings.load_profile("quick")


@pytest.fixture(scope="session")
def cli():
    """Runs a command line, with or without its leading `cgtheory`, and checks the exit code."""

    def run(command, status=0, env=None):
        words = shlex.split(command.removeprefix("cgtheory "))
        environment = {"COLUMNS": "80", **(env or {})}
        result = CliRunner().invoke(app, words, env=environment, catch_exceptions=False)
        assert status is None or result.exit_code == status, f"{command}\n{result.output}"
        return result

    return run


def _program(*names):
    """The path of a program. Its absence skips a test, or under `.ci/run` fails it."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        (pytest.fail if os.environ.get("CGTHEORY_NO_SKIPS") else pytest.skip)(f"needs {names[0]}")
    return found


@pytest.fixture
def compile_latex(tmp_path):
    """Compiles a whole LaTeX document, in which no line may run off the page. Returns the PDF."""
    pdflatex = _program("pdflatex")

    def run(source):
        (tmp_path / "document.tex").write_text(source, encoding="utf-8")
        command = [pdflatex, "-halt-on-error", "-interaction=nonstopmode", "document.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
        log = done.stdout.decode(errors="replace")
        assert done.returncode == 0 and "Overfull \\hbox" not in log, log
        return tmp_path / "document.pdf"

    return run


@pytest.fixture(scope="module")
def chromium():
    """A headless browser that makes no connections of its own."""
    path = _program("chromium", "chromium-browser", "google-chrome")
    from playwright.sync_api import sync_playwright

    quiet = ["background-networking", "component-update", "sync", "quic", "gpu"]
    with sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{feature}" for feature in quiet)]
        browser = playwright.chromium.launch(executable_path=path, args=flags)
        yield browser
        browser.close()
