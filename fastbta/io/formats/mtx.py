"""Matrix Market. SciPy's reader refuses the banners that networkrepository.com writes."""

import re
from dataclasses import replace

import numpy as np
from scipy import sparse

from fastbta.graph import Graph
from fastbta.io import limits
from fastbta.io.building.links import Links, numbered
from fastbta.io.building.matrices import stored_matrix_graph
from fastbta.io.files.source import Source
from fastbta.io.formats import table
from fastbta.io.messages import at_line, line_at, wrong_count
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.number_lines import Lines, Numbers, blank_comments, number_lines

SUFFIXES = (".mtx", ".mm")

_BANNER = re.compile(
    rb"%+ ?MatrixMarket\s+matrix\s+(coordinate|array)"
    rb"\s+(pattern|(?:unsigned-)?integer|real|double|complex)"
    rb"[ \t]+(general|symmetric|hermitian|skew-symmetric)",
    re.IGNORECASE,
)
_HEAD_BYTES = 4096
_COMMENTED_SIZE = re.compile(rb"\A((?:%.*\n)+)%(?= ?(\d+) \2 \d+ *\n\d+ \d+ *\n)")


def recognises(source: Source) -> bool:
    return re.match(rb"(?i)\s*%+ ?MatrixMarket", source.data) is not None


def read(source: Source, options: ReadOptions) -> Graph | Links:
    banner = _BANNER.search(source.data, 0, _HEAD_BYTES)  # comments may stand above it
    if banner is None and not recognises(source):
        return _without_banner(source, options)
    if banner is None:
        raise at_line(
            1,
            "expected the banner of a pattern, integer, real or complex matrix, such as "
            "`%%MatrixMarket matrix coordinate pattern symmetric`",
        )
    storage, field, symmetry = (word.decode().lower() for word in banner.groups())
    symmetry = symmetry.replace("hermitian", "symmetric")
    if field == "complex" and not options.ignores_weights:
        raise at_line(
            1,
            "the entries are complex, and a weight must be real. To take each entry that is not 0 "
            "for a link, pass weight=False (--weight none).",
        )
    text = _COMMENTED_SIZE.sub(rb"\1 ", source.data, count=1) if field == "pattern" else source.data
    lines = number_lines(blank_comments(text, b"%"), 1).filled()
    line, sizes = _size_line(lines, 3 if storage == "coordinate" else 2)
    n_nodes, entries = sizes[0], lines.select(slice(1, None))
    limits.check_node_count(n_nodes, source.size)
    if storage == "array":
        values = _values(entries, 0, field) if field == "complex" else lines.values[2:]
        matrix = _dense(values, n_nodes, symmetry, line)
        return stored_matrix_graph(matrix, options, labels=numbered(n_nodes))

    sources, targets = entries.pairs(n_nodes)
    if len(sources) != sizes[2]:
        raise wrong_count(line, "entries", sizes[2], len(sources))
    weights = None if field == "pattern" else _values(entries, 2, field)
    if field == "complex":
        sources, targets, weights = sources[weights != 0], targets[weights != 0], None
    if symmetry == "symmetric":
        return Links(sources, targets, numbered(n_nodes), weights, directed=False, both_ways=True)
    values = np.ones(len(sources), dtype=bool) if weights is None else weights
    stored = sparse.coo_array((values, (sources, targets)), shape=(n_nodes, n_nodes))
    stored = stored if symmetry == "general" else abs(stored) + abs(stored).T
    return stored_matrix_graph(stored, options, labels=numbered(n_nodes))


def _values(entries: Lines[Numbers], n_indices: int, field: str) -> np.ndarray:
    """What follows each entry's row and column, if it has them."""
    places = entries.starts + n_indices
    if field != "complex":
        entries.require(entries.counts == 3, "a row, a column and a value")
        return np.asarray(entries.values[places])
    wanted = n_indices + 2
    entries.require(entries.counts == wanted, f"{wanted} numbers, the last two a complex value")
    return np.asarray(np.hypot(entries.values[places], entries.values[places + 1]))


def _without_banner(source: Source, options: ReadOptions) -> Graph | Links:
    """Such a file is an edge list, perhaps below a line of sizes."""
    sizes = re.match(rb"(?:%.*\n)*+(\d{1,18}) \1 (\d{1,18}) *\n", source.data)
    if sizes:
        line = line_at(source.data, sizes.start(1))
        n_links = source.data[sizes.end() :].rstrip().count(b"\n") + 1
        if n_links != int(sizes[2]):
            raise wrong_count(line, "entries", int(sizes[2]), n_links)
        limits.check_node_count(int(sizes[1]), source.size)
    links = table.read(source, replace(options, format="edgelist", header=bool(sizes) or None))
    if sizes and isinstance(links, Links):
        first = int("0" not in links.labels)
        links.add_isolated([str(first + node) for node in range(int(sizes[1]))])
    return links


def _size_line(lines: Lines[Numbers], n_sizes: int) -> tuple[int, list[int]]:
    line = lines.line_numbers[0] if len(lines.line_numbers) else 2
    sizes = lines.values[:n_sizes]
    if (
        not len(lines.line_numbers)
        or lines.counts[0] != n_sizes
        or (sizes % 1).any()
        or sizes.min() < 0
    ):
        raise at_line(line, f"expected the matrix's size, as {n_sizes} whole numbers")
    if sizes[0] != sizes[1]:
        raise at_line(line, f"an adjacency matrix must be square, not {sizes[0]} × {sizes[1]}")
    return line, list(map(int, sizes))


def _dense(values: np.ndarray, n_nodes: int, symmetry: str, line: int) -> np.ndarray:
    """Values run down the columns, and only below the diagonal if the matrix has a symmetry."""
    offset = int(symmetry == "skew-symmetric")
    n_values = n_nodes**2 if symmetry == "general" else n_nodes * (n_nodes + 1 - 2 * offset) // 2
    if len(values) != n_values:
        raise wrong_count(line, "values", n_values, len(values))
    if symmetry == "general":
        return values.reshape(n_nodes, n_nodes).T
    matrix = np.zeros((n_nodes, n_nodes))
    matrix[np.triu_indices(n_nodes, offset)] = np.abs(values) if offset else values
    return matrix + np.triu(matrix, 1).T
