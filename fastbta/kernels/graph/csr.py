"""Questions about a CSR pattern, answered without copying it."""

import numpy as np

from fastbta.runtime.jit import Array, kernel, lean_kernel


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


@lean_kernel
def shift_parts(sizes: Array, indptr: Array, indices: Array) -> None:
    """Turn the concatenated CSR arrays of graphs with `sizes` nodes into those of one. O(links).

    The offsets end up at the start of `indptr`, because each later graph's leading 0 is dropped.
    """
    first = 0
    for part in range(len(sizes)):
        before = indptr[first]
        for node in range(first + 1, first + sizes[part] + 1):
            indptr[node] = before + indptr[node + part]
        own = indices[before : indptr[first + sizes[part]]]
        for entry in range(len(own)):
            own[entry] += first
        first += sizes[part]
