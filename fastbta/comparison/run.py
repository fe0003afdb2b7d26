"""`compare`: steps 1-5 for each network, then steps 6-8 for all of them."""

from concurrent.futures import Executor
from typing import Any

from fastbta.analysis import Options
from fastbta.comparison.assembly import comparison_of, urgent_warnings
from fastbta.comparison.gathering import abridged
from fastbta.comparison.jobs import opened
from fastbta.comparison.network import pipeline_of
from fastbta.comparison.pool import Pooling
from fastbta.comparison.result import Comparison
from fastbta.comparison.tasks import analyze_networks
from fastbta.io.collection.windows import Windows
from fastbta.io.options import ReadOptions
from fastbta.measures import Measures
from fastbta.measures.selection import MeasureOptions
from fastbta.notices import Notice, redirected, warn
from fastbta.options import takes, unexpected_keyword
from fastbta.runtime.threads import thread_count


@takes(Pooling, MeasureOptions, without=["seed"], others=True)
def compare(
    graphs: Any,
    *,
    measures: Measures | None = None,
    threads: int | None = None,
    executor: Executor | Any = None,
    **options: Any,
) -> Comparison:
    """Find the motif regions that several networks share, and each network's fingerprint.

    Each network is analysed as by `analyze`. Similar motifs of all the networks are then joined
    into regions. A network's fingerprint is the share of its nodes in each region and in NO, the
    region of the regular nodes. Only the networks that are being analysed are held in memory whole.

    Parameters
    ----------
    graphs : GraphBatch, path, iterable or mapping
        A batch, a path that `read_graphs` takes, any iterable of networks, paths, `Features` and
        `Analysis` objects, or a mapping from names to those.
    measures : str, callable, mapping or a list of those, optional
        What to measure, as in `node_features`. By default, the six standard measures.
    threads : int, optional
        How many threads to use. By default there is one for each core. The result is the same for
        any number.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Workers to share the work among. Each takes a batch of networks.
    **options
        The other options of `analyze`. Where `w` or `k` is too large for a network, it gets as many
        singular nodes or groups as it can have.

    Returns
    -------
    Comparison
        The regions and the fingerprints.

    Examples
    --------
    >>> from fastbta import examples, models
    >>> compare({"club": examples.karate(), "ring": models.ring(30, 4)}).fingerprints.round(2)
    array([[0.15, 0.06, 0.03, 0.76],
           [0.  , 0.  , 0.  , 1.  ]])
    """
    _refuse_unknown(options)
    pooling, pipeline = Pooling.among(options), pipeline_of(measures, options)
    of_opening: list[Notice] = []
    with redirected(of_opening.append):
        graphs = opened(graphs)
    results = analyze_networks(graphs, pipeline, threads, executor)
    windows = graphs if isinstance(graphs, Windows) else None
    comparison = comparison_of(results, pooling, windows, thread_count(threads), of_opening)
    warn(*abridged(urgent_warnings(comparison), "warning"))
    return comparison


def _refuse_unknown(keywords: dict[str, Any]) -> None:
    groups = Pooling, MeasureOptions, Options
    if unknown := set(keywords).difference(*(group.__dataclass_fields__ for group in groups)):
        name = min(unknown)
        is_for_reading = name in ReadOptions.__dataclass_fields__
        remedy = f"; use compare(read_graphs(path, {name}=...))" if is_for_reading else ""
        raise unexpected_keyword("compare", name, remedy)
