"""Steps 1-5 of one network or of a batch, cut down to what a comparison keeps: not the links."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis, Options
from fastbta.analysis.run import analyze_features
from fastbta.analysis.together import analyze_together, has_kernel
from fastbta.analysis.two_mode import TWO_MODE, on_side, two_mode_places
from fastbta.comparison.gathering import abridged, gathered
from fastbta.comparison.labels import PackedLabels, labels_of, packed_labels
from fastbta.display import as_text
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.io import as_graph
from fastbta.io.collection.batch import GraphBatch
from fastbta.measures import DEFAULT_MEASURES, Features, Measures
from fastbta.measures.batch import measure_batch, of_one_network
from fastbta.measures.features import measure_nodes
from fastbta.measures.naming import chosen_nodes
from fastbta.measures.selection import Column, MeasureOptions, own_names, select
from fastbta.notices import Notice
from fastbta.runtime.threads import using_threads

DEFAULT_OPTIONS = Options()


@dataclass(frozen=True, kw_only=True, eq=False)
class Pipeline:
    """What is to be done with each network: the options of steps 1-5.

    `measures` is None where the caller named none, and `options` likewise: such networks as come
    already measured or analysed are then taken as they are.
    """

    measures: dict[str, Column | None] | None = None
    can_measure: bool = True  # False if `measures` names functions that are no longer at hand
    own: tuple[str, ...] | None = None  # which of `measures` must be the caller's, where known
    measuring: MeasureOptions = MeasureOptions()
    insists_on_options: bool = True  # whether Features that were measured otherwise are refused
    options: Options | None = None
    finds_motifs: bool = True

    @property
    def takes_batches(self) -> bool:
        """Whether every node is analysed, as in a batch."""
        return self.options is None or self.options.side is None

    @property
    def is_compiled(self) -> bool:
        """Whether a batch of Graphs spends its time in kernels, which threads can share."""
        are_exact = (
            set(self.measures or ()) <= set(DEFAULT_MEASURES) and not self.measuring.cc2_sample
        )
        has_rule = not self.finds_motifs or has_kernel(self.options or DEFAULT_OPTIONS)
        return are_exact and has_rule and self.takes_batches

    def selection(self) -> dict[str, Column | None]:
        """Say what to measure in a graph."""
        if not self.can_measure:
            raise InputError(
                "the regions were fitted with measures of your own; pass the same measures= "
                "again, or Features that hold them"
            )
        return self.measures or select(DEFAULT_MEASURES)


def pipeline_of(measures: Measures | None, keywords: dict[str, Any]) -> Pipeline:
    """From those of the caller's `keywords` that concern steps 1-5."""
    selection = None if measures is None else select(measures)
    has_options = not keywords.keys().isdisjoint(Options.__dataclass_fields__)
    return Pipeline(
        measures=selection,
        own=None if selection is None else own_names(selection),
        measuring=MeasureOptions.among(keywords),
        options=Options.among(keywords) if has_options else None,
    )


class Provenance(NamedTuple):
    """How a network was measured and analysed, so that others can be treated alike."""

    measures: tuple[str, ...]
    is_built_in: bool  # whether the names are enough to measure another network
    measuring: MeasureOptions
    options: Options
    own: tuple[str, ...] | None  # the caller's measures, which release 1.0.0 did not record


class Origin(NamedTuple):
    """What a network's source said, beyond the links."""

    labels: PackedLabels = None
    coordinates: NDArray[np.float64] | None = None
    columns_used: tuple[tuple[str, str | int], ...] = ()
    notices: tuple[str, ...] = ()
    warnings: tuple[Notice, ...] = ()  # those that reading it gave in this run, and TWO_MODE
    cut: tuple[tuple[str, float], ...] = ()


class Results(NamedTuple):
    """The findings in one network, or in several that were treated alike.

    `values` and `groups` have an entry for each node, and all later fields one for each network.
    Where the motifs were not wanted, `groups`, `explained` and `margins` are empty.
    """

    provenance: Provenance
    directed: bool
    values: NDArray[np.float64]
    groups: NDArray[np.int64]
    explained: NDArray[np.float64]
    margins: NDArray[np.float64]  # NaN where there is none
    names: Sequence[str]
    n_nodes: NDArray[np.int64]
    n_edges: NDArray[np.int64]
    origins: Sequence[Origin]

    def each(self) -> Iterator["Results"]:
        """Give the results network by network."""
        provenance, directed, values, groups = self[:4]
        by_network: tuple[Any, ...] = self[4:]
        for at, stop in enumerate(self.n_nodes.cumsum().tolist()):
            rows = slice(stop - self.n_nodes[at], stop)
            own = [column[at : at + 1] for column in by_network]
            yield Results(provenance, directed, values[rows], groups[rows], *own)


def names_of(results: Sequence[Results]) -> tuple[str, ...]:
    names = tuple(chain.from_iterable(result.names for result in results))
    return names if all(map(str.isascii, names)) else tuple(map(as_text, names))


def origins_of(results: Sequence[Results]) -> list[Origin]:
    return list(chain.from_iterable(result.origins for result in results))


_NO_MOTIFS = np.empty(0, np.int64), np.empty(0), np.empty(0)


def analyze_network(network: Any, pipeline: Pipeline, threads: int, name: str = "") -> Results:
    """Do whatever remains to be done for a graph, its `Features` or its `Analysis`."""
    analysis = network if isinstance(network, Analysis) else None
    options = pipeline.options or (analysis.options if analysis else DEFAULT_OPTIONS)
    features = _features(analysis.features if analysis else network, pipeline, threads)
    features = on_side(features, options.side)
    graph, own = features.graph, features._own
    found, origin = _NO_MOTIFS, Origin(cut=graph._cut)
    if pipeline.finds_motifs:
        if analysis is None or analysis.options != options:
            analysis = analyze_features(features, options, threads)
        margin = np.nan if analysis.margin is None else analysis.margin
        found = analysis.groups, np.array([analysis.explained]), np.array([margin])
        places = None if graph.coordinates is None else graph.coordinates[features.nodes]
        said = graph.notices, (TWO_MODE,) * len(analysis._two_mode)
        origin = Origin(packed_labels(features), places, graph._columns_used, *said, graph._cut)
    provenance = Provenance(features.names, not own, features._options, options, own)
    sizes = np.array([len(features.values)]), np.array([graph.n_edges])
    return Results(provenance, graph.directed, features.values, *found, [name], *sizes, [origin])


def analyze_batch(graphs: GraphBatch, pipeline: Pipeline, threads: int) -> Results:
    """Do what `analyze_network` does for each of some networks that `analyze_together` takes."""
    selection, options = pipeline.selection(), pipeline.options or DEFAULT_OPTIONS
    measuring, own = pipeline.measuring.applied_to(selection), own_names(selection)
    values = read_only(measure_batch(selection, measuring, threads, graphs))
    found, origins = _NO_MOTIFS, [Origin()] * len(graphs)
    if pipeline.finds_motifs:
        found = analyze_together(values, graphs.offsets, options, threads)
        given = graphs._members or [graphs[0]]  # of arrays, the first one's coordinates are shown
        origins[: len(given)] = map(_origin_of, given)
        for at in two_mode_places(graphs, tuple(selection), values):
            origins[at] = origins[at]._replace(warnings=(TWO_MODE,))
    elif graphs._members:
        origins = [Origin(cut=it._cut) if it._cut else origins[0] for it in graphs._members]
    provenance = Provenance(tuple(selection), not own, measuring, options, own)
    sizes = graphs.n_nodes, graphs.n_edges
    return Results(provenance, graphs.directed, values, *found, graphs.names, *sizes, origins)


def _origin_of(graph: Graph) -> Origin:
    places = None if graph.coordinates is None else graph.coordinates.copy()
    return Origin(labels_of(graph), places, graph._columns_used, graph.notices, (), graph._cut)


def _features(network: Any, pipeline: Pipeline, threads: int) -> Features:
    if not isinstance(network, Features):
        selection = pipeline.selection()
        with using_threads(threads):
            graph = as_graph(network)
        nodes = chosen_nodes(graph, None, None)
        return measure_nodes(graph, nodes, selection, pipeline.measuring, threads, None)
    of_one_network(network)
    if pipeline.measures is not None and tuple(pipeline.measures) != network.names:
        raise InputError(
            f"it was measured with {', '.join(network.names)}, but {', '.join(pipeline.measures)} "
            "are wanted; pass its .graph to measure it again"
        )
    check_own(network._own, pipeline.own)
    for name, wanted in pipeline.measuring.applied_to(network.names).changed().items():
        found = getattr(network._options, name)
        if pipeline.insists_on_options and name != "seed" and found != wanted:
            raise InputError(
                f"it was measured with {name}={found}, but {wanted} is wanted; "
                f"pass its .graph to measure it again, or leave {name} out"
            )
    if len(network.values) == 0:
        raise InputError("there are no nodes to analyse")
    return network


def check_own(given: tuple[str, ...], wanted: tuple[str, ...] | None) -> None:
    """Refuse a built-in measure in place of the caller's of the same name, and the reverse."""
    if wanted is None or given == wanted:
        return
    name = min(set(given) ^ set(wanted))
    found, needed = ("your own", "the built-in")[:: 1 if name in given else -1]
    raise InputError(
        f"{name!r} is {found} measure here, but {needed} one of that name is wanted; "
        "measure all networks with the same measures="
    )


def reading_warnings(results: Sequence[Results]) -> list[Notice]:
    """The warnings that reading these networks gave, in one for each kind."""
    said = list(map(attrgetter("warnings"), origins_of(results)))
    return abridged(gathered(names_of(results), said), "warning") if any(said) else []
