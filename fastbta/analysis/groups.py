"""Step 5: motif groups among the singular nodes."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis.options import Options
from fastbta.grouping.kmeans import kmeans
from fastbta.grouping.overlap import overlap_components


def group_singular(z: NDArray[np.float64], options: Options, threads: int) -> NDArray[np.int64]:
    """The group of each row of `z`, which holds the singular nodes, rarest first."""
    if z.size == 0:
        return np.zeros(len(z), np.int64)
    clusters = kmeans(z, options.k, options.seed) if options.k else overlap_components(z, threads)
    if options.grouping == "kmeans" and not options.k:
        clusters = kmeans(z, int(clusters.max()) + 1, options.seed)
    return _numbered_by_size(clusters)


def _numbered_by_size(clusters: NDArray[np.int64]) -> NDArray[np.int64]:
    """Largest first; among equals, the one that holds the rarest node."""
    # A Counter lists equal counts in the order of their first appearance.
    members = clusters.tolist()
    number = {cluster: rank for rank, (cluster, _) in enumerate(Counter(members).most_common())}
    return np.array([number[cluster] for cluster in members], dtype=np.int64)
