"""A table as an edge list."""

import re
from functools import partial

import numpy as np

from fastbta.io.links import Links, label_array
from fastbta.io.messages import doubtful
from fastbta.io.options import ReadOptions
from fastbta.io.text import conventions
from fastbta.io.text.cells import is_number, is_whole, is_word, to_number
from fastbta.io.text.layout import Layout
from fastbta.io.text.rows import Parse, Parsed, parse_rows
from fastbta.io.text.table import Table

BULK_BYTES = 2**18  # below this, loading a kernel costs more than it saves
_WHOLE_AS_FLOAT = re.compile(r"[0-9]{1,15}\.0+|[0-9]\.[0-9]+[eE]\+0*(1[0-4]|[0-9])")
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
    parsed = None
    if len(table.text) > BULK_BYTES and not table.decimal_comma:
        from fastbta.io.text.bulk import parse_bulk

        parsed = parse_bulk(table, layout)
    parsed = parsed or parse_rows(table, layout, parse, complaint)
    doubts = [*_doubts_about_first_row(parsed, layout, options), *_doubts(parsed, table, layout)]
    notices = [*layout.notices, *map(doubtful, doubts)]
    if _has_float_column(parsed, layout):
        parsed = _with_whole_labels(parsed)
        notices.append("read node numbers like 1.0 as 1")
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


def _doubts_about_first_row(parsed: Parsed, layout: Layout, options: ReadOptions) -> list[str]:
    """A header may look just like a link."""
    if layout.heading.names is not None or options.header is not None or len(parsed.ends) < 4:
        return []
    first, second = (parsed.labels[node] for node in parsed.ends[0])
    if is_word(first) and is_word(second):
        rest = parsed.ends[1:]
        others_recur = len(parsed.labels) - 2 < rest.size
        is_suspect = first != second and rest.min() > 1 and others_recur
    else:  # the numbers of nodes and links
        is_suspect = second == str(len(parsed.ends) - 1) and is_whole(first) and int(first) > 5
        is_suspect = is_suspect and len(parsed.labels) - 2 <= int(first)
    notice = (
        f"line {layout.first_line} ({first}, {second}) was read as a link; if it is a header, "
        "pass header=True (--header), and if not, header=False (--no-header)"
    )
    return [notice] if is_suspect else []


def _doubts(parsed: Parsed, table: Table, layout: Layout) -> list[str]:
    doubts = []
    if not is_number(parsed.labels[0]):
        above = [(line, table.split(text)) for line, text in enumerate(table.preamble, 1)]
        for line, cells in table.comments + ([] if layout.heading.names else above):
            is_tag = len(cells) == table.width and re.match(r"[#%]\w", cells[0])
            if is_tag:
                doubts.append(
                    f"line {line} and any like it were skipped as comments; if {cells[0]!r} is a "
                    "node, put it in double quotes"
                )
                break
    if table.separator and b'"' in table.text:
        broken = next((label for label in parsed.labels if "\n" in label), None)
        if broken:
            doubts.append(f"the label {broken[:40]!r} spans lines; check that its quotes are meant")
    last = parsed.labels[parsed.ends[-1, 0]]
    if last.casefold() in ("total", "sum") and np.sum(parsed.ends == parsed.ends[-1, 0]) == 1:
        doubts.append(f"the last row, {last!r}, was read as a link; if it is a total, remove it")
    return doubts
