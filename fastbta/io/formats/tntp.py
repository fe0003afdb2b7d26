"""TNTP road networks: `<NAME> value` lines, then a row of numbers for each one-way road."""

import re

import numpy as np

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io import limits
from fastbta.io.building.links import Links, label_array, numbered
from fastbta.io.files.source import Source
from fastbta.io.formats import table
from fastbta.io.messages import guess, line_at, wrong_count
from fastbta.io.options import ReadOptions, listed
from fastbta.io.parsing.number_lines import Lines, Numbers, number_lines

SUFFIXES = (".tntp",)

_START = re.compile(rb"(?i)(?:\s*+~.*)*+\s*+<(NUMBER OF [A-Z]+|FIRST THRU NODE)>")
_FLOW_TABLE = re.compile(rb"(?i)\s*(from\s+to|tail\s+head)\s")
_NOT_NUMBERS = re.compile(rb"[<~].*")
_AS_BLANKS = bytes.maketrans(b";:", b"  ")
# The standard columns in their order, each with the other names under which files have it.
_COLUMNS = {
    "init_node": ("init", "tail", "from", "fromnode"),
    "term_node": ("term", "head", "to", "tonode"),
    "capacity": (),
    "length": (),
    "free_flow_time": ("fftt", "fftime", "ftime"),
    "b": (),
    "power": (),
    "speed": ("speedlimit",),
    "toll": (),
    "link_type": ("type",),
}
_TOP = re.compile(rb"(?:\s*+[<~].*)*+")
_COMMENT = re.compile(r"(?im)^[ \t]*(<ORIGINAL HEADER>)?[ \t]*~(.*)")
_UNIT = re.compile(r" *[(\[][^()\[\]\t]*[)\]]")
_NAME = re.compile(r"(?i)(?:init|term|from|to) node|free flow time|speed limit|link type|\S+")


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def read(source: Source, options: ReadOptions) -> Graph | Links:
    if _FLOW_TABLE.match(source.data):
        return table.read(source, options)
    n_nodes, _ = _declared(source.data, "NODES")
    n_links, line = _declared(source.data, "LINKS")
    limits.check_node_count(n_nodes, source.size)
    lines = number_lines(_NOT_NUMBERS.sub(b" ", source.data).translate(_AS_BLANKS), 1).filled()
    if len(lines.starts) != n_links:
        raise wrong_count(line, "links", n_links, len(lines.starts))
    header = _header(source.data, lines.counts.max(initial=0))
    names = header or list(_COLUMNS)
    init, term = _place(names, "init_node"), _place(names, "term_node")
    ends = (0, 1) if init is None or term is None else (init, term)
    lines.require(lines.counts > max(ends), "two node numbers")
    places = np.concatenate([lines.starts + end for end in ends])
    nodes: Numbers
    try:
        nodes, labels = lines.nodes(places, n_nodes), numbered(n_nodes)
    except InputError:  # some cities keep ids of their own
        ids, nodes = np.unique(lines.values[places], return_inverse=True)
        if len(ids) != n_nodes or (ids % 1).any():
            raise
        labels = label_array(str(int(id)) for id in ids)
    links = Links(nodes[:n_links], nodes[n_links:], labels, directed=True)
    if options.weight_name is not None:  # no column is a strength by itself
        _weigh(links, lines, header, str(options.weight_name))
    return links


def _declared(data: bytes, noun: str) -> tuple[int, int]:
    """The count, and its line."""
    found = re.search(rb"(?i)<NUMBER OF %s>[ \t]*([0-9]{1,18})\s" % noun.encode(), data)
    if found is None:
        raise InputError(
            f"there is no <NUMBER OF {noun}>, so this is no TNTP network. "
            "Trips and node positions hold no links: read the file that ends in _net.tntp."
        )
    return int(found[1]), line_at(data, found.start())


def _header(data: bytes, width: int) -> list[str]:
    """The names in the last comment above the links that has one for each of their columns.

    Columns at the end may be left empty, if the first two are known by name.
    """
    top = _TOP.match(data)
    comments = _COMMENT.findall(top[0].decode() if top else "")
    for _, comment in sorted(comments, key=lambda found: not found[0])[::-1]:
        comment = _UNIT.sub("", comment).strip(" \t;")
        between_tabs = [name.strip() for name in comment.split("\t") if name.strip()]
        for names in (between_tabs, _NAME.findall(comment)):
            has_ends = None not in (_place(names, "init_node"), _place(names, "term_node"))
            is_header = has_ends or "\t" in comment or _place(names, "capacity") is not None
            if is_header and (len(names) == width or (has_ends and len(names) > width)):
                return names
    return []


def _place(names: list[str], wanted: str) -> int | None:
    """The column of that name, or else of another name for the same standard column."""
    keys, key = list(map(_key, names)), _key(wanted)
    alike = ((_key(name), *others) for name, others in _COLUMNS.items())
    candidates = key, *next((spellings for spellings in alike if key in spellings), ())
    return next((keys.index(key) for key in candidates if key in keys), None)


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", _UNIT.sub("", name).lower())


def _weigh(links: Links, lines: Lines[Numbers], header: list[str], name: str) -> None:
    names = header or list(_COLUMNS)
    numbers = {str(place + 1): place for place in range(lines.counts.max(initial=len(names)))}
    place = numbers.get(name, _place(names, name))
    if place is None:
        raise InputError(f"no column is called {name!r}, but {listed(names)}")
    lines.require(lines.counts > place, f"{place + 1} numbers")
    links.weights = lines.values[lines.starts + place]
    if not header and name not in numbers and (lines.counts != len(_COLUMNS)).any():
        notice = guess(
            "guessed weights",
            f"no header names the columns, so {name!r} was taken to be column {place + 1}, as in "
            "the standard order; give the number of the right one with ",
            {"weight": ...},
        )
        links.notices.append(notice)
