"""TUDataset collections: all links in DS_A.txt, and each node's graph in DS_graph_indicator.txt."""

from typing import Self

import numpy as np

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.datasets.dataset import Dataset, Networks, as_classes
from fastbta.io.files.archives import Members
from fastbta.io.messages import at_line, within
from fastbta.io.options import ReadOptions

_LINKS, _GRAPHS, _CLASSES = "_A.txt", "_graph_indicator.txt", "_graph_labels.txt"


class TUDataset(Dataset):
    download = "a TUDataset collection"

    @classmethod
    def at(cls, name: str, members: Members) -> Self | None:
        prefix = name.removesuffix(_LINKS)
        if prefix == name or prefix + _GRAPHS not in members:
            return None
        names = (prefix + ending for ending in (_LINKS, _GRAPHS, _CLASSES))
        return cls({name: members[name] for name in names if name in members})

    @property
    def title(self) -> str:
        return self.first.removesuffix(_LINKS)

    def read(self, options: ReadOptions) -> Networks:
        lines = self.numbers(self.title + _GRAPHS, 1)
        with within(self.title + _GRAPHS):
            graph_of = lines.nodes(lines.starts, len(lines.starts))
            if not (sizes := np.bincount(graph_of)).all():
                raise InputError(f"no node belongs to graph {sizes.argmin() + 1}")
        lines = self.numbers(self.first, 2)
        with within(self.first):
            sources, targets = lines.pairs(len(graph_of))
            if (is_astray := graph_of[sources] != graph_of[targets]).any():
                line = lines.line_numbers[is_astray.argmax()]
                raise at_line(line, "this link joins two different graphs")
        classes = None
        if (name := self.title + _CLASSES) in self.files:
            classes = as_classes(self.numbers(name, 1).values)
            if len(classes) != len(sizes):
                raise InputError(f"{name} has {len(classes):,} classes for {len(sizes):,} graphs")
        position = np.argsort(np.argsort(graph_of, kind="stable"))
        ends, directed = (position[sources], position[targets]), bool(options.directed)
        union = Graph.from_edges(*ends, n_nodes=len(position), directed=directed)
        return Networks(union, np.append(0, sizes.cumsum()), classes)
