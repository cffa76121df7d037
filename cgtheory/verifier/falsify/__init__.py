"""The search for counterexamples. Nothing here is trusted: `replay` confirms what it finds.

`stress` draws examples with Hypothesis, `local_search` makes them tighter, `shrink` makes them
simpler, and `refuter` runs those stages. An example is a run on a drawn function (`ridge_runs`),
or one whose gradients are chosen first (`adversary`) and its function after (`interpolation`).
"""
