"""METIS graphs: a header `nodes links [fmt [ncon]]`, then a line of neighbours for each node."""

import re

import numpy as np

from fastbta.errors import InputError
from fastbta.io.building.links import Links, numbered
from fastbta.io.files.source import Source
from fastbta.io.messages import IF_EDGE_LIST, at_line, count_lines, line_at, wrong_count
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.number_lines import blank_comments, number_lines

SUFFIXES = (".graph", ".metis")

_HEADER = re.compile(
    rb"(?:\s*+%.*)*+\s*+([0-9]{1,18})[ \t]+([0-9]{1,18})"
    rb"(?:[ \t]+([01]{1,3})(?:[ \t]+([0-9]{1,4}))?)?[ \t]*(?:\n|\Z)"
)


def recognises(source: Source) -> bool:
    """Only its counts and its symmetry tell it from an edge list."""
    header = _HEADER.match(source.data) if source.is_text else None
    if header is None or source.suffix in SUFFIXES or int(header[2]) == 0:
        return False
    body_lines = count_lines(source.data, header.end())
    if not body_lines - 100 <= int(header[1]) <= body_lines + 1:
        return False
    try:
        _links(source.data)
    except InputError:
        return False
    return True


def read(source: Source, options: ReadOptions) -> Links:
    return _links(source.data)


def _links(text: bytes) -> Links:
    header = _HEADER.match(text)
    if header is None:
        raise at_line(1, f"expected a METIS header, `nodes links [fmt [ncon]]`. {IF_EDGE_LIST}")
    line = line_at(text, header.start(1))
    n_nodes, n_links = int(header[1]), int(header[2])
    has_sizes, has_node_weights, has_weights = (
        int(flag) for flag in (header[3] or b"").decode().zfill(3)
    )
    n_skipped = has_sizes + has_node_weights * max(1, int(header[4] or 1))

    body = text[header.end() :]
    lines = number_lines(blank_comments(body, b"%"), line + 1)
    if b"%" in body:
        lines = lines.select(
            np.array([not row.lstrip().startswith(b"%") for row in body.split(b"\n")])
        )
    if len(lines.counts) < n_nodes or lines.counts[n_nodes:].any():
        error = wrong_count(line, "nodes", n_nodes, len(np.trim_zeros(lines.counts, "b")))
        raise InputError(f"{error} {IF_EDGE_LIST}")
    lines = lines.select(slice(n_nodes))
    step = 1 + has_weights
    lines.require(lines.counts >= n_skipped, f"{n_skipped} numbers about the node itself")
    lines.require((lines.counts - n_skipped) % step == 0, "a weight after each neighbour")

    places = lines.tails(n_skipped)[::step]
    sources = np.repeat(np.arange(n_nodes), (lines.counts - n_skipped) // step)
    targets = lines.nodes(places, n_nodes)
    is_first = sources <= targets
    if n_links not in (len(places) / 2, np.count_nonzero(is_first)):  # a loop may be listed once
        raise wrong_count(line, "links", n_links, len(places) // 2)
    arcs, mirrors = sources << 32 | targets, targets.astype(np.int64) << 32 | sources
    if not np.array_equal(np.sort(arcs), np.sort(mirrors)):
        entry = np.isin(arcs, mirrors).argmin()
        source, target = sources[entry] + 1, targets[entry] + 1
        raise at_line(
            lines.line_numbers[source - 1],
            f"node {source} lists {target}, but each link must be listed from both of its ends",
        )
    weights = lines.values[places[is_first] + 1] if has_weights else None
    return Links(
        sources[is_first],
        targets[is_first],
        numbered(n_nodes),
        weights,
        directed=False,
        both_ways=True,
    )
