"""TNTP road networks: `<NAME> value` lines, then a row of numbers for each one-way road."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io import limits
from fastbta.io.building.links import Links, label_array, numbered
from fastbta.io.files.source import Source
from fastbta.io.formats import table
from fastbta.io.messages import line_at, wrong_count
from fastbta.io.options import ReadOptions, listed
from fastbta.io.parsing.number_lines import NumberLines, number_lines
from fastbta.io.tables import columns

SUFFIXES = (".tntp",)

_START = re.compile(rb"(?i)(?:\s*+~.*)*+\s*+<(NUMBER OF [A-Z]+|FIRST THRU NODE)>")
_FLOW_TABLE = re.compile(rb"(?i)\s*(from\s+to|tail\s+head)\s")
_NOT_NUMBERS = re.compile(rb"[<~].*|[;:]")
_COLUMNS = (
    *("init_node", "term_node", "capacity", "length", "free_flow_time"),
    *("b", "power", "speed", "toll", "link_type"),
)


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def read(source: Source, options: ReadOptions) -> Graph | Links:
    if _FLOW_TABLE.match(source.data):
        return table.read(source, options)
    n_nodes, _ = _declared(source.data, "NODES")
    n_links, line = _declared(source.data, "LINKS")
    limits.check_node_count(n_nodes, source.size)
    lines = number_lines(_NOT_NUMBERS.sub(b" ", source.data), 1).filled()
    if len(lines.starts) != n_links:
        raise wrong_count(line, "links", n_links, len(lines.starts))
    lines.require(lines.counts >= 2, "two node numbers")
    weights = _weights(lines, options)
    ids, ends = np.unique(lines.values[np.r_[lines.starts, lines.starts + 1]], return_inverse=True)
    if len(ids) == n_nodes and not (ids % 1).any():  # some cities keep ids of their own
        labels = label_array(str(int(id)) for id in ids)
        return Links(ends[:n_links], ends[n_links:], labels, weights, directed=True)
    return Links(*lines.pairs(n_nodes), numbered(n_nodes), weights, directed=True)


def _declared(data: bytes, noun: str) -> tuple[int, int]:
    """The count, and its line."""
    found = re.search(rb"(?i)<NUMBER OF %s>[ \t]*([0-9]{1,18})\s" % noun.encode(), data)
    if found is None:
        raise InputError(
            f"there is no <NUMBER OF {noun}>, so this is no TNTP network. "
            "Trips and node positions hold no links: read the file that ends in _net.tntp."
        )
    return int(found[1]), line_at(data, found.start())


def _weights(lines: NumberLines, options: ReadOptions) -> NDArray[Any] | None:
    """No column is a strength, so there are weights only if the user names one."""
    if options.weight_name is None:
        return None
    key = columns.key(str(options.weight_name))
    places = {columns.key(name): place for place, name in enumerate(_COLUMNS)}
    places |= {str(place + 1): place for place in places.values()}
    if key not in places:
        raise InputError(f"no column is called {options.weight_name!r}, but {listed(_COLUMNS)}")
    lines.require(lines.counts > places[key], f"{places[key] + 1} numbers")
    return lines.values[lines.starts + places[key]]
