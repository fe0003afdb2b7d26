"""DIMACS and PACE: `p problem nodes links`, then `a u v w`, `e u v` or plain `u v` lines."""

import re

import numpy as np

from fastbta.io import limits
from fastbta.io.building.links import Links, numbered
from fastbta.io.files.source import Source
from fastbta.io.messages import IF_EDGE_LIST, at_line, line_at, wrong_count
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.number_lines import blank_comments, number_lines

SUFFIXES = (".gr", ".dimacs", ".col", ".clq")

_PROBLEM = re.compile(
    rb"(?:\s*+[c%#].*)*+\s*+p[ \t]+[a-zA-Z]\S*[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]*(?:\n|\Z)"
)
_NOT_LINKS = b"cnvdx%#"  # comments, and lines about nodes


def recognises(source: Source) -> bool:
    return source.is_text and _PROBLEM.match(source.data) is not None


def read(source: Source, options: ReadOptions) -> Links:
    problem = _PROBLEM.match(source.data)
    if problem is None:
        raise at_line(1, f"expected a DIMACS line `p problem nodes links`. {IF_EDGE_LIST}")
    line = line_at(source.data, problem.start(1))
    n_nodes, n_links = int(problem[1]), int(problem[2])
    limits.check_node_count(n_nodes, source.size)

    body = b"\n" + blank_comments(source.data[problem.end() :], _NOT_LINKS)
    directed = b"\na" in body
    lines = number_lines(body.replace(b"\na", b"\n").replace(b"\ne", b"\n"), line).filled()
    sources, targets = lines.pairs(n_nodes)
    is_listed_twice = len(sources) == 2 * n_links and np.sum(sources < targets) == n_links
    if len(sources) != n_links and (directed or not is_listed_twice):
        raise wrong_count(line, "links", n_links, len(sources))
    weights = None
    if n_links and lines.counts[0] == 3:
        lines.require(lines.counts == 3, "two node numbers and a weight")
        weights = lines.values[lines.starts + 2]
    return Links(sources, targets, numbered(n_nodes), weights, directed)
