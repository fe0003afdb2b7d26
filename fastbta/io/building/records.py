"""The nodes and links of the formats that describe both, gathered by column into Links."""

from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import accumulate, chain, count, filterfalse
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io import limits
from fastbta.io.building.attributes import AXES, Attribute, attribute_column, usable_coordinates
from fastbta.io.building.links import Links, label_array
from fastbta.io.messages import at_line, note
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import to_number

Texts = Sequence[str | None] | NDArray[Any]  # one for each record, and None where it has none
LineOf = Callable[[int], int]  # a record's line, which only a refusal needs


class Nodes:
    """A file's nodes in its own order, and what it says about them."""

    def __init__(self) -> None:
        self.positions: dict[str, int] = {}
        self._texts: dict[str, dict[int, str]] = {}  # by name in lower case
        self._values: dict[str, dict[int, Any]] = {}

    def declare(self, ids: Texts, line_of: LineOf) -> range:
        """Add nodes that must all be new, and return their positions."""
        first = len(self.positions)
        for position, id in enumerate(ids, first):
            if id is None:
                raise at_line(line_of(position - first), "this node has no id")
            if self.positions.setdefault(id, position) != position:
                raise at_line(line_of(position - first), f"an earlier node has the id {id!r} too")
        return range(first, len(self.positions))

    def include(self, ids: Iterable[Any]) -> None:
        """Add those that are not known yet."""
        new = list(filterfalse(self.positions.__contains__, dict.fromkeys(ids)))
        self.positions.update(zip(new, count(len(self.positions))))

    def describe(self, attribute: Attribute, texts: Mapping[int, Any]) -> None:
        """Note an attribute of the nodes at some positions. An empty text says nothing."""
        if not all(texts.values()):
            texts = {node: text for node, text in texts.items() if text}
        self._texts.setdefault(attribute.name.lower(), {}).update(texts)
        if attribute.is_kept:
            values = attribute.values(texts.values())
            self.keep(attribute.name, dict(zip(texts, values, strict=True)))

    def keep(self, name: str, values: Mapping[int, Any]) -> None:
        """Note values for `Graph.attributes`."""
        if values:
            self._values.setdefault(name, {}).update(values)

    def attach_to(self, links: Links, label_names: Sequence[str]) -> None:
        """Give links between these positions their labels, coordinates and attributes."""
        links.labels, links.coordinates = self._labels(label_names), self._coordinates()
        n_cells = len(self.positions) * len(self._values)
        if 8 * n_cells > limits.most_unpacked(sum(map(len, self._values.values()))):
            left_out = "left out the node attributes: too many of them are mostly unset"
            links.notices.append(note("sparse attributes", left_out))
        else:
            columns = {name: self._column(given) for name, given in self._values.items()}
            links.attributes = {name: attribute_column(it) for name, it in columns.items()}

    def _labels(self, names: Sequence[str]) -> NDArray[Any]:
        """The first of these attributes that tells most nodes apart, else the ids."""
        for name in filter(self._texts.__contains__, names):
            given = [text.strip() if text else "" for text in self._column(self._texts[name])]
            uses = Counter(filter(None, given))
            if len(uses) == len(given):
                return label_array(given)
            if 2 * len(uses) > len(given):
                return label_array(
                    f"{label} ({id})" if uses[label] > 1 else label or id
                    for id, label in zip(self.positions, given, strict=True)
                )
        return label_array(self.positions)

    def _coordinates(self) -> NDArray[np.float64] | None:
        for axes in AXES:
            if all(len(self._texts.get(axis, ())) == len(self.positions) > 0 for axis in axes):
                columns = (self._column(self._texts[axis]) for axis in axes)
                if (places := usable_coordinates(list(zip(*columns, strict=True)))) is not None:
                    return places
        return None

    def _column(self, given: Mapping[int, Any]) -> list[Any]:
        return list(map(given.get, range(len(self.positions))))


class LinkColumns(NamedTuple):
    """A file's links. `attribute` gives the column of a name in lower case, if there is one."""

    sources: Texts
    targets: Texts
    attribute: Callable[[str], Texts | None]
    line_of: LineOf

    @staticmethod
    def joined(tables: Sequence["LinkColumns"]) -> "LinkColumns":
        """The links of one table after those of another."""
        sizes = [len(table.sources) for table in tables]
        firsts = [0, *accumulate(sizes)]

        def stacked(columns: Iterable[Texts | None]) -> NDArray[Any]:
            cells = np.full(firsts[-1], None)
            for first, size, column in zip(firsts, sizes, columns, strict=False):
                cells[first : first + size] = column
            return cells

        def line_of(link: int) -> int:
            place = bisect(firsts, link) - 1
            return tables[place].line_of(link - firsts[place])

        return LinkColumns(
            stacked(table.sources for table in tables),
            stacked(table.targets for table in tables),
            lambda name: stacked(table.attribute(name) for table in tables),
            line_of,
        )


def interleaved(*columns: Texts) -> Iterator[Any]:
    """Row by row, which is the order in which a file names its nodes."""
    return chain.from_iterable(zip(*columns, strict=True))


def weight_names(options: ReadOptions) -> tuple[str, ...]:
    """The attributes that may hold a link's weight, in lower case and in order of preference."""
    if options.ignores_weights:
        return ()
    return ("weight", "value") if options.weight is None else (str(options.weight).lower(),)


def links_between(
    nodes: Nodes, columns: LinkColumns, options: ReadOptions, label_names: Sequence[str]
) -> Links:
    """The links, with all that is known of their nodes. Their direction is left to the caller."""
    links = Links(*_ends(nodes, columns), label_array([]), _weights(columns, options))
    nodes.attach_to(links, label_names)
    return links


def has_one_way_link(links: Links) -> bool:
    """Whether some link lacks its reverse, which makes a list of arcs a directed network."""
    is_link = slice(None) if links.weights is None else links.weights != 0
    sources, targets = (ends[is_link].astype(np.int64) for ends in (links.sources, links.targets))
    arcs, reverses = np.sort(sources << 32 | targets), np.sort(targets << 32 | sources)
    return not np.array_equal(*(it[np.diff(it, prepend=-1) != 0] for it in (arcs, reverses)))


def numbers_in(texts: Sequence[str] | NDArray[Any]) -> NDArray[np.float64]:
    """The number that each text spells, or NaN."""
    if not "".join(texts).encode().translate(None, b"0123456789.eE+-"):
        with suppress(ValueError):
            return np.fromiter(map(float, texts), np.float64, len(texts))
    return np.array(list(map(cache(to_number), texts)), dtype=np.float64)


def _ends(nodes: Nodes, columns: LinkColumns) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    position_of: Callable[[Any], int] = nodes.positions.__getitem__
    try:
        sources, targets = (np.fromiter(map(position_of, it), np.int32) for it in columns[:2])
    except KeyError:
        pairs = enumerate(zip(columns.sources, columns.targets, strict=True))
        link, id = next((at, id) for at, ids in pairs for id in ids if id not in nodes.positions)
        fault = f"names the node {id!r}, which is not declared"
        fault = "lacks its source or its target" if id is None else fault
        raise at_line(columns.line_of(link), f"this link {fault}") from None
    return sources, targets


def _weights(columns: LinkColumns, options: ReadOptions) -> NDArray[np.float64] | None:
    """A link without a weight weighs 1, as these formats have it."""
    texts = np.full(len(columns.sources), None)
    is_given = np.zeros(len(texts), dtype=bool)
    for name in weight_names(options):
        if not is_given.all() and (column := columns.attribute(name)) is not None:
            texts = np.where(is_given, texts, np.asarray(column, dtype=object))
            is_given = texts.astype(bool)
    numbers = numbers_in(texts[is_given].tolist())
    if not len(texts) or (options.weight_name is None and np.isnan(numbers).all()):
        return None
    if not is_given.any():
        raise InputError(f"no link has an attribute called {options.weight_name!r}")
    weights = np.ones(len(texts))
    weights[is_given] = numbers
    if not np.isfinite(weights).all():
        link = int(np.isfinite(weights).argmin())
        raise at_line(
            columns.line_of(link),
            f"the weight {texts[link]!r} is not a finite number. Correct it, or pass "
            "weight=False (--weight none) to ignore weights.",
        )
    return weights
