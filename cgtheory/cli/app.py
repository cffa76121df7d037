"""Assembles the commands, and turns errors into messages and exit codes.

Command modules import the library inside their functions, so that --help answers at once.
"""

from __future__ import annotations

import copy
import errno
import functools
import gc
import importlib
import os
import sys
from collections.abc import Callable
from pathlib import PurePath
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from cgtheory.base.errors import InputError, SoundnessError
from cgtheory.cli.options import SUFFIXES

_COMMANDS = (
    *("verify", "sharpen", "replay", "trace", "exercise", "mark"),
    *("compare", "reproduce", "list", "explain"),
)
_SUBJECTS = ("--method", "--beta", "--claim", "--assuming", "--problem", "--f")

app = typer.Typer(
    help="Teach and verify nonlinear conjugate gradient methods.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"cgtheory {version('cgtheory')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None: ...


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = [part for word in args for part in _split(word)]
        for flag in (flag for p in self.params if not p.multiple for flag in p.opts):
            # Otherwise the last would win unseen, and a verdict would answer another question.
            if flag in _SUBJECTS and words.count(flag) > 1:
                ctx.fail(f"{flag} can be given only once here.")
            if words.count(flag) > 1:
                typer.echo(
                    f"Warning: {flag} is given more than once. The last one counts.", err=True
                )
        if "--output" in words[:-1] and "--format" not in words:
            suffix = PurePath(words[words.index("--output") + 1]).suffix.lower()
            args = [*args, "--format", SUFFIXES[suffix]] if suffix in SUFFIXES else args
        return super().parse_args(ctx, args)


def _split(word: str) -> list[str]:
    return word.split("=", 1) if word.startswith("--") else [word]


def _reporting_errors(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**options: Any) -> None:
        try:
            command(**options)
        except (InputError, SoundnessError) as error:
            from cgtheory.render.document.output import warn

            internal = isinstance(error, SoundnessError)
            warn(f"{'INTERNAL ERROR' if internal else 'Error'}: {error}")
            raise typer.Exit(3 if internal else 2) from None

    return run


for _name in _COMMANDS:
    _module = importlib.import_module(f"cgtheory.cli.{_name}")
    app.command(_name, cls=_Command)(_reporting_errors(_module.command))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Collecting garbage during the imports and at exit is a quarter of a short command's time.
    # The verifier's garbage holds no long vectors, so it can wait longest.
    gc.set_threshold(300_000 if sys.argv[1:2] == ["verify"] else 50_000)
    try:
        _run_and_flush()
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EPIPE):
            raise
        # Python would try the rest of the buffer again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno != errno.EPIPE:
            typer.echo(f"Error: cannot write the output: {error.strerror}", err=True)
        sys.exit(2)
    finally:
        gc.freeze()


def _run_and_flush() -> None:
    # Typer inspects every flag of every command that it is given, so give it only the one in use.
    lean = copy.copy(app)
    named = [each for each in app.registered_commands if each.name in sys.argv[1:2]]
    lean.registered_commands = named or app.registered_commands
    try:
        lean(prog_name="cgtheory")
    finally:
        if sys.stdout:
            sys.stdout.flush()
