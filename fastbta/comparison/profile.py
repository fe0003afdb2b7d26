"""Steps 1-5 of one network, cut down to what a comparison keeps of it: not its links."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis, Options
from fastbta.analysis.run import analyze_features
from fastbta.comparison.recipe import Recipe
from fastbta.errors import InputError
from fastbta.io import as_graph
from fastbta.measures import DEFAULT_MEASURES, Features, node_features

DEFAULT_OPTIONS = Options()


class Method(NamedTuple):
    """How a profile was made, and so how to make its like.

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
    warnings: tuple[str, ...] = ()  # of reading it


def profile_of(network: Any, recipe: Recipe, threads: int, name: str = "") -> Profile:
    """Do whatever remains to be done for a graph, its `Features` or its `Analysis`."""
    analysis = network if isinstance(network, Analysis) else None
    options = recipe.options or (analysis.options if analysis else DEFAULT_OPTIONS)
    features = _features(analysis.features if analysis else network, recipe, options.seed, threads)
    own = features._own
    method = Method(features.names, not own, features.cc2_sample, options, features._cc2_seed, own)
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
        seed = seed if recipe.cc2_seed is None else recipe.cc2_seed
        return node_features(
            graph, measures=measures, cc2_sample=sample, seed=seed, threads=threads
        )
    if recipe.measures is not None and tuple(recipe.measures) != network.names:
        raise InputError(
            f"it was measured with {', '.join(network.names)}, but {', '.join(recipe.measures)} "
            "are wanted; pass its .graph to measure it again"
        )
    check_own(network._own, recipe.own)
    is_sample_asked = recipe.insists_on_sample and recipe.cc2_sample and "cc2" in network.names
    if is_sample_asked and network.cc2_sample != recipe.cc2_sample:
        raise InputError(
            f"it was measured with cc2_sample={network.cc2_sample}, but {recipe.cc2_sample} is "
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
