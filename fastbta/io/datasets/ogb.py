"""The Open Graph Benchmark's raw folder: edge.csv, and the sizes that cut it into networks.

Each network numbers its nodes from 0. No file says whether the links are directed.
"""

import re
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io import limits
from fastbta.io.building.links import Links, label_array
from fastbta.io.datasets.dataset import (
    Dataset,
    Networks,
    OpenFile,
    as_classes,
    content_of,
    folder_of,
)
from fastbta.io.files.archives import Members
from fastbta.io.messages import at_line, within
from fastbta.io.options import ReadOptions
from fastbta.io.tables.records import numbers_in
from fastbta.notices import Notice

_EDGE_FILE = re.compile(r"(.*/)?edge\.csv(\.gz)?")
_NEEDED = ("edge", "num-node-list", "num-edge-list")
_OPTIONAL = ("graph-label", "edge_weight")
_OVERLAID = Notice(
    "overlaid networks",
    "many links repeat, as in an OGB file of several networks that each number their nodes from 0; "
    "if it is one, put num-node-list and num-edge-list beside it, and read it with read_graphs",
)


class OgbFolder(Dataset):
    download = "an OGB collection"

    @classmethod
    def at(cls, name: str, members: Members) -> Self | None:
        if name.rpartition("/")[2].startswith("triplet-type-list.csv"):
            raise InputError(
                "this OGB data set has several kinds of node, each numbered from 0. Read one of "
                "the files in relations/, with format='edgelist' (--format edgelist)."
            )
        if not _EDGE_FILE.fullmatch(name):
            return None
        found = {
            stem: other
            for stem in (*_NEEDED, *_OPTIONAL)
            for other in (f"{folder_of(name)}{stem}.csv{end}" for end in ("", ".gz"))
            if other in members
        }
        names = (found | {"edge": name}).values()
        return cls({it: members[it] for it in names}) if found.keys() >= set(_NEEDED) else None

    @property
    def title(self) -> str:
        return folder_of(self.first).removesuffix("raw/").rstrip("/")

    def read(self, options: ReadOptions) -> Links | Networks:
        n_nodes, n_links = (self._counts(self._named(stem) or "") for stem in _NEEDED[1:])
        lines = self.numbers(self.first, 2)
        if len(n_nodes) != len(n_links) or n_links.sum() != len(lines.starts) or not n_nodes.all():
            raise InputError(
                f"OGB's num-node-list has {np.count_nonzero(n_nodes):,} networks with nodes, and "
                f"num-edge-list {len(n_links):,} with {n_links.sum():,} links, but {self.first} "
                f"holds {len(lines.starts):,}. Fetch the data set again."
            )
        limits.check_node_count(n_nodes.sum(dtype=np.float64), 8 * len(lines.values))
        ends = lines.values.reshape(-1, 2)
        is_wrong = ((ends < 0) | (ends >= n_nodes.repeat(n_links)[:, None]) | (ends % 1 > 0)).any(1)
        if is_wrong.any():
            with within(self.first):
                line = lines.line_numbers[is_wrong.argmax()]
                raise at_line(line, "this link names a node beyond those in num-node-list")
        offsets = np.append(0, n_nodes.cumsum())
        sources, targets = ends.T.astype(np.int64) + offsets[:-1].repeat(n_links)
        if len(n_nodes) == 1:
            labels = label_array(map(str, range(n_nodes[0])))
            return Links(sources, targets, labels, self._weights(len(sources)))
        directed = bool(options.directed)
        union = Graph.from_edges(sources, targets, n_nodes=int(offsets[-1]), directed=directed)
        return Networks(union, offsets, self._classes(len(n_nodes)))

    def _named(self, stem: str) -> str | None:
        start = f"{folder_of(self.first)}{stem}.csv"
        return next((name for name in self.files if name.startswith(start)), None)

    def _counts(self, name: str) -> NDArray[np.int64]:
        counts = self.numbers(name, 1).values
        if counts.dtype.kind != "i" or counts.max() >= 2**40:
            raise InputError(f"{name} must hold a count on each line")
        return counts

    def _weights(self, n_links: int) -> NDArray[Any] | None:
        if (name := self._named("edge_weight")) is None:
            return None
        if len(weights := self.numbers(name, 1).values) != n_links:
            raise InputError(f"{name} has {len(weights):,} weights for {n_links:,} links")
        return weights

    def _classes(self, n_networks: int) -> NDArray[Any] | None:
        """None unless each network has one number: some data sets have many tasks, or words."""
        if (name := self._named("graph-label")) is None:
            return None
        text = self.open(name, None).data.decode(errors="replace")
        if "," in text or len(words := text.split()) != n_networks:
            return None
        values, _ = numbers_in(words)
        return as_classes(values) if np.isfinite(values).all() else None


class LoneEdgeFile(OpenFile):
    """An edge.csv.gz without the files that would cut it into networks."""

    def read(self, options: ReadOptions) -> Graph | Links:
        links = content_of(self.opened, options)
        if isinstance(links, Links):
            pairs = np.sort(links.sources.astype(np.int64) << 32 | links.targets)
            if 10 * np.count_nonzero(np.diff(pairs) == 0) > len(pairs):
                links.notices.append(_OVERLAID)
        return links
