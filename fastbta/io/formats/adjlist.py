"""Adjacency lists, as NetworkX writes them: a node and then its neighbours on each line."""

import re

from fastbta.errors import InputError
from fastbta.io.links import Links
from fastbta.io.options import ReadOptions
from fastbta.io.source import Source
from fastbta.io.text.neighbours import neighbour_links
from fastbta.io.text.table import Table

SUFFIXES = (".adjlist",)


def recognises(source: Source) -> bool:
    """By NetworkX's header, or by lines like `1: 2 3`."""
    return (
        re.match(rb"#.*\n# GMT \w{3} \w{3} |(?:\d+:(?:[ \t][\d ,]*)?\n){2}", source.data)
        is not None
    )


def read(source: Source, options: ReadOptions) -> Links:
    if re.search(rb" \{('|\}\n)", source.data):
        raise InputError("this is a multi-line adjacency list; write an edge list or GraphML")
    has_colons = re.match(rb"\S+:\s", source.data)
    table = Table(re.sub(rb"[:,](?=\s)", b"", source.data) if has_colons else source.data)
    rows = (list(filter(None, cells)) for _, cells in table.rows(table.sample[0][0]))
    return neighbour_links(rows, directed=None)
