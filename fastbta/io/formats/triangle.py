"""One triangle of a symmetric matrix without its diagonal, so that n - 1 rows give n nodes."""

from fastbta.graph import Graph
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.formats import table
from fastbta.io.options import ReadOptions

SUFFIXES = ()
IS_BINARY = True  # it may be a sheet


def recognises(source: Source) -> bool:
    """Never: the reader of tables tells it where names do, and otherwise offers it."""
    return False


def read(source: Source, options: ReadOptions) -> Graph | Links:
    return table.read(table.as_text(source, options), options)
