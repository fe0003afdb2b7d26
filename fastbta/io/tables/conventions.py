"""What KONECT, SNAP, Gephi, Cytoscape and NetworkX add to a plain edge list."""

import csv
import io
import re
from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.io import limits
from fastbta.io.building.links import Links, label_array, numbered
from fastbta.io.building.spelling import merge_spellings
from fastbta.io.messages import at_line, line_at, note, wrong_count
from fastbta.io.options import ReadOptions
from fastbta.io.tables import headings
from fastbta.io.tables.cells import to_number
from fastbta.io.tables.table import Table
from fastbta.notices import Notice

if TYPE_CHECKING:
    import pyarrow as pa

KONECT_TIME = 3  # its column
REMOVALS_COUNT = Notice(
    "change log", "a row that removes a link counts as a link in its window, like one that adds it"
)

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_KONECT_DYNAMIC = re.compile(r"%\s*(sym|asym|bip)\s+dynamic\b")
_KONECT_COUNTS = re.compile(r"%\s*([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})\s*")
_SNAP_COUNTS = re.compile(r"#\s*Nodes:\s*[0-9]+\s+Edges:\s*([0-9]{1,18})\s*")
_SIDES = ("left:", "right:")
_ATTRIBUTES = re.compile(rb"(?m)([ \t,;])\{(?:'.*|\}[ \t]*$)")
_PRINTED_LINK = re.compile(rb"(?m)^\(([^()\n]*)\),?[ \t]*$")
_TUPLE = rb'\((?:[^()\n"]|' * 6 + rb"(?!)" + rb")*+\)" * 6  # of tuples, down to six levels
_TUPLES = re.compile(rb"(?m)^(%s)([ \t,;])(%s)" % (_TUPLE, _TUPLE))


def without_networkx_notation(text: bytes, options: ReadOptions) -> tuple[bytes, ReadOptions]:
    """Unwrap links like (0, 1), quote such labels, and turn each {'weight': 2} into its weight."""
    first_row = re.search(rb"(?m)^[^#\n].*", text)
    if first_row and _PRINTED_LINK.match(first_row[0]):
        return _PRINTED_LINK.sub(lambda found: found[1].replace(b"'", b'"'), text), options
    if first_row and _TUPLES.match(first_row[0]):
        text = _TUPLES.sub(rb'"\1"\2"\3"', text)
    if not (first_row and (attributes := _ATTRIBUTES.search(first_row[0]))):
        return text, options
    if b"}" not in text[text.rfind(b"{") :]:
        raise at_line(
            line_at(text, text.rfind(b"{")), "a { is never closed. The file is truncated."
        )
    name = str(options.weight_name or "weight")
    weight = re.compile(rb"'%s': (?:np\.\w+\()?([^,)}]*)" % re.escape(name.encode()))
    if options.ignores_weights or not weight.search(text):
        if options.weight_name is not None:
            raise InputError(f"no link has an attribute called {name!r}")
        text = text.replace(attributes[1] + b"{}\n", b"\n")
        text = _ATTRIBUTES.sub(b"", text) if b"{" in text else text
        return text, replace(options, header=False, weight=False)

    def its_weight(found: re.Match[bytes]) -> bytes:
        value = weight.search(found[0])
        return found[1] + (value[1] if value else b"1")

    return _ATTRIBUTES.sub(its_weight, text), replace(options, header=False, weight=3)


def with_cytoscape_ends(table: Table) -> Table:
    """Cytoscape's edge table has no columns for the ends: it names each link `A (pp) B`."""
    header_line, header = table.sample[0]
    if "interaction" not in "".join(header).casefold():
        return table
    name = headings.first_named(header, ["name", "sharedname"])
    kind = headings.first_named(header, ["interaction", "sharedinteraction"])
    if name is None or kind is None or headings.named_ends(header):
        return table
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerow([*header, "source", "target"])
    for _, cells in table.rows(header_line + 1):
        ends = cells[name].split(f" ({cells[kind]}) ") if len(cells) == len(header) else []
        if len(ends) != 2:
            return table
        writer.writerow(cells + ends)
    return Table(text.getvalue().encode())


def is_konect(table: Table) -> bool:
    return any(map(_KONECT.match, table.preamble))


def is_change_log(table: Table) -> bool:
    """In a KONECT `dynamic` file, a row with +1 adds a link and one with -1 removes it."""
    return any(map(_KONECT_DYNAMIC.match, table.preamble))


def replay_changes(links: Links, moments: "pa.Array | None") -> None:
    """Keep the links whose last change adds them. A log may open after a link was made."""
    assert links.weights is not None
    ends = np.stack((links.sources, links.targets)).astype(np.int64)
    first, second = ends if links.directed else np.sort(ends, axis=0)
    pairs = first * len(links.labels) + second
    times = None if moments is None else _numbers(moments)
    order = np.lexsort((pairs,) if times is None else (times, pairs))
    last = np.sort(order[np.diff(pairs[order], append=-1) != 0])
    present = last[~(links.weights[last] <= 0)]  # a NaN is kept, to be refused
    links.keep(present)
    removed = counted(len(last) - len(present), "removed link")
    said = f"read a log of changes as the network at its end, without {removed}; "
    links.notices.append(
        note("change log", said, {"weight": False}, " keeps every link that ever was")
    )


def _numbers(moments: "pa.Array") -> NDArray[np.float64]:
    coded = moments.dictionary_encode()
    texts = coded.dictionary.to_pylist()
    numbers = list(map(to_number, texts))
    if None in numbers:
        raise InputError(f"the time {texts[numbers.index(None)][:40]!r} is not a number")
    return np.array(numbers)[coded.indices.to_numpy()]


def unquoted_placeholders(table: Table, labels: Collection[str]) -> list[str]:
    """R quotes every name, even "NA", and writes a missing one as NA without quotes."""
    if b'"' not in table.text or "NA" not in list(labels) or b'"NA"' in table.text:
        return []
    names = islice((label for label in labels if label != "NA"), 10)
    return ["NA"] if all(f'"{name}"'.encode() in table.text for name in names) else []


def declares_edge_list(table: Table) -> bool:
    return is_konect(table) or any(map(_SNAP_COUNTS.fullmatch, table.preamble))


def check_declared_nodes(table: Table, file_size: int) -> None:
    """Hold the node counts of a KONECT header to the limit."""
    for first, second in pairwise(table.preamble):
        if _KONECT.match(first) and (counts := _KONECT_COUNTS.fullmatch(second)):
            limits.check_node_count(max(int(counts[2]), int(counts[3])), file_size)


def apply_declarations(links: Links, table: Table, row_name: Callable[[int], str]) -> None:
    """Take the direction, the node sets and the counts that the file declares."""
    for line, comment in enumerate(table.preamble, 1):
        if found := _SNAP_COUNTS.fullmatch(comment):
            _check_snap_count(links, line, int(found[1]))
        if found := _KONECT.match(comment):
            _apply_konect(links, found[1], line, table, row_name)
            break


def _apply_konect(
    links: Links, kind: str, line: int, table: Table, row_name: Callable[[int], str]
) -> None:
    merge_spellings(links)
    links.directed = kind == "asym"
    isolated: list[list[str]] = [[], []]
    if counts := _KONECT_COUNTS.fullmatch("".join(table.preamble[line : line + 1])):
        n_links, n_left, n_right = map(int, counts.groups())
        if n_links != len(links.sources):
            raise wrong_count(line + 1, "links", n_links, len(links.sources))
        sides = [(max(n_left, n_right), [links.sources, links.targets])]
        if kind == "bip":
            sides = [(n_left, [links.sources]), (n_right, [links.targets])]
        for side, (n_nodes, ends) in enumerate(sides):
            isolated[side] = _isolated(links, n_nodes, ends, row_name)
    if kind == "bip":
        _separate_sides(links, isolated)
    else:
        links.labels = np.r_[links.labels, label_array(isolated[0])]


def _check_snap_count(links: Links, line: int, declared: int) -> None:
    """Some of SNAP's files count a link once and list it twice."""
    n_rows = len(links.sources)
    if n_rows < declared:
        raise wrong_count(line, "links", declared, n_rows)
    if n_rows not in (declared, 2 * declared):
        notice = f"line {line} declares {declared:,} links, but the file lists {n_rows:,}"
        links.notices.append(Notice("declared count", notice))


def _isolated(
    links: Links, n_declared: int, ends: list[NDArray[Any]], row_name: Callable[[int], str]
) -> list[str]:
    """The nodes from 1 to `n_declared` that are not among `ends`."""
    is_present = np.zeros(len(links.labels), dtype=bool)
    for nodes in ends:
        is_present[nodes] = True
    declared, present = numbered(n_declared), set(links.labels[is_present])
    if strays := present.difference(declared):
        is_stray = np.array([label in strays for label in links.labels])
        link, end = np.argwhere(is_stray[np.column_stack(ends)])[0]
        raise InputError(
            f"{row_name(links.row_of(link))}: there is no node {links.labels[ends[end][link]]}: "
            f"the header declares 1 to {n_declared}"
        )
    return [label for label in declared if label not in present]


def _separate_sides(links: Links, isolated: list[list[str]]) -> None:
    """In a bipartite file, the same number means different nodes in the two columns."""
    ends = (np.column_stack((links.sources, links.targets)) * np.int64(2) + (0, 1)).ravel()
    distinct, first, inverse = np.unique(ends, return_index=True, return_inverse=True)
    order = np.argsort(first)
    links.sources, links.targets = np.argsort(order)[inverse].reshape(-1, 2).T
    sides = np.r_[distinct[order] % 2, np.repeat((0, 1), list(map(len, isolated)))]
    numbers = np.r_[links.labels[distinct[order] // 2], label_array(isolated[0] + isolated[1])]
    links.labels, links.attributes["bipartite"] = label_array(_SIDES)[sides] + numbers, sides
