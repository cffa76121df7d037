"""Property tests are seeded and quick. `--hypothesis-profile long` runs many fresh examples."""

import shlex

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from cgtheory.cli import app

_SHARED = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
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
