"""Cytoscape's SIF: `node relation neighbour ...`, or a node alone."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fastbta.graph import Graph
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.formats import table
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions
from fastbta.io.tables import headings
from fastbta.io.tables.neighbours import neighbour_links
from fastbta.io.tables.table import with_plain_spaces

SUFFIXES = (".sif",)

_RELATIONS = {b"pp", b"pd", b"pr", b"rc", b"cr", b"gl", b"pm", b"mp"}
_RELATION_COLUMN = re.compile(r"(interaction|relation(ship)?|edge)(type)?|type")


def recognises(source: Source) -> bool:
    """By the relations that the format's manual lists."""
    rows = map(bytes.split, source.data[:4096].split(b"\n")[:-1])
    fits = (len(row) > 2 and row[1] in _RELATIONS for row in rows if len(row) > 1)
    return next(fits, False) and all(fits)


def read(source: Source, options: ReadOptions) -> Graph | Links:
    rows = list(_rows(with_plain_spaces(source.data).decode()))
    if options.header or (options.header is None and _has_header(rows)):
        return table.read(source, replace(options, header=True))
    return neighbour_links((words[:1] + words[2:] for words in rows), options)


def _has_header(rows: list[list[str]]) -> bool:
    """Pathway Commons and others name the columns, and may add some that are not neighbours."""
    if len(rows) < 2 or headings.named_ends(rows[0]) != (0, 2):
        return False
    name = rows[0][1]
    is_relation = any(name in words[1:2] for words in rows[1:])
    return not is_relation and _RELATION_COLUMN.fullmatch(headings.key(name)) is not None


def _rows(text: str) -> Iterator[list[str]]:
    separator = "\t" if "\t" in text else None  # with tabs, labels may hold spaces
    for line, content in enumerate(text.split("\n"), 1):
        words = [word.strip() for word in content.split(separator) if word.strip()]
        if not words or content.startswith(("# ", "##")):
            continue
        if len(words) == 2:
            raise at_line(line, "expected `node relation neighbour`. The file may be truncated.")
        yield words
