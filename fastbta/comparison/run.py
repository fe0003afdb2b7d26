"""`compare`: steps 1-5 for each network, then steps 6-8 for all of them."""

from concurrent.futures import Executor
from typing import Any

from fastbta.analysis import Options
from fastbta.comparison.batch import analyze_networks
from fastbta.comparison.jobs import opened
from fastbta.comparison.network import pipeline_of
from fastbta.comparison.pool import Pooling
from fastbta.comparison.remarks import held_warnings
from fastbta.comparison.result import Comparison, comparison_of
from fastbta.errors import warn
from fastbta.io.collection.windows import Windows
from fastbta.io.options import ReadOptions
from fastbta.measures import Measures
from fastbta.measures.selection import MeasureOptions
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
    """Find the motif regions that several networks share, and each network's fingerprint in them.

    `graphs` is a path that `read_graphs` takes, or any iterable of graphs, paths, `Features` and
    `Analysis` objects, or a mapping from names to those. Only the graphs in flight are held.

    Motifs closer than `join` standard deviations form one region, or `n_regions` sets their
    number. `count` is "voronoi" (every node falls to its nearest region or to NO), "singular"
    (only singular nodes leave NO) or "all" (k-means cuts all nodes into `n_regions` cells, 64 by
    default). `scaling` standardises the measures "pooled" or within each "network". All other
    options are those of `analyze`; a `w` or `k` too large for a network gives as many as it has.

    >>> from fastbta import examples, models
    >>> compare({"club": examples.karate(), "ring": models.ring(30, 4)}).fingerprints.round(2)
    array([[0.15, 0.06, 0.03, 0.76],
           [0.  , 0.  , 0.  , 1.  ]])
    """
    _refuse_unknown(options)
    pooling, pipeline = Pooling.among(options), pipeline_of(measures, options)
    with held_warnings() as messages:
        graphs = opened(graphs)
    for message in messages:
        warn(message)
    results = analyze_networks(graphs, pipeline, threads, executor)
    times = graphs.times if isinstance(graphs, Windows) else None
    return comparison_of(results, pooling, times, thread_count(threads), messages)


def _refuse_unknown(keywords: dict[str, Any]) -> None:
    groups = Pooling, MeasureOptions, Options
    if unknown := set(keywords).difference(*(group.__dataclass_fields__ for group in groups)):
        name = min(unknown)
        is_for_reading = name in ReadOptions.__dataclass_fields__
        remedy = f"; use compare(read_graphs(path, {name}=...))" if is_for_reading else ""
        raise unexpected_keyword("compare", name, remedy)
