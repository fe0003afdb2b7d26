"""Steps 1-5 of one network, cut down to what a comparison keeps of it: not its links."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis, Options
from fastbta.analysis.run import analyze_features
from fastbta.analysis.together import analyze_together, can_group_together, can_measure_together
from fastbta.comparison.labels import PackedLabels, labels_of, packed_labels
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.io import as_graph
from fastbta.measures import DEFAULT_MEASURES, Features, Measures
from fastbta.measures.features import measure_nodes
from fastbta.measures.naming import chosen_nodes
from fastbta.measures.selection import Column, MeasureOptions, own_names, select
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
    def names(self) -> tuple[str, ...]:
        """The measures that a graph gets."""
        return tuple(self.measures or DEFAULT_MEASURES)

    @property
    def measures_together(self) -> bool:
        return self.can_measure and can_measure_together(self.names, self.measuring)

    @property
    def finishes_together(self) -> bool:
        """Whether `analyze_small_networks` can do all that is wanted."""
        can_group = can_group_together(self.options or DEFAULT_OPTIONS)
        return self.measures_together and (can_group or not self.finds_motifs)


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


class NetworkResult(NamedTuple):
    """Where the motifs were not wanted, `groups` is empty and `explained` is 0."""

    name: str
    n_edges: int
    directed: bool
    notices: tuple[str, ...]
    values: NDArray[np.float64]
    groups: NDArray[np.int64]
    provenance: Provenance
    explained: float = 0.0
    margin: float | None = None
    warnings: tuple[str, ...] = ()  # of reading it
    labels: PackedLabels = None
    coordinates: NDArray[np.float64] | None = None


def analyze_network(
    network: Any, pipeline: Pipeline, threads: int, name: str = ""
) -> NetworkResult:
    """Do whatever remains to be done for a graph, its `Features` or its `Analysis`."""
    analysis = network if isinstance(network, Analysis) else None
    options = pipeline.options or (analysis.options if analysis else DEFAULT_OPTIONS)
    features = _features(analysis.features if analysis else network, pipeline, threads)
    own = features._own
    provenance = Provenance(features.names, not own, features._options, options, own)
    graph = features.graph
    facts = name, graph.n_edges, graph.directed, graph.notices, features.values
    if not pipeline.finds_motifs:
        return NetworkResult(*facts, np.empty(0, np.int64), provenance)
    if analysis is None or analysis.options != options:
        analysis = analyze_features(features, options, threads)
    found = analysis.groups, provenance, analysis.explained, analysis.margin
    places = None if graph.coordinates is None else graph.coordinates[features.nodes]
    return NetworkResult(*facts, *found, labels=packed_labels(features), coordinates=places)


def analyze_small_networks(
    graphs: Sequence[Graph], names: Sequence[str], pipeline: Pipeline, threads: int
) -> list[NetworkResult]:
    """`analyze_network` for each of some graphs that `analyze_together` takes."""
    measures, options = pipeline.names, pipeline.options or DEFAULT_OPTIONS
    measuring, is_finished = pipeline.measuring.applied_to(measures), pipeline.finishes_together
    wanted = options if is_finished and pipeline.finds_motifs else None
    findings, starts = analyze_together(graphs, measures, wanted, threads)
    values, groups = read_only(findings.values), read_only(findings.groups)
    runs = list(map(slice, starts, starts[1:]))
    if not is_finished:
        features = (
            Features(values[run], measures, graph, chosen_nodes(graph, None, None), measuring)
            for graph, run in zip(graphs, runs, strict=True)
        )
        pairs = zip(features, names, strict=True)
        return [analyze_network(each, pipeline, threads, name) for each, name in pairs]

    provenance = Provenance(measures, True, measuring, options, ())
    figures = findings.explained.tolist(), findings.margins.tolist()
    return [
        NetworkResult(
            name,
            graph.n_edges,
            graph.directed,
            graph.notices,
            values[run],
            groups[run] if wanted else groups,
            provenance,
            explained,
            None if math.isnan(margin) else margin,
            (),
            labels_of(graph) if wanted else None,
            graph.coordinates.copy() if wanted and graph.coordinates is not None else None,
        )
        for graph, name, run, explained, margin in zip(graphs, names, runs, *figures, strict=True)
    ]


def _features(network: Any, pipeline: Pipeline, threads: int) -> Features:
    if not isinstance(network, Features):
        if not pipeline.can_measure:
            raise InputError(
                "the regions were fitted with measures of your own; pass the same measures= "
                "again, or Features that hold them"
            )
        with using_threads(threads):
            graph = as_graph(network)
        selection = pipeline.measures or select(DEFAULT_MEASURES)
        nodes = chosen_nodes(graph, None, None)
        return measure_nodes(graph, nodes, selection, pipeline.measuring, threads, None)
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
