"""DSI Studio's connectogram: a matrix with names, below and beside the total of each region."""

import re
from dataclasses import replace

from fastbta.graph import Graph
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.formats import table
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions

SUFFIXES = ()

# The corner is two rows of two cells, each of which says "data".
_CORNER = re.compile(rb'(?i)\s*+(?:"?data"?[\t,; ]++"?data"?[\t,; ].*\n\s*+){2}')
_FIRST_CELL = re.compile(rb"(?m)^[ ]*+[^\s,;]++[\t,; ]")


def recognises(source: Source) -> bool:
    return source.is_text and _CORNER.match(source.data) is not None


def read(source: Source, options: ReadOptions) -> Graph | Links:
    if not recognises(source):
        raise at_line(1, "expected two rows that begin with `data data`, as DSI Studio writes them")
    without_totals = _FIRST_CELL.sub(b"", re.sub(rb"\S.*", b"", source.data, count=1))
    as_matrix = replace(options, format="matrix", header=True)
    return table.read(replace(source, data=without_totals), as_matrix)
