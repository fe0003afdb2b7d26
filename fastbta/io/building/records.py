"""The node and link records of GML, GraphML and GEXF, gathered into Links."""

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np

from fastbta.errors import InputError
from fastbta.io import limits
from fastbta.io.building.attributes import attribute_columns, coordinates_of
from fastbta.io.building.links import Links, label_array
from fastbta.io.messages import at_line, note
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import is_number, to_number

AttributeTexts = dict[str, str]  # with names in lower case


class _LinkColumns(NamedTuple):
    """A list for each thing that is known of the links."""

    sources: list[str]
    targets: list[str]
    weights: list[str | None]
    directed: list[bool | None]
    lines: list[int]


class Records:
    """Links may come before the nodes that they name."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.nodes: dict[str, AttributeTexts] = {}
        self._kept: list[Mapping[str, Any]] = []
        self._links = _LinkColumns([], [], [], [], [])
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
        self._check_ends(line, ends)
        weight = next(filter(None, map(attributes.get, self.weight_names)), None)
        link = ends["source"], ends["target"], weight, directed, line
        for column, value in zip(self._links, link, strict=True):
            column.append(value)  # type: ignore[attr-defined]

    def add_links(self, lines: Sequence[int], columns: Mapping[str, Sequence[str]]) -> None:
        """Links that have the same attributes, given by column; the ends are among them."""
        self._check_ends(lines[0], columns)
        weights: list[str | None] = [None] * len(lines)
        for name in filter(columns.__contains__, self.weight_names):
            weights = [it or text or None for it, text in zip(weights, columns[name], strict=True)]
        links = columns["source"], columns["target"], weights, [None] * len(lines), lines
        for column, values in zip(self._links, links, strict=True):
            column.extend(values)  # type: ignore[attr-defined]

    @staticmethod
    def _check_ends(line: int, ends: Container[str]) -> None:
        if "source" not in ends or "target" not in ends:
            raise at_line(line, "this link lacks its source or its target")

    def links(self, directed: bool, label_names: Sequence[str] = ("label", "name")) -> Links:
        links = Links(*self._ends(), self._labels(label_names), self._weights(), directed)
        if self._links.lines:
            links.declare(np.array([directed if it is None else it for it in self._links.directed]))
        links.coordinates = coordinates_of(list(self.nodes.values()))
        links.attributes = self._attributes(links.notices)
        return links

    def _ends(self) -> tuple[np.ndarray, np.ndarray]:
        position, ends = dict(zip(self.nodes, count())), self._links[:2]
        try:
            sources, targets = (np.fromiter(map(position.__getitem__, it), np.int32) for it in ends)
        except KeyError:
            links = zip(self._links.lines, *ends, strict=True)
            line, id = next((line, id) for line, *ids in links for id in ids if id not in position)
            raise at_line(line, f"this link names the node {id!r}, which is not declared") from None
        return sources, targets

    def _attributes(self, notices: list[str]) -> dict[str, np.ndarray]:
        """None of them, if nodes have so few in common that their table would fill the memory."""
        n_values = len(self._kept) * len(set(chain.from_iterable(self._kept)))
        if 8 * n_values > limits.most_unpacked(sum(map(len, self._kept))):
            said = "left out the node attributes: too many of them are mostly unset"
            notices.append(note("sparse attributes", said))
            return {}
        return attribute_columns(self._kept)

    def _labels(self, names: Sequence[str]) -> np.ndarray:
        """The first attribute that tells most nodes apart, else the ids."""
        for name in names:
            given = [node.get(name, "").strip() for node in self.nodes.values()]
            uses = Counter(filter(None, given))
            if len(uses) == len(given):
                return label_array(given)
            if 2 * len(uses) > len(given):
                return label_array(
                    f"{label} ({id})" if uses[label] > 1 else label or id
                    for id, label in zip(self.nodes, given, strict=True)
                )
        return label_array(self.nodes)

    def _weights(self) -> np.ndarray | None:
        """A link without a weight weighs 1, as these formats have it."""
        texts = self._links.weights
        if self.options.ignores_weights or not texts:
            return None
        given = list(filter(None, texts))
        if self.options.weight_name is None and not any(map(is_number, given)):
            return None
        if not given:
            raise InputError(f"no link has an attribute called {self.options.weight_name!r}")
        weights = np.array([to_number(text or "1") for text in texts], dtype=float)
        if not np.isfinite(weights).all():
            link = np.isfinite(weights).argmin()
            raise at_line(
                self._links.lines[link],
                f"the weight {texts[link]!r} is not a finite number. Correct it, or pass "
                "weight=False (--weight none) to ignore weights.",
            )
        return weights
