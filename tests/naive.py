"""The method written out as plainly as possible. It shares nothing with the library."""

from statistics import fmean, pstdev

import numpy as np


def ratio(numerator, denominator):
    return numerator / denominator if denominator else 0.0


def measures(n_nodes, pairs, directed):
    """The (n_nodes, 6) table of r, cv, cc, loc, cc2 and K."""
    links = {(a, b) if directed else (min(a, b), max(a, b)) for a, b in pairs if a != b}
    around = [set() for _ in range(n_nodes)]
    degree = [0] * n_nodes
    for a, b in links:
        around[a].add(b)
        around[b].add(a)
        degree[a] += 1
        degree[b] += 1

    def density(nodes):
        possible = len(nodes) * (len(nodes) - 1) / (1 if directed else 2)
        return ratio(sum(a in nodes and b in nodes for a, b in links), possible)

    rows = []
    for node in range(n_nodes):
        closed = around[node] | {node}
        ring = set().union(*(around[other] for other in around[node])) - closed
        degrees = [degree[other] for other in around[node]] or [0]
        inside = sum(a in closed and b in closed for a, b in links)
        touching = sum(a in closed or b in closed for a, b in links)
        rows.append(
            [
                fmean(degrees),
                ratio(pstdev(degrees), fmean(degrees)),
                density(around[node]),
                ratio(inside, touching),
                density(ring),
                ratio(degree[node], len(links)),
            ]
        )
    return np.array(rows)
