"""A table as an edge list."""

import re
from functools import partial

import numpy as np

from fastbta.io.links import Links, label_array
from fastbta.io.options import ReadOptions
from fastbta.io.text import conventions
from fastbta.io.text.cells import to_number
from fastbta.io.text.doubts import notices_about
from fastbta.io.text.layout import Layout
from fastbta.io.text.rows import Parse, Parsed, link_rows, parse_rows
from fastbta.io.text.table import Table

BULK_BYTES = 2**18  # below this, loading a kernel costs more than it saves
_WHOLE_AS_FLOAT = re.compile(r"[0-9]{1,15}\.0+|[0-9](\.[0-9]+)?[eE]\+0*(1[0-4]|[0-9])")
_BAD_WEIGHT = (
    "the weight {} is not a finite number. Correct it, or pass weight=False (--weight none) to "
    "ignore weights."
)


def table_links(table: Table, layout: Layout, options: ReadOptions) -> Links:
    parse = partial(to_number, decimal_comma=table.decimal_comma)
    return parsed_links(table, layout, options, parse, _BAD_WEIGHT)


def parsed_links(
    table: Table, layout: Layout, options: ReadOptions, parse: Parse, complaint: str
) -> Links:
    """The links, with the layout's value column as their `weights`."""
    carefully = partial(parse_rows, table=table, layout=layout, parse=parse, complaint=complaint)
    parsed = None
    if len(table.text) > BULK_BYTES and not table.decimal_comma:
        from fastbta.io.text.bulk import parse_bulk

        parsed = parse_bulk(table, layout, carefully)
    parsed = parsed or carefully(link_rows(table, layout))
    notices = list(layout.notices)
    if _has_float_column(parsed, layout):
        parsed = _with_whole_labels(parsed)
        notices.append("read node numbers like 1.0 as 1")
    notices += notices_about(parsed, table, layout, options)
    sources, targets = parsed.ends.T
    links = Links(sources, targets, label_array(parsed.labels), parsed.values, notices=notices)
    conventions.apply_declarations(links, table, layout)
    return links


def _has_float_column(parsed: Parsed, layout: Layout) -> bool:
    """Whether whole numbers were saved as floats, as numpy.savetxt and MATLAB do."""
    for side, place in enumerate((layout.source, layout.target)):
        if all(map(_is_whole_as_float, layout.sampled(place))):
            used = np.flatnonzero(np.bincount(parsed.ends[:, side]))
            if all(_is_whole_as_float(parsed.labels[node]) for node in used):
                return True
    return False


def _is_whole_as_float(label: str) -> bool:
    return bool(_WHOLE_AS_FLOAT.fullmatch(label)) and float(label).is_integer()


def _with_whole_labels(parsed: Parsed) -> Parsed:
    position: dict[str, int] = {}
    labels = (f"{float(text):.0f}" if _is_whole_as_float(text) else text for text in parsed.labels)
    renumbered = np.array([position.setdefault(label, len(position)) for label in labels], np.int32)
    return Parsed(renumbered[parsed.ends], list(position), parsed.values)
