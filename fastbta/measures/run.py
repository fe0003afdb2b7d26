"""`node_features`: step 1, for one network or for a batch."""

from concurrent.futures import Executor
from typing import Any

from numpy.typing import ArrayLike

from fastbta.errors import InputError
from fastbta.io import as_graph
from fastbta.io.collection.batch import GraphBatch
from fastbta.io.files.source import PathLike
from fastbta.measures.batch import batch_features
from fastbta.measures.features import Features, measure_nodes
from fastbta.measures.naming import chosen_nodes
from fastbta.measures.selection import DEFAULT_MEASURES, MeasureOptions, Measures, select
from fastbta.options import takes
from fastbta.runtime.threads import thread_count, using_threads


@takes(MeasureOptions)
def node_features(
    graph: Any,
    *,
    measures: Measures = DEFAULT_MEASURES,
    nodes: ArrayLike | None = None,
    threads: int | None = None,
    executor: Executor | Any = None,
    label: Any = None,
    cache: PathLike | None = None,
    **options: Any,
) -> Features:
    """Measure the wiring around each node of a network.

    The six standard measures are the mean degree of a node's neighbours (``r``), the spread of
    those degrees (``cv``), the clustering coefficient (``cc``), how far the links of the neighbours
    stay among them (``loc``), the clustering of the nodes two steps away (``cc2``), and the degree
    as a share of all links (``K``). Only what is asked for is computed.

    Parameters
    ----------
    graph : Graph, GraphBatch or anything that `as_graph` takes
        The network. In a batch, each node is measured within its own network, and has a row in the
        batch's order. It takes no `label` and no `cache`.
    measures : str, callable, mapping or a list of those, default the six
        Each is the name of a built-in measure, a function that takes the Graph and returns a value
        for every node, or a mapping from a name to such values or such a function.
    nodes : array_like, optional
        The positions of the nodes to measure, or a flag for every node. By default, all.
    threads : int, optional
        How many threads to use. By default there is one for each core. The result is the same for
        any number.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Workers to share the work among. Each takes a range of nodes.
    label : hashable or list, optional
        The label of the node to measure, or a list of labels, in place of `nodes`.
    cache : str or path-like, optional
        An .npz file that keeps the built-in measures. What it holds for this very network is not
        measured again, and a long run that was interrupted resumes from it.
    **options

    Returns
    -------
    Features
        A row for each node and a column for each measure.

    Examples
    --------
    >>> from fastbta import Graph
    >>> node_features(Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3)]))["cc"].round(2)
    array([1.  , 1.  , 0.33, 0.  ])
    """
    selection = select(measures)
    measuring, n_threads = MeasureOptions.among(options), thread_count(threads)
    if isinstance(graph, GraphBatch):
        if label is not None or cache is not None:
            raise InputError("label and cache are for one network; pass a member of the batch")
        return batch_features(graph, nodes, selection, measuring, n_threads, executor)
    with using_threads(threads):
        graph = as_graph(graph)
    sources = chosen_nodes(graph, nodes, label)
    return measure_nodes(graph, sources, selection, measuring, n_threads, executor, cache)
