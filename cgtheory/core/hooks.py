"""Hooks watch a run. They cannot change it, but they can stop it."""

from __future__ import annotations

from collections.abc import Callable

from cgtheory.core.records import Iterate, Trial


class Hook:
    """Override what you need; raise `StopIteration` to end the run.

    A plain function also serves as a hook, and is called with each iterate.
    """

    def on_trial(self, k: int, trial: Trial) -> None:
        """Called for each step that the search from x_k tried, before `on_iterate`."""

    def on_iterate(self, iterate: Iterate) -> None:
        """Called once for each iterate, when its step is known."""


def notify(hook: Hook | Callable[[Iterate], object], iterate: Iterate) -> None:
    if not isinstance(hook, Hook):
        hook(iterate)
        return
    for trial in iterate.trials:
        hook.on_trial(iterate.k, trial)
    hook.on_iterate(iterate)
