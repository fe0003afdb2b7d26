"""Steps 1-5 of one network, cut down to what a comparison keeps of it: not its links."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.comparison.recipe import Recipe
from fastbta.errors import InputError
from fastbta.io import as_graph
from fastbta.measures import DEFAULT_MEASURES, Features, node_features
from fastbta.measures.selection import BUILT_IN_MEASURES
from fastbta.workflow import Analysis, Options
from fastbta.workflow.run import analyze_features

DEFAULT_OPTIONS = Options()


class Method(NamedTuple):
    """How a profile was made, and so how to make its like."""

    measures: tuple[str, ...]
    is_built_in: bool  # whether the names are enough to measure another network
    cc2_sample: int | None
    options: Options


class Profile(NamedTuple):
    """Where the motifs were not wanted, `groups` is empty and `explained` is 0."""

    name: str
    n_edges: int
    directed: bool
    notices: tuple[str, ...]
    values: NDArray[np.float64]
    groups: NDArray[np.int64]
    method: Method
    explained: float = 0.0
    margin: float | None = None


def profile_of(network: Any, recipe: Recipe, threads: int, name: str = "") -> Profile:
    """Do whatever remains to be done for a graph, its `Features` or its `Analysis`."""
    analysis = network if isinstance(network, Analysis) else None
    options = recipe.options or (analysis.options if analysis else DEFAULT_OPTIONS)
    features = _features(analysis.features if analysis else network, recipe, options.seed, threads)
    is_built_in = set(features.names).issubset(BUILT_IN_MEASURES) and all(
        column is None for column in (recipe.measures or {}).values()
    )
    method = Method(features.names, is_built_in, features.cc2_sample, options)
    graph = features.graph
    facts = name, graph.n_edges, graph.directed, graph.notices, features.values
    if not recipe.finds_motifs:
        return Profile(*facts, np.empty(0, np.int64), method)
    if analysis is None or analysis.options != options:
        analysis = analyze_features(features, options, threads)
    return Profile(*facts, analysis.groups, method, analysis.explained, analysis.margin)


def _features(network: Any, recipe: Recipe, seed: int, threads: int) -> Features:
    if not isinstance(network, Features):
        if not recipe.can_measure:
            raise InputError(
                "the regions were fitted with measures of your own; pass the same measures= "
                "again, or Features that hold them"
            )
        measures: Any = DEFAULT_MEASURES
        if recipe.measures is not None:
            named = recipe.measures.items()
            measures = [name if column is None else {name: column} for name, column in named]
        graph, sample = as_graph(network), recipe.cc2_sample
        return node_features(
            graph, measures=measures, cc2_sample=sample, seed=seed, threads=threads
        )
    if recipe.measures is not None and tuple(recipe.measures) != network.names:
        raise InputError(
            f"it was measured with {', '.join(network.names)}, but {', '.join(recipe.measures)} "
            "are wanted; pass its .graph to measure it again"
        )
    if len(network.values) == 0:
        raise InputError("there are no nodes to analyse")
    return network
