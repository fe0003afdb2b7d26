"""What a two-mode network means for an analysis: a warning, or the rows of one side."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.graph.sides import FEWEST_LINKS, SIDE, Sides, declared_sides, sides_of, split
from fastbta.immutable import read_only
from fastbta.io.collection.batch import GraphBatch
from fastbta.measures import Features
from fastbta.notices import Notice

_FIRST_NODES = 4096
_ZEROS = "so cc and cc2 are zero at every node"
_ADVICE = (
    ", and a node can be singular merely for being of the rarer kind. Analyse one side with ",
    {"side": 0},
    " or ",
    {"side": 1},
    ".",
)
TWO_MODE = Notice("two-mode", f"The network is two-mode, {_ZEROS}", *_ADVICE)


def on_side(features: Features, side: int | None) -> Features:
    """Keep the rows of one side's nodes, or all rows if no side is given."""
    if side is None:
        return features
    if (sides := sides_of(features.graph)) is None:
        raise InputError(
            "side= (--side) needs a two-mode network, and this is not known to be one. Leave the "
            f"option out, or give each node the attribute {SIDE!r}, with the value 0 or 1."
        )
    rows = sides[features.nodes] == side
    if not rows.any():
        raise InputError(f"none of the nodes that were measured is on side {side}")
    values, nodes = read_only(features.values[rows]), read_only(features.nodes[rows])
    return replace(features, values=values, nodes=nodes)


def two_mode_notices(features: Features) -> list[Notice]:
    """Warn if the rows come from both sides of a two-mode network."""
    graph = features.graph
    sides = declared = declared_sides(graph)
    if declared is None and not ("cc" in features.names and _has_triangle(features["cc"])):
        sides = sides_of(graph)
    if sides is None or not 0 < np.count_nonzero(sides[features.nodes]) < len(features.nodes):
        return []
    sizes = "; ".join(
        f"side {side} has {counted(len(nodes), 'node')}, such as {graph.labels[nodes[0]]}"
        for side, nodes in enumerate(map(np.flatnonzero, (sides == 0, sides == 1)))
    )
    n_within = 0 if declared is None else _n_links_within(graph, sides)
    wiring = f"apart from {counted(n_within, 'link')} within a side" if n_within else _ZEROS
    return [Notice(TWO_MODE.kind, f"The network is two-mode ({sizes}), {wiring}", *_ADVICE)]


def two_mode_places(
    graphs: GraphBatch, names: tuple[str, ...], values: NDArray[np.float64]
) -> list[int]:
    """Find the two-mode networks of a batch, whose measures are `values`."""
    is_possible = graphs.n_edges >= FEWEST_LINKS
    if "cc" in names:
        is_possible &= np.add.reduceat(values[:, names.index("cc")], graphs.offsets[:-1]) == 0
    places = np.flatnonzero(is_possible)
    if len(places):
        places = places[split(graphs._union, graphs.offsets[places], graphs.offsets[places + 1])[0]]
    members = enumerate(graphs._members or ())
    declared = (at for at, it in members if it._attributes and declared_sides(it) is not None)
    return sorted({*places.tolist(), *declared})


def _has_triangle(cc: NDArray[np.float64]) -> bool:
    """The first few nodes nearly always settle it, and spare a pass over the measures."""
    return bool(np.count_nonzero(cc[:_FIRST_NODES]) or np.count_nonzero(cc[_FIRST_NODES:]))


def _n_links_within(graph: Graph, sides: Sides) -> int:
    n_entries = np.count_nonzero(sides.repeat(np.diff(graph.indptr)) == sides[graph.indices])
    return int(n_entries) // (1 if graph.directed else 2)
