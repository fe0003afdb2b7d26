"""A score for odd wiring at any degree. It is not the paper's: see docs/odd-nodes.md."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis.projection import project
from fastbta.graph import Graph
from fastbta.graph.cleaning import as_matrix
from fastbta.inference.reuse import measured
from fastbta.io import as_graph
from fastbta.kernels.spatial.remoteness import mean_nearest_distances, new_scratch
from fastbta.measures import Features
from fastbta.measures.adjacency import adjacency_of
from fastbta.models.generators import seeded
from fastbta.runtime import costs
from fastbta.runtime.threads import Workload, run_chunks, thread_count

if TYPE_CHECKING:
    import pandas as pd

MEASURES = ("r", "cv", "cc", "loc", "K")  # cc2 would take most of the time, and finds no more
LOG_OFFSET = 0.1  # of a column's mean
MOST_REFERENCES = 256  # of which the 13 nearest count, or 5%
NULL_SINGULAR_VALUE = 1e-10  # relative to the largest

Values = NDArray[np.float64]


class Anomalies(NamedTuple):
    """Each node's score, and the figures that make it understandable.

    A node's egonet is the node with its neighbours. `expected_links` is what is usual in the egonet
    of a node with as many neighbours.
    """

    graph: Graph
    scores: Values
    neighbours: NDArray[np.int64]
    egonet_links: NDArray[np.int64]
    expected_links: Values

    def oddest(self, most: int, among: NDArray[np.uint32]) -> NDArray[np.uint32]:
        """The nodes with the highest scores, highest first, without those that score 0."""
        nodes = among[np.argsort(-self.scores[among], kind="stable")[:most]]
        return nodes[self.scores[nodes] > 0]

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(
            {
                "node": self.graph.labels.tolist(),
                "anomaly_score": self.scores,
                "neighbours": self.neighbours,
                "egonet_links": self.egonet_links,
                "expected_links": self.expected_links,
            }
        )


def anomaly_scores(
    graph: Any, *, seed: int = 0, threads: int | None = None, executor: Executor | Any = None
) -> NDArray[np.float64]:
    """Score how oddly each node is wired, whatever its degree.

    On real networks `analyze` mostly finds the hubs. This score, which is not from the paper, is
    high where few nodes have similar measures, and where a node's neighbours have far more or far
    fewer links among them than its degree and its surroundings predict. Direction and weights are
    ignored.

    Parameters
    ----------
    graph : Graph or anything that `as_graph` takes
        The network.
    seed : int, default 0
        The seed that picks the 256 nodes with which all are compared, if there are more.
    threads : int, optional
        How many threads to use. By default there is one for each core. The result is the same for
        any number.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Workers to share the work among. They compute the measures.

    Returns
    -------
    ndarray of shape (nodes,)
        High is odd. The scores rank the nodes of one network, and have no threshold. A node scores
        0 if it is isolated, or if many others have exactly its measures.

    Examples
    --------
    A node with random links, in a ring where all others link to their surroundings:

    >>> import fastbta
    >>> links = fastbta.models.ring(100, 8).edges().tolist()
    >>> links += [(100, node) for node in (3, 14, 27, 41, 58, 66, 79, 92)]
    >>> int(anomaly_scores(Graph.from_edges(links)).argmax())
    100
    """
    graph = as_graph(graph)
    return find_anomalies(graph, None, seed=seed, threads=threads, executor=executor).scores


def find_anomalies(
    graph: Graph, known: Features | None, *, seed: int, threads: int | None, executor: Any
) -> Anomalies:
    """Find the scores and the figures behind them, without measuring again what is `known`."""
    random, links = seeded(seed), _undirected(graph)
    values = measured(links, MEASURES, known, threads, executor)
    degrees = np.diff(links.indptr)
    clustering = values[:, MEASURES.index("cc")]
    triangles = np.rint(clustering * (degrees * (degrees - 1) // 2)).astype(np.int64)
    cohesion = _cohesion(links, triangles)
    logs = _relative_logs(np.column_stack([values, cohesion]))

    # Cohesion allows for a node's surroundings, but alone it would let a clique excuse its members.
    egonet_links = degrees + triangles
    expected_links = _expected(egonet_links, degrees)
    expected_triangles = _expected(triangles + 1, degrees, logs[:, -1])
    oddness = 1 + _deviation(egonet_links, expected_links)
    oddness *= 1 + _deviation(triangles + 1, expected_triangles)
    scores = _remoteness(logs, random, thread_count(threads)) * np.log1p(degrees) * np.sqrt(oddness)
    return Anomalies(graph, scores, degrees, egonet_links, expected_links)


def _undirected(graph: Graph) -> Graph:
    if not graph.directed:
        return graph
    indptr, indices = adjacency_of(graph).neighbours
    return Graph.from_csr(indptr, indices.view(np.int32), directed=False)


def _cohesion(graph: Graph, triangles: NDArray[np.int64]) -> Values:
    """The mean, over each node's neighbours, of their triangles per link."""
    degrees = np.maximum(np.diff(graph.indptr), 1)
    return as_matrix(graph, np.ones(len(graph.indices))) @ (triangles / degrees) / degrees


def _relative_logs(columns: Values) -> Values:
    """Logarithms keep the hubs from outweighing all else. `columns` is overwritten."""
    means = columns.mean(axis=0)
    columns /= np.where(means > 0, means, 1)
    columns += LOG_OFFSET
    return np.log(columns, out=columns)


def _remoteness(rows: Values, random: np.random.Generator, threads: int) -> Values:
    """Each row's mean Mahalanobis distance to its nearest among a sample of the rows."""
    n_rows, n_columns = rows.shape
    projection = project(rows, n_columns)
    points = (projection.scores / projection.axis_deviations).astype(np.float32, order="C")
    references = points[random.choice(n_rows, min(n_rows, MOST_REFERENCES), replace=False)]
    means, nanoseconds = np.empty(n_rows), costs.REMOTENESS_PER_REFERENCE_NS * len(references)
    run_chunks(
        mean_nearest_distances,
        (points, references, means),
        Workload("Scoring anomalies", n_rows, nanoseconds * n_rows),
        threads,
        lambda: new_scratch(n_columns),
    )
    return means


def _expected(counts: NDArray[np.int64], degrees: NDArray[np.int64], *further: Values) -> Values:
    """Fit the log of `counts` by a parabola in the log of the degree, plus `further` predictors.

    The hubs would all depart from a straight line, or from a fit that the many small nodes set.
    So each node is weighted by its degree.
    """
    log_degrees = np.log1p(degrees)
    predictors = np.stack([np.ones(len(degrees)), log_degrees, log_degrees**2, *further])
    weighted = predictors * degrees
    # Unlike BLAS, einsum adds in one order however many threads the machine has.
    products = np.einsum("in,jn->ij", weighted, predictors)
    moments = np.einsum("in,n->i", weighted, np.log(np.maximum(counts, 1)))
    coefficients = np.linalg.lstsq(products, moments, rcond=NULL_SINGULAR_VALUE)[0]
    return np.exp(np.einsum("i,in->n", coefficients, predictors)) * (degrees > 0)


def _deviation(found: NDArray[np.int64], expected: Values) -> Values:
    """OddBall's distance from a fitted count (Akoglu, McGlohon and Faloutsos, 2010)."""
    larger, smaller = np.maximum(found, expected), np.minimum(found, expected)
    return larger / np.where(smaller > 0, smaller, 1) * np.log1p(larger - smaller)
