"""A random network, and the ways of writing it as a table."""

from dataclasses import dataclass
from itertools import count

import numpy as np

NAMINGS = {
    "from 0": lambda rng, size: range(size),
    "from 1": lambda rng, size: range(1, size + 1),
    "ids": lambda rng, size: 1000 + np.sort(rng.choice(900, size, replace=False)),
    "words": lambda rng, size: (
        "".join(rng.choice(list("bdgklmprs"), 4)) + chr(97 + n % 26) for n in range(size)
    ),
}
WEIGHTINGS = {
    "none": lambda rng, shape: np.ones(shape),
    "small counts": lambda rng, shape: rng.integers(1, 6, shape),
    "counts": lambda rng, shape: rng.integers(1, 900, shape),
    "fractions": lambda rng, shape: rng.integers(1, 999, shape) / 1000,
}


@dataclass
class Network:
    matrix: np.ndarray
    names: list[str]

    def links(self, names=None, weighted=True):
        ends, names = zip(*np.nonzero(np.triu(self.matrix)), strict=True), names or self.names
        return [(names[i], names[j], self.matrix[i, j] if weighted else 1) for i, j in ends]

    @property
    def positions(self):
        return list(map(str, range(len(self.names))))


def random_network(rng, sizes=(6, 7, 8, 10, 14, 25)):
    """Connected, with twice as many links as nodes or more."""
    size = rng.choice(sizes)
    while True:
        pattern = np.triu(rng.random((size, size)) < rng.choice([0.3, 0.6, 0.9]), 1)
        if (pattern | pattern.T).any(axis=0).all() and pattern.sum() >= 2 * size:
            break
    half = pattern * WEIGHTINGS[rng.choice(list(WEIGHTINGS))](rng, pattern.shape)
    return Network(half + half.T, list(map(str, NAMINGS[rng.choice(list(NAMINGS))](rng, size))))


# Each layout gives its rows, the links in them, and the words for it in a refusal's advice.


def _matrix(corner, has_rows, has_columns):
    def write(network, rng):
        rows = [
            [name] * has_rows + [*row]
            for name, row in zip(network.names, network.matrix, strict=True)
        ]
        header = [[corner] * has_rows + network.names] * has_columns
        is_named = has_rows or has_columns
        words = f"adjacency matrix|matrix with{'' if is_named else 'out'} names"
        return header + rows, network.links(None if is_named else network.positions), words

    return write


def _triangle(is_lower, has_diagonal, is_named):
    def write(network, rng):
        rows = [
            [*(row[: n + has_diagonal] if is_lower else row[n + 1 - has_diagonal :])]
            for n, row in enumerate(network.matrix)
        ]
        names = [f"area_{name}" for name in network.names] if is_named else network.positions
        rows = [[name] * is_named + row for name, row in zip(names, rows, strict=True)]
        return rows, network.links(names), f"triangle with{'' if has_diagonal else 'out'} its"

    return write


def _two_mode(network, rng):
    block = network.matrix[:, : rng.integers(3, len(network.names))]
    rows, columns = [f"p{name}" for name in network.names], [f"e{n}" for n in range(len(block.T))]
    links = [(rows[i], columns[j], block[i, j]) for i, j in zip(*np.nonzero(block), strict=True)]
    return (
        [["", *columns], *([name, *row] for name, row in zip(rows, block, strict=True))],
        links,
        "two-mode",
    )


def _list(header, pattern):
    """A letter for each column: the ends i and j, weight, time, layer, number of the row, kind."""

    def write(network, rng):
        links, clock = network.links(weighted="w" in pattern), count(28800, 20)
        if pattern[0] != "i":
            links = [links[n] for n in rng.permutation(len(links))]
            links = [(j, i, w) if rng.random() < 0.5 else (i, j, w) for i, j, w in links]
        rows = [
            {"i": i, "j": j, "w": w, "t": next(clock), "l": 1 + 2 * n // len(links), "n": 500 + n}
            | {"k": rng.choice(["friend", "kin"])}
            for n, (i, j, w) in enumerate(links)
        ]
        source, target = pattern.index("i") + 1, pattern.index("j") + 1
        words = f"column {source} to column {target}" + "|an edge list" * (target == 2)
        return [header] * bool(header) + [[*map(row.get, pattern)] for row in rows], links, words

    return write


def _neighbours(is_both_ways):
    def write(network, rng):
        matrix, names = network.matrix if is_both_ways else np.triu(network.matrix), network.names
        rows = [
            [name, *(names[other] for other in np.flatnonzero(row))]
            for name, row in zip(names, matrix, strict=True)
        ]
        return rows, network.links(weighted=False), "adjacency list"

    return write


LAYOUTS = {
    "matrix": _matrix("", False, False),
    "matrix, row names": _matrix("", True, False),
    "matrix, column names": _matrix("", False, True),
    **{f"matrix, corner {corner!r}": _matrix(corner, True, True) for corner in ("", "id", "0")},
    **{
        f"triangle, lower {lower}, diagonal {diagonal}, names {named}": _triangle(
            lower, diagonal, named
        )
        for lower, diagonal, named in np.ndindex(2, 2, 2)
    },
    "two-mode": _two_mode,
    **{f"list {it}": _list([], it) for it in ("ij", "ijw", "ijwt", "ijk", "tij", "lijw", "nij")},
    "list, named ends": _list(["time", "source", "target", "weight"], "tijw"),
    "list, id first": _list(["id", "person", "other"], "nij"),
    "list, unknown names": _list(["wave", "person", "other"], "lij"),
    "neighbours": _neighbours(False),
    "neighbours, both ways": _neighbours(True),
}


def as_text(rows, separator):
    def spelled(cell):
        return cell if isinstance(cell, str) else f"{cell:g}"

    blank = '""' if separator == " " else ""
    return "".join(separator.join(spelled(cell) or blank for cell in row) + "\n" for row in rows)
