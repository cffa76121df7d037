"""Hooks watch a run. They cannot change it, but they can stop it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from cgtheory.base.errors import InputError
from cgtheory.core.records import Iterate, Trial


class Hook:
    """Override what you need; raise `StopIteration` to end the run.

    A plain function also serves as a hook, and is called with each iterate.
    """

    def on_trial(self, k: int, trial: Trial) -> None:
        """Called for each step that the search from x_k tried, before `on_iterate`."""

    def on_iterate(self, iterate: Iterate) -> None:
        """Called once for each iterate, when its step is known."""


def notify_all(hooks: Iterable[Hook | Callable[[Iterate], object]], iterate: Iterate) -> bool:
    """Whether the run should go on. Every hook sees the iterate, even after one asks to stop."""
    go_on = True
    for hook in hooks:
        try:
            if isinstance(hook, Hook):
                for trial in iterate.trials:
                    hook.on_trial(iterate.k, trial)
                hook.on_iterate(iterate)
            else:
                hook(iterate)
        except StopIteration:
            go_on = False
    return go_on


def as_hooks(hooks: Any) -> tuple[Hook | Callable[[Iterate], object], ...]:
    """One hook or several, checked, as a tuple."""
    chosen = tuple(hooks) if isinstance(hooks, Iterable) else (hooks,)
    for hook in chosen:
        if isinstance(hook, type) or not (isinstance(hook, Hook) or callable(hook)):
            raise InputError(f"a hook must be a Hook instance or a function, not {hook!r}")
    return chosen
