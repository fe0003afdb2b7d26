"""Which nodes are singular in which networks: the tables of a comparison that are about nodes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.comparison.labels import Alignment
from fastbta.comparison.pool import Pool
from fastbta.graph.labels import looked_up

if TYPE_CHECKING:
    import pandas as pd


class Nodes(NamedTuple):
    """For each row of the `pool`: which node it is, and its index in `region_names`."""

    pool: Pool
    alignment: Alignment
    regions: NDArray[np.integer[Any]]
    region_names: tuple[str, ...]

    def label_column(self, places: NDArray[Any]) -> Any:
        return looked_up(self.alignment.labels, places)

    def region_column(self, regions: NDArray[Any]) -> pd.Categorical[Any]:
        """A region of -1 is missing."""
        import pandas as pd

        return pd.Categorical.from_codes(regions, pd.Index(self.region_names))


def node_columns(nodes: Nodes, names: Sequence[str]) -> dict[str, Any]:
    """The names are categories, which take a byte or two for each row."""
    import pandas as pd

    networks = pd.Categorical(list(names), pd.Index(names).unique())
    return {
        "network": networks.repeat(np.diff(nodes.pool.starts)),
        "node": nodes.label_column(nodes.alignment.places),
        "singular": nodes.pool.groups >= 0,
        "group": nodes.pool.groups.copy(),
        "region": nodes.region_column(nodes.regions),
    }


def consistency_columns(nodes: Nodes) -> dict[str, Any]:
    """Where regions tie as a node's commonest, the first of them is named."""
    places, n_labels = nodes.alignment.places, len(nodes.alignment.labels)
    rows = np.flatnonzero(nodes.pool.groups >= 0)
    n_networks = np.bincount(places, minlength=n_labels)
    n_singular = np.bincount(places[rows], minlength=n_labels)

    n_regions = len(nodes.region_names)
    pairs = places[rows].astype(np.int64) * n_regions + nodes.regions[rows]
    pairs, counts = np.unique(pairs, return_counts=True)
    commonest_first = np.argsort(-counts, kind="stable")
    ever, firsts = np.unique(pairs[commonest_first] // n_regions, return_index=True)
    region, share = np.full(n_labels, -1), np.full(n_labels, np.nan)
    region[ever] = pairs[commonest_first[firsts]] % n_regions
    share[ever] = counts[commonest_first[firsts]] / n_singular[ever]
    return {
        "node": nodes.label_column(np.arange(n_labels)),
        "n_networks": n_networks,
        "n_singular": n_singular,
        "frequency": n_singular / n_networks,
        "region": nodes.region_column(region),
        "region_share": share,
    }


def change_columns(nodes: Nodes) -> tuple[NDArray[np.int64], dict[str, Any]]:
    """The position of the network in which each change shows, and the columns that describe it."""
    places, starts = nodes.alignment.places, np.asarray(nodes.pool.starts)
    singular = np.flatnonzero(nodes.pool.groups >= 0)
    singular_rows = np.split(singular, singular.searchsorted(starts[1:-1]))
    is_marked = np.zeros(len(nodes.alignment.labels), bool)

    def are_among(rows: NDArray[np.int64], others: NDArray[np.int64] | slice) -> NDArray[np.bool_]:
        is_marked[places[others]] = True
        found = is_marked[places[rows]]
        is_marked[places[others]] = False
        return found

    changes = [np.empty((3, 0), np.int64)]
    for position, (before, now) in enumerate(pairwise(singular_rows), start=1):
        rows = np.concatenate([now[~are_among(now, before)], before[~are_among(before, now)]])
        is_present = are_among(rows, slice(*starts[position : position + 2]))
        changes.append(np.stack([np.full(len(rows), position), rows, is_present]))
    positions, rows, is_present = np.concatenate(changes, axis=1)
    return positions, {
        "node": nodes.label_column(places[rows]),
        "change": looked_up(["stopped", "became"], (rows >= starts[positions]).view(np.int8)),
        "region": nodes.region_column(nodes.regions[rows]),
        "present": is_present.astype(bool),
    }
