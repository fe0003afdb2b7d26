"""TUDataset collections: all links in DS_A.txt, and each node's graph in DS_graph_indicator.txt."""

from collections.abc import Collection
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.building.weights import apply_weights
from fastbta.io.files.archives import Members
from fastbta.io.files.encoding import plain_text
from fastbta.io.formats import Parts
from fastbta.io.messages import at_line, within
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.number_lines import Lines, number_lines

_LINKS, _GRAPHS, _CLASSES = "_A.txt", "_graph_indicator.txt", "_graph_labels.txt"


def prefix_in(names: Collection[str]) -> str | None:
    """The DS of the collection among these files, if there is one."""
    prefixes = (name.removesuffix(_LINKS) for name in names if name.endswith(_LINKS))
    found = [prefix for prefix in prefixes if prefix + _GRAPHS in names and "._" not in prefix]
    if len(found) > 1:
        raise InputError(f"it holds several collections ({', '.join(found)}); read each by itself")
    return found[0] if found else None


def read_collection(
    members: Members, prefix: str, options: ReadOptions
) -> tuple[Parts, NDArray[Any] | None]:
    """The graphs, called "[0]", "[1]", ..., and their classes if the collection has any."""
    with within(prefix + _GRAPHS):
        lines = _lines(members[prefix + _GRAPHS](), 1)
        graph_of = lines.nodes(lines.starts, len(lines.starts))
        sizes = np.bincount(graph_of)
    with within(prefix + _LINKS):
        lines = _lines(members[prefix + _LINKS](), 2)
        sources, targets = lines.pairs(len(graph_of))
        if (is_astray := graph_of[sources] != graph_of[targets]).any():
            raise at_line(
                lines.line_numbers[is_astray.argmax()], "this link joins two different graphs"
            )
    classes = None
    if prefix + _CLASSES in members:
        with within(prefix + _CLASSES):
            classes = _lines(members[prefix + _CLASSES](), 1).values
            if len(classes) != len(sizes):
                raise InputError(f"it has {len(classes):,} classes for {len(sizes):,} graphs")
        are_whole = not (classes % 1).any() and np.abs(classes).max() < 2**63
        classes = classes.astype(np.int64) if are_whole else classes

    # One CSR for all, with each graph's nodes in one run; a graph is then a slice of it.
    position = np.argsort(np.argsort(graph_of, kind="stable"))
    whole = Graph.from_edges(
        position[sources], position[targets], n_nodes=len(position), directed=bool(options.directed)
    )
    stops = np.cumsum(sizes).tolist()
    parts: Parts = {}
    for place, (start, stop) in enumerate(zip([0, *stops], stops, strict=False)):
        indptr = whole.indptr[start : stop + 1]
        indices = whole.indices[indptr[0] : indptr[-1]]
        parts[f"[{place}]"] = partial(_graph, indptr, indices, start, options)
    return parts, classes


def _lines(data: bytes, n_numbers: int) -> Lines:
    text, _ = plain_text(data, None)
    lines = number_lines(text.replace(b",", b" "), 1).filled()
    lines.require(lines.counts == n_numbers, f"{n_numbers} number{'s' * (n_numbers > 1)}")
    return lines


def _graph(
    indptr: NDArray[np.int64], indices: NDArray[np.int32], first: int, options: ReadOptions
) -> Graph:
    directed = bool(options.directed)
    graph = Graph.from_csr(indptr - indptr[0], indices - first, directed=directed)
    return apply_weights(graph, None, options)
