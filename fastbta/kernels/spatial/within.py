"""Whether any point of a k-d tree lies within reach of a query. Exact: boxes only rule out."""

from fastbta.kernels.spatial.kdtree import LEAF, Tree
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

DEEPEST = 64


@lean_helper
def squared_to_box(bounds: Array, node: int, queries: Array, query: int) -> float:
    """Never above the squared distance to a point in the box, even after rounding."""
    total = 0.0
    for axis in range(queries.shape[1]):
        value = queries[query, axis]
        gap = max(bounds[node, 0, axis] - value, value - bounds[node, 1, axis], 0.0)
        total += gap * gap
    return total


@lean_helper
def _leaf_is_within(points: Array, leaf: int, queries: Array, query: int, limit: float) -> bool:
    for point in range(leaf * LEAF, min((leaf + 1) * LEAF, len(points))):
        total = 0.0
        for axis in range(queries.shape[1]):
            gap = queries[query, axis] - points[point, axis]
            total += gap * gap
        if total <= limit:
            return True
    return False


@lean_kernel
def any_within(tree: Tree, queries: Array, limits: Array, found: Array, stack: Array) -> None:
    """Set `found` where a point's squared distance is at most the query's limit.

    `stack` has `DEEPEST` entries. Nearer boxes come first, so that most hits cost O(log points).
    """
    first_leaf, last_hit = len(tree.bounds) // 2, 0
    for query in range(len(queries)):
        limit = limits[query]
        is_found = _leaf_is_within(tree.points, last_hit, queries, query, limit)
        stack[0], depth = 1, 1
        while depth and not is_found:
            depth -= 1
            node = stack[depth]
            if node >= first_leaf:
                is_found = _leaf_is_within(tree.points, node - first_leaf, queries, query, limit)
                last_hit = node - first_leaf if is_found else last_hit
                continue
            left = squared_to_box(tree.bounds, 2 * node, queries, query)
            right = squared_to_box(tree.bounds, 2 * node + 1, queries, query)
            stack[depth] = 2 * node + (left <= right)
            depth += max(left, right) <= limit
            stack[depth] = 2 * node + (left > right)
            depth += min(left, right) <= limit
        found[query] = is_found
