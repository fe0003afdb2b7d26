"""Questions about a CSR pattern, answered without copying it."""

import numpy as np

from fastbta.runtime.jit import Array, kernel


@kernel
def is_simple(offsets: Array, targets: Array) -> bool:
    """Whether every row rises strictly and skips the diagonal. O(links)."""
    for node in range(len(offsets) - 1):
        previous = -1
        for target in targets[offsets[node] : offsets[node + 1]]:
            if target <= previous or target == node:
                return False
            previous = target
    return True


@kernel
def is_symmetric(offsets: Array, targets: Array, unmatched: Array) -> bool:
    """Whether a simple pattern equals its transpose. O(links).

    `unmatched` starts as a copy of `offsets` and is used up.
    """
    for node in range(len(offsets) - 1):
        # Earlier nodes have claimed their mirror entries, so all that remain must point onwards.
        for target in targets[unmatched[node] : offsets[node + 1]]:
            mirror = unmatched[target]
            if target < node or mirror == offsets[np.int64(target) + 1] or targets[mirror] != node:
                return False
            unmatched[target] = mirror + 1
    return True
