"""Steps 1-5 of one network, cut down to what a comparison keeps of it: not its links."""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.analysis import Analysis, Options
from fastbta.analysis.run import analyze_features
from fastbta.errors import InputError
from fastbta.io import as_graph
from fastbta.io.options import ReadOptions
from fastbta.measures import DEFAULT_MEASURES, Features, Measures, node_features
from fastbta.measures.selection import Column, own_names, select

DEFAULT_OPTIONS = Options()


@dataclass(frozen=True, kw_only=True, eq=False)
class Pipeline:
    """The options of steps 1-5.

    `measures` is None where the caller named none, and `options` likewise: such networks as come
    already measured or analysed are then taken as they are.
    """

    measures: dict[str, Column | None] | None = None
    can_measure: bool = True  # False if `measures` names functions that are no longer at hand
    own: tuple[str, ...] | None = None  # which of `measures` must be the caller's, where known
    cc2_sample: int | None = None
    cc2_seed: int | None = None  # by default, that of `options`
    insists_on_sample: bool = True  # whether Features that were sampled otherwise are refused
    options: Options | None = None
    finds_motifs: bool = True


def pipeline_of(
    measures: Measures | None, cc2_sample: int | None, options: dict[str, Any]
) -> Pipeline:
    """Check the caller's keywords."""
    if unknown := options.keys() - {field.name for field in fields(Options)}:
        name = min(unknown)
        is_for_reading = name in ReadOptions.__dataclass_fields__
        remedy = f"; use compare(read_graphs(path, {name}=...))" if is_for_reading else ""
        raise TypeError(f"compare() got an unexpected keyword argument {name!r}{remedy}")
    if cc2_sample is not None:
        cc2_sample = checks.whole_number("cc2_sample", cc2_sample, least=2)
    selection = None if measures is None else select(measures)
    return Pipeline(
        measures=selection,
        own=None if selection is None else own_names(selection),
        cc2_sample=cc2_sample,
        options=Options(**options) if options else None,
    )


class Provenance(NamedTuple):
    """How a result was made, and so how to make its like.

    Regions saved by release 1.0.0 record neither `cc2_seed` nor `own`, which are then None.
    """

    measures: tuple[str, ...]
    is_built_in: bool  # whether the names are enough to measure another network
    cc2_sample: int | None
    options: Options
    cc2_seed: int | None = None
    own: tuple[str, ...] | None = None  # the measures that were the caller's

    def sampling(self) -> str:
        """How cc2 was found, in words."""
        seed = self.options.seed if self.cc2_seed is None else self.cc2_seed
        return f"cc2_sample={self.cc2_sample}, seed={seed}" if self.cc2_sample else "no cc2_sample"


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


def analyze_network(
    network: Any, pipeline: Pipeline, threads: int, name: str = ""
) -> NetworkResult:
    """Do whatever remains to be done for a graph, its `Features` or its `Analysis`."""
    analysis = network if isinstance(network, Analysis) else None
    options = pipeline.options or (analysis.options if analysis else DEFAULT_OPTIONS)
    features = _features(
        analysis.features if analysis else network, pipeline, options.seed, threads
    )
    own = features._own
    provenance = Provenance(
        features.names, not own, features.cc2_sample, options, features._cc2_seed, own
    )
    graph = features.graph
    facts = name, graph.n_edges, graph.directed, graph.notices, features.values
    if not pipeline.finds_motifs:
        return NetworkResult(*facts, np.empty(0, np.int64), provenance)
    if analysis is None or analysis.options != options:
        analysis = analyze_features(features, options, threads)
    return NetworkResult(*facts, analysis.groups, provenance, analysis.explained, analysis.margin)


def _features(network: Any, pipeline: Pipeline, seed: int, threads: int) -> Features:
    if not isinstance(network, Features):
        if not pipeline.can_measure:
            raise InputError(
                "the regions were fitted with measures of your own; pass the same measures= "
                "again, or Features that hold them"
            )
        measures: Any = DEFAULT_MEASURES
        if pipeline.measures is not None:
            named = pipeline.measures.items()
            measures = [name if column is None else {name: column} for name, column in named]
        graph, sample = as_graph(network), pipeline.cc2_sample
        seed = seed if pipeline.cc2_seed is None else pipeline.cc2_seed
        return node_features(
            graph, measures=measures, cc2_sample=sample, seed=seed, threads=threads
        )
    if pipeline.measures is not None and tuple(pipeline.measures) != network.names:
        raise InputError(
            f"it was measured with {', '.join(network.names)}, but {', '.join(pipeline.measures)} "
            "are wanted; pass its .graph to measure it again"
        )
    check_own(network._own, pipeline.own)
    is_sample_asked = pipeline.insists_on_sample and pipeline.cc2_sample and "cc2" in network.names
    if is_sample_asked and network.cc2_sample != pipeline.cc2_sample:
        raise InputError(
            f"it was measured with cc2_sample={network.cc2_sample}, but {pipeline.cc2_sample} is "
            "wanted; pass its .graph to measure it again, or leave cc2_sample out"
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
