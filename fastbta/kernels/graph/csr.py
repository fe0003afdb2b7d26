"""Questions about a CSR pattern, answered without copying it."""

import numpy as np

from fastbta.runtime.jit import Array, kernel


@kernel
def is_simple(indptr: Array, indices: Array) -> bool:
    """Whether every row rises strictly and skips the diagonal. O(links)."""
    for node in range(len(indptr) - 1):
        previous = -1
        for target in indices[indptr[node] : indptr[node + 1]]:
            if target <= previous or target == node:
                return False
            previous = target
    return True


@kernel
def is_symmetric(indptr: Array, indices: Array, unmatched: Array) -> bool:
    """Whether a simple pattern equals its transpose. O(links).

    `unmatched` starts as a copy of `indptr` and is used up.
    """
    for node in range(len(indptr) - 1):
        # Earlier nodes have claimed their mirror entries, so all that remain must point onwards.
        for target in indices[unmatched[node] : indptr[node + 1]]:
            mirror = unmatched[target]
            if target < node or mirror == indptr[np.int64(target) + 1] or indices[mirror] != node:
                return False
            unmatched[target] = mirror + 1
    return True
