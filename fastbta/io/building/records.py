"""The node and link records of GML, GraphML and GEXF, gathered into Links."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fastbta.errors import InputError
from fastbta.io import limits
from fastbta.io.building.attributes import attribute_columns, coordinates_of
from fastbta.io.building.links import Links, label_array
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import is_number, to_number

AttributeTexts = dict[str, str]  # with names in lower case


class _Link(NamedTuple):
    source: str
    target: str
    weight: str | None
    directed: bool | None
    line: int


class Records:
    """Links may come before the nodes that they name."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.nodes: dict[str, AttributeTexts] = {}
        self._kept: list[Mapping[str, Any]] = []
        self._links: list[_Link] = []
        named = options.weight_name
        self.weight_names = ("weight", "value") if named is None else (str(named).lower(),)

    def add_node(
        self,
        line: int,
        id: str | None,
        attributes: AttributeTexts,
        kept: Mapping[str, Any] | None = None,
    ) -> None:
        """`kept` is for `Graph.attributes`: the same with the file's own names and types."""
        if id is None:
            raise at_line(line, "this node has no id")
        if id in self.nodes:
            raise at_line(line, f"an earlier node has the id {id!r} too")
        self.nodes[id] = attributes
        self._kept.append(attributes if kept is None else kept)

    def add_link(
        self,
        line: int,
        ends: AttributeTexts,
        attributes: AttributeTexts,
        directed: bool | None = None,
    ) -> None:
        """`ends` holds the source and the target; `directed` is None if it is as the graph's."""
        if "source" not in ends or "target" not in ends:
            raise at_line(line, "this link lacks its source or its target")
        weight = next(filter(None, map(attributes.get, self.weight_names)), None)
        self._links.append(_Link(ends["source"], ends["target"], weight, directed, line))

    def links(self, directed: bool, label_names: Sequence[str] = ("label", "name")) -> Links:
        position = {id: place for place, id in enumerate(self.nodes)}
        try:
            ends = [position[end] for link in self._links for end in link[:2]]
        except KeyError as error:
            line = next(link.line for link in self._links if error.args[0] in link[:2])
            raise at_line(
                line, f"this link names the node {error}, which is not declared"
            ) from None
        sources, targets = np.array(ends, dtype=np.int32).reshape(-1, 2).T
        links = Links(sources, targets, self._labels(label_names), self._weights(), directed)
        if self._links:
            is_arc = [directed if link.directed is None else link.directed for link in self._links]
            links.declare(np.array(is_arc))
        links.coordinates = coordinates_of(list(self.nodes.values()))
        links.attributes = self._attributes(links.notices)
        return links

    def _attributes(self, notices: list[str]) -> dict[str, np.ndarray]:
        """None of them, if nodes have so few in common that their table would fill the memory."""
        n_values = len(self._kept) * len({name for node in self._kept for name in node})
        if 8 * n_values > limits.most_unpacked(sum(map(len, self._kept))):
            notices.append("left out the node attributes: too many of them are mostly unset")
            return {}
        return attribute_columns(self._kept)

    def _labels(self, names: Sequence[str]) -> np.ndarray:
        """The first attribute that tells most nodes apart, else the ids."""
        for name in names:
            given = {id: node.get(name, "").strip() for id, node in self.nodes.items()}
            uses = Counter(filter(None, given.values()))
            if 2 * len(uses) > len(given):
                return label_array(
                    f"{label} ({id})" if uses[label] > 1 else label or id
                    for id, label in given.items()
                )
        return label_array(self.nodes)

    def _weights(self) -> np.ndarray | None:
        """A link without a weight weighs 1, as these formats have it."""
        if self.options.ignores_weights or not self._links:
            return None
        given = [link.weight for link in self._links if link.weight is not None]
        if self.options.weight_name is None and not any(map(is_number, given)):
            return None
        if not given:
            raise InputError(f"no link has an attribute called {self.options.weight_name!r}")
        weights = np.array([to_number(link.weight or "1") for link in self._links], dtype=float)
        if not np.isfinite(weights).all():
            link = self._links[np.isfinite(weights).argmin()]
            raise at_line(
                link.line,
                f"the weight {link.weight!r} is not a finite number. Correct it, or pass "
                "weight=False (--weight none) to ignore weights.",
            )
        return weights
