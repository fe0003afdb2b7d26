"""NetSimile (Berlingerio, Koutra, Eliassi-Rad and Faloutsos, 2012), written twice as a peer.

Seven features of each node, each summed up by five statistics. One version takes each node's ego
network from NetworkX, as the method is described; the other is whole-matrix NumPy, and far faster.
"""

import networkx as nx
import numpy as np


def with_networkx(graph):
    degree, clustering = dict(graph.degree), nx.clustering(graph)
    rows = []
    for node in graph:
        around, ego = graph[node], nx.ego_graph(graph, node)
        inside = ego.number_of_edges()
        beyond = set().union(*(graph[member] for member in ego)).difference(ego)
        rows.append(
            [
                degree[node],
                clustering[node],
                sum(degree[other] for other in around) / max(len(around), 1),
                sum(clustering[other] for other in around) / max(len(around), 1),
                inside,
                sum(degree[member] for member in ego) - 2 * inside,
                len(beyond),
            ]
        )
    return signature(np.array(rows, dtype=float))


def with_numpy(matrix):
    """From a dense 0/1 matrix, so for small networks only."""
    degree, walks = matrix.sum(axis=1), matrix @ matrix
    triangles = (walks * matrix).sum(axis=1) / 2
    clustering = 2 * triangles / np.maximum(degree * (degree - 1), 1)
    around, inside = matrix @ degree, degree + triangles
    columns = [
        degree,
        clustering,
        around / np.maximum(degree, 1),
        matrix @ clustering / np.maximum(degree, 1),
        inside,
        around + degree - 2 * inside,
        ((walks > 0) & (matrix == 0)).sum(axis=1) - (degree > 0),
    ]
    return signature(np.column_stack(columns))


def signature(features):
    """Each column's median, mean, standard deviation, skewness and kurtosis."""
    means, deviations = features.mean(axis=0), features.std(axis=0)
    z = (features - means) / np.where(deviations > 1e-9, deviations, np.inf)
    shape = (z**3).mean(axis=0), (z**4).mean(axis=0)
    return np.concatenate([np.median(features, axis=0), means, deviations, *shape])
