"""Cytoscape's SIF: `node relation neighbour ...`, or a node alone."""

import re
from dataclasses import replace

import numpy as np

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.building.links import Links, label_array
from fastbta.io.building.spelling import clean_labels
from fastbta.io.files.source import Source
from fastbta.io.formats import table
from fastbta.io.messages import IF_EDGE_LIST, at_line
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.number_lines import Lines
from fastbta.io.parsing.word_lines import BLANKS, columns, row, unquoted, word_lines
from fastbta.io.parsing.words import Words
from fastbta.io.tables import headings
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
    lines = _lines(with_plain_spaces(source.data))
    if options.header or (options.header is None and _has_header(lines)):
        return table.read(source, replace(options, header=True))
    is_node = np.ones(len(lines.values), dtype=bool)
    is_node[lines.starts[lines.counts > 1] + 1] = is_node[-1] = False
    codes, names = lines.values[is_node].coded()
    n_neighbours = np.maximum(lines.counts - 2, 0)
    firsts = np.cumsum(n_neighbours + 1) - n_neighbours - 1
    links = Links(codes[firsts].repeat(n_neighbours), np.delete(codes, firsts), label_array(names))
    if not len(links.sources) and re.search(rb"[,;]", source.data):
        raise InputError(f"SIF needs tabs or spaces between its words. {IF_EDGE_LIST}")
    links.rename(list(map(str.strip, names)))
    clean_labels(links, options, lists_nodes=True)
    return links


def _has_header(lines: Lines[Words]) -> bool:
    """Pathway Commons and others name the columns, and may add some that are not neighbours."""
    if len(lines.starts) < 2 or headings.named_ends(top := row(lines, 0)) != (0, 2):
        return False
    is_relation = top[1] in columns(lines.select(slice(1, None)), 1).coded().names
    return not is_relation and _RELATION_COLUMN.fullmatch(headings.key(top[1])) is not None


def _lines(text: bytes) -> Lines[Words]:
    if b"#" in text:
        text = re.sub(rb"(?m)^#[ #].*", b"", text)
    has_tabs = b"\t" in text  # with tabs, labels may hold spaces
    if has_tabs and b" " in text:
        text = re.sub(rb"(?m) (?<![^\t\n] ) *+(?=\t|$)", b"", text)  # cells that are blank
    lines = word_lines(text, 1, b"\t" if has_tabs else BLANKS, unquoted, None)
    if (lines.counts == 2).any():
        line = lines.line_numbers[(lines.counts == 2).argmax()]
        raise at_line(line, "expected `node relation neighbour`. The file may be truncated.")
    return lines
