"""One triangle of a symmetric matrix without its diagonal, so that n - 1 rows give n nodes.

The reader of tables recognises it where names tell, and otherwise offers it.
"""

from fastbta.graph import Graph
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.formats import table
from fastbta.io.options import ReadOptions

SUFFIXES = ()
READS_BINARY = True  # it may be a sheet


def read(source: Source, options: ReadOptions) -> Graph | Links:
    return table.read(table.as_text(source, options), options)
