"""Any table as a list of links."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fastbta.errors import InputError
from fastbta.io.building.links import Links, label_array
from fastbta.io.building.shared_cells import split_cells
from fastbta.io.building.spelling import clean_labels
from fastbta.io.options import Column, ReadOptions
from fastbta.io.tables import clocks, headings
from fastbta.io.tables.columns import Columns, RawColumns, Roles
from fastbta.io.tables.roles import choose_roles

if TYPE_CHECKING:
    import pyarrow as pa


class TimedLinks(NamedTuple):
    """Links with their `times` as the table has them."""

    links: Links
    times: "pa.Array"
    row_name: Callable[[int], str]  # of a link, for a message


def table_links(columns: Columns, options: ReadOptions) -> Links:
    """The links that a table lists, with their weights."""
    roles, notices = choose_roles(columns, options)
    links, _ = _read(columns, roles, options)
    links.notices[:0] = notices
    if links.weights is not None and not (are_finite := np.isfinite(links.weights)).all():
        assert roles.weight is not None
        row = links.row_of(int(are_finite.argmin()))
        raise InputError(
            f"{columns.row_name(row)}: the weight {columns.cell(row, roles.weight)[:40]!r} in "
            f"column {columns.option_for(roles.weight)!r} is not a finite number. Correct it, or "
            "pass weight=False (--weight none) to ignore weights."
        )
    return links


def timed_links(columns: Columns, options: ReadOptions, time: Column | None) -> TimedLinks:
    """The links that a table lists, with their times and without weights."""
    roles, notices = choose_roles(columns, replace(options, weight=False), time, is_timed=True)
    assert roles.time is not None
    day = clocks.day_column(columns, roles)
    links, raw = _read(columns, roles, options, day)
    links.notices[:0] = [*notices, *clocks.unread_parts(columns, roles)]
    times = raw[roles.time]
    if day is not None:
        times = clocks.on_days(times, raw[day])
        links.columns_used["date"] = columns.option_for(day)
    times = _of_links(times, links)
    return TimedLinks(links, times, lambda link: columns.row_name(links.row_of(link)))


def _read(
    columns: Columns, roles: Roles, options: ReadOptions, day: int | None = None
) -> tuple[Links, RawColumns]:
    directions, nodes = _gephi_types(columns), _neo4j_nodes(columns, roles)
    others = {place for place in (roles.time, day, directions, *nodes) if place is not None}
    links, raw = columns.read(roles, others)
    used = roles._asdict().items()
    links.columns_used = {role: columns.option_for(at) for role, at in used if at is not None}
    if directions is not None:
        _declare_directions(links, _of_links(raw[directions], links))
    if nodes:
        _take_listed_nodes(links, *(_of_links(raw[place], links) for place in nodes))
    if options.split and options.split != "none":
        split_cells(links, options.split)
    clean_labels(links, options, declared=columns.missing_marks(links.labels), proofreads=True)
    return links, raw


def _of_links(column: "pa.Array", links: Links) -> "pa.Array":
    return column if links.rows is None else column.take(links.rows)


def _gephi_types(columns: Columns) -> int | None:
    """A Type column declares each link's direction, if it says Directed or Undirected."""
    place = headings.first_named(columns.names or (), ["type"])
    if place is None:
        return None
    kinds = {kind.strip().casefold() for kind in set(columns.sampled(place))} - {""}
    return place if kinds and kinds <= {"directed", "undirected"} else None


def _declare_directions(links: Links, types: "pa.Array") -> None:
    coded = types.dictionary_encode(null_encoding="encode")
    kinds = np.array([str(kind or "").strip().casefold() for kind in coded.dictionary.to_pylist()])
    is_arc = kinds == "directed" if "undirected" in kinds else np.ones(len(kinds), dtype=bool)
    links.declare(is_arc[coded.indices.to_numpy()])


def _neo4j_nodes(columns: Columns, roles: Roles) -> list[int]:
    """Neo4j exports a row for each node among those of the links: the columns of id and name."""
    names = columns.names or []
    if "_id" not in names or tuple(names[end] for end in roles[:2]) != headings.NEO4J_ENDS:
        return []
    return [names.index(name) for name in ("_id", "name") if name in names]


def _take_listed_nodes(links: Links, ids: "pa.Array", names: "pa.Array | None" = None) -> None:
    """Make nodes of the rows without ends, called by their names if those tell them apart."""
    is_blank = links.labels == ""
    is_node = is_blank[links.sources] & is_blank[links.targets]
    rows = np.flatnonzero(is_node)
    listed = [str(id) for id in ids.take(rows).to_pylist()]
    links.drop(is_node)
    links.labels = label_array(map(str, links.labels))
    links.add_isolated(listed)
    if names is not None:
        called = dict(zip(listed, names.take(rows).to_pylist(), strict=True))
        labels = list(map(called.get, links.labels))
        if all(labels) and len(set(labels)) == len(labels):
            links.labels = label_array(map(str, labels))
