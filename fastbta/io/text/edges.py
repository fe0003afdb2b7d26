"""A table as an edge list."""

from dataclasses import replace
from functools import partial

from fastbta.io.links import Links, label_array
from fastbta.io.options import ReadOptions
from fastbta.io.spelling import drop_placeholders, merge_spellings
from fastbta.io.text import conventions
from fastbta.io.text.cells import to_number
from fastbta.io.text.doubts import notices_about, slips
from fastbta.io.text.layout import Layout
from fastbta.io.text.rows import Parse, Parsed, link_rows, parse_rows
from fastbta.io.text.table import Table
from fastbta.runtime.costs import BULK_READING_BYTES

_KONECT_TIME = 3
_BAD_WEIGHT = (
    "the weight {} is not a finite number. Correct it, or pass weight=False (--weight none) to "
    "ignore weights."
)


def table_links(table: Table, layout: Layout, options: ReadOptions) -> Links:
    parse = partial(to_number, decimal_comma=table.decimal_comma)
    links = parsed_links(table, layout, options, parse, _BAD_WEIGHT)
    if conventions.is_change_log(table) and links.weights is not None:
        times = None
        if table.width > _KONECT_TIME:
            timed = replace(layout, value=_KONECT_TIME, min_width=_KONECT_TIME + 1)
            times = _parsed(table, timed, parse, "the time {} is not a number").values
        conventions.replay_changes(links, times)
    return links


def parsed_links(
    table: Table, layout: Layout, options: ReadOptions, parse: Parse, complaint: str
) -> Links:
    """The links, with the layout's value column as their `weights`."""
    ends, labels, values = _parsed(table, layout, parse, complaint)
    links = Links(ends[:, 0], ends[:, 1], label_array(labels), values, notices=[*layout.notices])
    merge_spellings(links)
    links.notices += notices_about(links, table, layout, options)
    conventions.apply_declarations(links, table, layout)
    if not conventions.is_konect(table):  # which numbers its nodes, and declares them all
        drop_placeholders(links, declared=conventions.bare_marks(table, labels))
        links.notices += slips(links.labels)
    return links


def _parsed(table: Table, layout: Layout, parse: Parse, complaint: str) -> Parsed:
    carefully = partial(parse_rows, table=table, layout=layout, parse=parse, complaint=complaint)
    parsed = None
    if len(table.text) > BULK_READING_BYTES and not table.decimal_comma:
        from fastbta.io.text.bulk import parse_bulk

        parsed = parse_bulk(table, layout, carefully)
    return parsed or carefully(link_rows(table, layout))
