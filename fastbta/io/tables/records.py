"""The nodes and links of the formats that describe both, gathered by column into Links."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain, count, filterfalse
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io import limits
from fastbta.io.building.attributes import AXES, Attribute, attribute_column, usable_coordinates
from fastbta.io.building.links import Links, label_array
from fastbta.io.messages import at_line, note
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.words import Coded, Words, coded
from fastbta.io.tables.cells import to_number

Texts = Sequence[str | None] | NDArray[Any]  # one for each record, and None where it has none
LineOf = Callable[[int], int]  # a record's line, which only a refusal needs

_LABELS_AND_AXES = {"label", "name", "id", *chain.from_iterable(AXES)}


class Nodes:
    """A file's nodes in its own order, and what it says about them."""

    def __init__(self) -> None:
        self.positions: dict[str, int] = {}
        self._texts: dict[str, dict[int, str]] = {}  # by name in lower case
        self._values: dict[str, dict[int, Any]] = {}

    def declare(self, ids: Texts, line_of: LineOf) -> range:
        """Add nodes that must all be new, and return their positions."""
        first = len(self.positions)
        new: dict[Any, int] = dict(zip(ids, count(first)))
        if len(new) < len(ids) or None in new or not self.positions.keys().isdisjoint(new.keys()):
            seen = set(self.positions)
            for place, id in enumerate(ids):
                if id is None:
                    raise at_line(line_of(place), "this node has no id")
                if id in seen:
                    raise at_line(line_of(place), f"an earlier node has the id {id!r} too")
                seen.add(id)
        self.positions |= new
        return range(first, len(self.positions))

    def include(self, ids: Iterable[Any]) -> None:
        """Add those that are not known yet."""
        new = dict.fromkeys(filterfalse(self.positions.__contains__, ids))
        self.positions.update(zip(new, count(len(self.positions))))

    def describe(self, attribute: Attribute, texts: Mapping[int, Any]) -> None:
        """Note an attribute of the nodes at some positions. An empty text says nothing."""
        if not all(texts.values()):
            texts = {node: text for node, text in texts.items() if text}
        if attribute.name.lower() in _LABELS_AND_AXES:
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
            if all(given) and len(set(given)) == len(given):
                return label_array(given)
            uses = Counter(filter(None, given))
            if 2 * len(uses) > len(given):
                return label_array(
                    f"{label} ({id})" if uses[label] > 1 else label or id
                    for id, label in zip(self.positions, given, strict=True)
                )
        return label_array(self.positions)

    def _coordinates(self) -> NDArray[np.float64] | None:
        for axes in AXES:
            if all(len(self._texts.get(axis, ())) == len(self.positions) > 0 for axis in axes):
                columns = np.array([self._column(self._texts[axis]) for axis in axes], dtype=object)
                if (places := usable_coordinates(np.ascontiguousarray(columns.T))) is not None:
                    return places
        return None

    def _column(self, given: Mapping[int, Any]) -> list[Any]:
        return list(map(given.get, range(len(self.positions))))


class LinkColumns(NamedTuple):
    """A table of links. `ends` has the source and the target of each in turn.

    `attribute` gives the column of a name in lower case, if there is one.
    """

    ends: Coded
    attribute: Callable[[str], Texts | Words | None]
    line_of: LineOf


def interleaved(sources: Texts, targets: Texts) -> Coded:
    """The ends of the links, for `LinkColumns`."""
    return coded(chain.from_iterable(zip(sources, targets, strict=True)))


def weight_names(options: ReadOptions) -> tuple[str, ...]:
    """The attributes that may hold a link's weight, in lower case and in order of preference."""
    if options.ignores_weights:
        return ()
    return ("weight", "value") if options.weight is None else (str(options.weight).lower(),)


def links_between(
    nodes: Nodes, tables: Sequence[LinkColumns], options: ReadOptions, label_names: Sequence[str]
) -> Links:
    """The links, with all that is known of their nodes. Their direction is left to the caller."""
    ends = np.concatenate([_positions(nodes, table) for table in tables])
    links = Links(ends[::2].copy(), ends[1::2].copy(), label_array([]), _weights(tables, options))
    nodes.attach_to(links, label_names)
    return links


def has_one_way_link(links: Links) -> bool:
    """Whether some link lacks its reverse, which makes a list of arcs a directed network."""
    is_link = slice(None) if links.weights is None else links.weights != 0
    sources, targets = (ends[is_link].astype(np.int64) for ends in (links.sources, links.targets))
    arcs, reverses = np.sort(sources << 32 | targets), np.sort(targets << 32 | sources)
    return not np.array_equal(*(it[np.diff(it, prepend=-1) != 0] for it in (arcs, reverses)))


def numbers_in(texts: Texts | Words) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """The number that each text spells, or NaN; and whether there is a text at all.

    An array of floats stands for itself, with NaN where there is none.
    """
    if isinstance(texts, Words):
        numbers, is_given = texts.plain_numbers(), np.ones(len(texts), dtype=bool)
        others = np.flatnonzero(np.isnan(numbers))
        codes, names = texts[others].coded()
        numbers[others], is_given[others] = (column[codes] for column in numbers_in(names))
        return numbers, is_given
    if isinstance(texts, np.ndarray) and texts.dtype.kind == "f":
        return texts, ~np.isnan(texts)
    numbers, is_given = np.full(len(texts), np.nan), np.fromiter(map(bool, texts), bool, len(texts))
    given = list(filter(None, texts))
    if not "".join(given).encode(errors="replace").translate(None, b"0123456789.eE+-"):
        with suppress(ValueError):
            numbers[is_given] = np.fromiter(map(float, given), np.float64, len(given))
            return numbers, is_given
    numbers[is_given] = np.array(list(map(cache(to_number), given)), dtype=np.float64)
    return numbers, is_given


def _positions(nodes: Nodes, table: LinkColumns) -> NDArray[np.int32]:
    try:
        return table.ends.mapped(nodes.positions.__getitem__, np.int32)
    except KeyError as error:
        (id,) = error.args
        fault = f"names the node {id!r}, which is not declared"
        fault = "lacks its source or its target" if id is None else fault
        raise at_line(table.line_of(table.ends.first(id) // 2), f"this link {fault}") from None


def _weights(tables: Sequence[LinkColumns], options: ReadOptions) -> NDArray[np.float64] | None:
    """A link without a weight weighs 1, as these formats have it."""
    found = [_given_weights(table, options) for table in tables]
    weights, is_given = (np.concatenate([it[place] for it in found]) for place in (0, 1))
    if not len(weights) or (options.weight_name is None and np.isnan(weights[is_given]).all()):
        return None
    if not is_given.any():
        raise InputError(f"no link has an attribute called {options.weight_name!r}")
    for table, (*_, fault) in zip(tables, found, strict=True):
        if fault:
            raise at_line(
                table.line_of(fault[0]),
                f"the weight {fault[1]!r} is not a finite number. Correct it, or pass "
                "weight=False (--weight none) to ignore weights.",
            )
    return weights


def _given_weights(table: LinkColumns, options: ReadOptions) -> tuple[Any, ...]:
    """The weights, which of them the file gives, and a link and its text if that is no number."""
    weights = np.ones(len(table.ends.codes) // 2)
    is_given, fault = np.zeros(len(weights), dtype=bool), None
    for name in weight_names(options):
        if not is_given.all() and (column := table.attribute(name)) is not None:
            numbers, is_there = numbers_in(column)
            np.copyto(weights, numbers, where=is_there & ~is_given)
            is_given |= is_there
            if fault is None and not (is_finite := np.isfinite(weights)).all():
                text = column[link := int(is_finite.argmin())]
                fault = link, text.tolist()[0] if isinstance(text, Words) else str(text)
    return weights, is_given, fault
