"""A hint to the memory allocator, which makes long vectors cheaper. No result depends on it."""

from __future__ import annotations

import numpy as np

_LARGEST = 4_000_000  # Doubles: glibc ignores a block above 32 MiB.


def expect_vectors(n: int) -> None:
    """Let the allocator keep a run's freed vectors of length n for reuse.

    glibc keeps free memory only up to twice the largest block freed so far (see mallopt(3)).
    Left alone, it would return vectors to the system at each step, and fault them in at the next.
    """
    np.empty(min(4 * n, _LARGEST))
