"""Pajek networks (.net), and the networks in a Pajek project (.paj)."""

import re
from collections.abc import Iterator
from functools import cache, partial
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.graph.cleaning import never_zero
from fastbta.graph.sides import side_attribute
from fastbta.io import limits
from fastbta.io.building.attributes import attribute_columns, usable_coordinates
from fastbta.io.building.links import Links, Parts, numbered
from fastbta.io.files.source import Source
from fastbta.io.messages import IF_EDGE_LIST, at_line, count_lines, wrong_count
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.blocks import NUMBER
from fastbta.io.parsing.number_lines import (
    Lines,
    Numbers,
    blank_comments,
    number_lines,
    parse_numbers,
)

SUFFIXES = (".net", ".paj", ".pajek")
COLLECTION_SUFFIXES = (".paj",)

_LINK_SECTIONS = ("arcs", "edges", "links", "arcslist", "edgeslist", "matrix")
_NODE_VALUES = ("partition", "vector")
_OTHER_OBJECTS = (*_NODE_VALUES, "permutation", "cluster", "hierarchy")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_REMARKS = ("description", "end")
_SECTION = re.compile(rb"\n[ \t]*\*([A-Za-z]*)(.*)")
_VERTEX = re.compile(  # its number, its label with or without quotes, its place, and the rest
    r'\s*([0-9]{1,18})(?:\s+(?:"(.*?)"(?!\S)|([^\s"]\S*))'
    rf"((?:\s+{NUMBER}(?!\S)){{0,3}})(.*))?\s*"
)
_WORD = re.compile(r'"[^"]*"|\[[^\]]*\]|\S+')
# A link's line may begin with its relation, and go on with colours, shapes and times.
_LINK = re.compile(rb"(?m)^[ \t]*(?:\d+:[ \t]*)?(\S+[ \t]+\S+(?:[ \t]+[-+.0-9]\S*)?).*")


class Section(NamedTuple):
    kind: str
    arguments: str
    line: int
    body: bytes  # from the end of the section's own line


class SectionLinks(NamedTuple):
    sources: NDArray[Any]
    targets: NDArray[Any]
    weights: NDArray[Any] | None
    are_edges: bool


def recognises(source: Source) -> bool:
    start = rb"(?i)(?:\s*+(?:[%#]|/\*).*)*+\s*+\*(vertices|network|partition|vector|description)\b"
    return source.is_text and re.match(start, source.data) is not None


def parts(source: Source, options: ReadOptions) -> Parts:
    networks: dict[str, list[Section]] = {}
    current: list[Section] | None = None
    sections = list(_sections(source.data))
    for section in sections:
        if section.kind in _REMARKS:
            continue
        if section.kind in _OTHER_OBJECTS:
            current = []
        elif section.kind == "network" or current is None:
            name = section.arguments.strip(' \t"') if section.kind == "network" else ""
            is_new = name and name not in networks
            networks[name if is_new else f"{name} {len(networks) + 1}".strip()] = current = []
        if section.kind != "network":
            current.append(section)
    if not any(networks.values()):
        raise InputError(f"there is no *Vertices line, so this is not Pajek. {IF_EDGE_LIST}")
    networks = {name: found for name, found in networks.items() if found}
    # A project does not say to which of several networks a partition belongs.
    values = _node_values(sections) if len(networks) == 1 else {}
    return {name: partial(_links, found, values, source.size) for name, found in networks.items()}


def _node_values(sections: list[Section]) -> dict[str, NDArray[Any]]:
    """A project's partitions and vectors, by name: each is a number for every node."""
    columns: dict[str, NDArray[Any]] = {}
    for head, vertices in pairwise(sections):
        if head.kind in _NODE_VALUES and vertices.kind == "vertices":
            values = parse_numbers(vertices.body, len(vertices.body.split()))
            if values is not None:
                name = head.arguments.strip(' \t"') or head.kind
                columns[name if name not in columns else f"{name} {len(columns) + 1}"] = values
    return columns


def _sections(data: bytes) -> Iterator[Section]:
    text = b"\n" + blank_comments(data, b"%#/")
    heads = list(_heads(text))
    line, seen = 0, 0
    for head, stop in zip(heads, [*(head.start() for head in heads[1:]), len(text)], strict=False):
        line, seen = line + count_lines(text, seen, head.end()), head.end()
        yield Section(head[1].decode().lower(), head[2].decode(), line, text[head.end() : stop])


def _heads(text: bytes) -> Iterator[re.Match[bytes]]:
    """Going from star to star is far quicker than a look at the start of each line."""
    star = text.find(b"*")
    while star >= 0:
        if head := _SECTION.match(text, text.rfind(b"\n", 0, star)):
            yield head
        star = text.find(b"*", text.find(b"\n", star) + 1 or len(text))


def _links(sections: list[Section], node_values: dict[str, NDArray[Any]], file_size: int) -> Links:
    vertices, *link_sections = sections
    counts = re.match(r"\s*([0-9]{1,18})(?:\s+([0-9]{1,18}))?(?!\S)", vertices.arguments)
    if vertices.kind != "vertices" or counts is None:
        raise at_line(vertices.line, "expected *Vertices and the number of nodes")
    n_nodes, n_first_mode = int(counts[1]), int(counts[2] or 0)
    limits.check_node_count(n_nodes, file_size)
    labels, coordinates, attributes = _vertices(vertices, n_nodes)
    attributes |= {name: values for name, values in node_values.items() if len(values) == n_nodes}
    if 0 < n_first_mode < n_nodes:
        attributes["mode"] = np.repeat([1, 2], [n_first_mode, n_nodes - n_first_mode])
        attributes |= side_attribute(attributes["mode"] == 2)
    if not link_sections:
        last_line = vertices.line + vertices.body.rstrip().count(b"\n")
        raise at_line(last_line, "no *Arcs, *Edges or *Matrix follows. The file may be truncated.")

    listed = [_section_links(section, n_nodes, n_first_mode) for section in link_sections]
    listed = [part for part in listed if len(part.sources)] or listed[-1:]
    links = Links(
        np.concatenate([part.sources for part in listed]),
        np.concatenate([part.targets for part in listed]),
        labels,
        directed=not all(part.are_edges for part in listed),
        both_ways=np.concatenate([np.full(len(each.sources), each.are_edges) for each in listed]),
        coordinates=coordinates,
        attributes=attributes,
    )
    if all(section.kind == "links" for section in link_sections):  # Infomap declares no direction
        links.directed = None
    if any(part.weights is not None for part in listed):
        links.weights = np.concatenate(
            [
                np.ones(len(each.sources)) if each.weights is None else each.weights
                for each in listed
            ]
        )
    return links


def _vertices(
    section: Section, n_nodes: int
) -> tuple[NDArray[Any], NDArray[np.float64] | None, dict[str, NDArray[Any]]]:
    """Labels, coordinates and attributes. A node without a line is called by its number."""
    labels = numbered(n_nodes)
    places: dict[int, str] = {}
    described: dict[int, dict[str, str]] = {}
    parameters = cache(_parameters)  # most nodes share their shape and colours
    for line, text in enumerate(section.body.decode().split("\n"), section.line):
        if (found := _VERTEX.fullmatch(text)) is None:
            if text.strip():
                raise at_line(line, f"expected a node's number and its label, not {text[:40]!r}")
            continue
        number, quoted, bare, place, rest = found.groups("")
        node = int(number) - 1
        if not 0 <= node < n_nodes:
            raise at_line(line, f"there is no node {number}: they run from 1 to {n_nodes}")
        if node in places:
            raise at_line(line, f"node {number} is listed twice; is *Edges or *Arcs missing?")
        labels[node], places[node] = bare or quoted.strip() or labels[node], place
        if rest:
            described[node] = parameters(rest)
    nodes = [described.get(node, {}) for node in range(n_nodes)] if described else []
    if len(places) < n_nodes or n_nodes == 0 or not all(places.values()):
        return labels, None, attribute_columns(nodes)
    axes = zip(*(places[node].split() for node in range(n_nodes)), strict=False)
    coordinates = usable_coordinates(np.array(list(axes), dtype=np.float64).T)
    return labels, coordinates, attribute_columns(nodes)


def _parameters(text: str) -> dict[str, str]:
    """What follows a node's coordinates: a shape, pairs like `ic Red`, and times in brackets."""
    words = [word.strip('"') for word in _WORD.findall(text) if not word.startswith("[")]
    if len(words) % 2 and words[0].lower() in _SHAPES:
        words = ["shape", *words]
    return {} if len(words) % 2 else dict(zip(words[::2], words[1::2], strict=True))


def _section_links(section: Section, n_nodes: int, n_first_mode: int) -> SectionLinks:
    if section.kind not in _LINK_SECTIONS:
        raise at_line(section.line, f"expected *Arcs, *Edges or *Matrix, not *{section.kind}")
    body, are_edges = section.body.replace(b",", b"."), section.kind.startswith("edges")
    if section.kind in ("arcs", "edges") and body.translate(None, b"0123456789.+- \t\n"):
        body = _LINK.sub(itemgetter(1), body)
    lines = number_lines(body, section.line).filled()
    if section.kind == "matrix":
        return _matrix(lines, section.line, n_nodes, n_first_mode)
    if section.kind.endswith("list"):
        lines = lines._replace(values=np.abs(lines.values))  # a list may put a minus before a node
        sources = np.repeat(lines.nodes(lines.starts, n_nodes), lines.counts - 1)
        return SectionLinks(sources, lines.nodes(lines.tails(1), n_nodes), None, are_edges)

    declared = re.fullmatch(r"\s*([0-9]{1,18})\s*", section.arguments)  # as Infomap writes it
    if declared and int(declared[1]) != len(lines.starts):
        raise wrong_count(section.line, "links", int(declared[1]), len(lines.starts))
    has_weight = lines.counts > 2
    weights = np.ones(len(has_weight))
    weights[has_weight] = lines.values[lines.starts[has_weight] + 2]
    return SectionLinks(*lines.pairs(n_nodes), weights if has_weight.any() else None, are_edges)


def _matrix(lines: Lines[Numbers], line: int, n_nodes: int, n_first_mode: int) -> SectionLinks:
    """A two-mode network's matrix has a row for each node of the first mode."""
    is_two_mode = 0 < n_first_mode < n_nodes
    shape = (n_first_mode, n_nodes - n_first_mode) if is_two_mode else (n_nodes, n_nodes)
    if len(lines.values) != shape[0] * shape[1]:
        lines.require(lines.counts == shape[1], f"{shape[1]} numbers in each row of the matrix")
        raise wrong_count(line, "rows", shape[0], len(lines.counts))
    matrix = lines.values.reshape(shape)
    are_edges = is_two_mode or np.array_equal(matrix != 0, matrix.T != 0)
    sources, targets = np.nonzero(np.triu(matrix) if are_edges and not is_two_mode else matrix)
    weights = matrix[sources, targets]
    if is_two_mode:
        return SectionLinks(sources, targets + n_first_mode, weights, are_edges)
    if are_edges:
        weights = never_zero(weights / 2 + matrix[targets, sources] / 2)
    return SectionLinks(sources, targets, weights, are_edges)
