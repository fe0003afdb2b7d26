"""What in an edge list may not mean what it seems to. The links stay as they are typed."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.io.building.links import Links
from fastbta.io.building.spelling import are_short_numbers
from fastbta.io.messages import warned
from fastbta.io.options import ReadOptions, listed, spelled
from fastbta.io.tables.cells import is_number, is_running, is_whole, is_word
from fastbta.io.tables.columns import key, named_ends
from fastbta.io.tables.conventions import declares_edge_list, is_konect
from fastbta.io.tables.list_readings import Layout
from fastbta.io.tables.table import Table

_MOST_TYPED_LABELS = 100_000  # more than this were not typed by hand, and are not proofread
_AGENT = re.compile(r"(user|customer|person|member|author|actor|student)(id)?")
_THING = re.compile(r"(item|movie|film|book|product|paper|group|event|course|song|artist)(id)?")


def notices_about(links: Links, table: Table, layout: Layout, options: ReadOptions) -> list[str]:
    if len(links.sources) == 0:
        return []
    suspicions = [*_skipped_tags(links, table, layout), *_odd_rows(links, table)]
    if not is_konect(table):
        suspicions += _shared_numbers(links, layout)
        if (options.format, options.source) == (None, None):
            suspicions += _table_of_counts(table, layout)
    notices = []
    if layout.heading.names is None and options.header is None:
        first, second = _first_link(links)
        notice = (
            f"line {layout.first_line} ({first}, {second}) was read as a link; if it is a header, "
            "pass header=True (--header), and if not, header=False (--no-header)"
        )
        # pandas heads unnamed columns `0,1`, which is also the commonest first link.
        is_like_pandas = table.separator is not None and _counts_from_0(layout.heading.rows[0][1])
        if _may_be_header(links, is_like_pandas):
            suspicions.append(notice)
        elif is_like_pandas:
            notices.append(notice)
    return [*map(warned, suspicions), *notices]


def _counts_from_0(cells: list[str]) -> bool:
    return cells[0] == "0" and is_running(cells)


def _may_be_header(links: Links, is_like_pandas: bool) -> bool:
    """Whether the first link could be two column names, or the numbers of nodes and links."""
    first, second = _first_link(links)
    n_rest, n_others = len(links.sources) - 1, len(links.labels) - 2
    if not (is_like_pandas or (is_word(first) and is_word(second))):
        return second == str(n_rest) and is_whole(first) and int(first) >= max(6, n_others)
    rest = np.minimum(links.sources[1:], links.targets[1:])  # the first link's nodes are 0 and 1
    if is_like_pandas and n_rest > 9 and rest.min() == 1:  # the others may be numbered from 1
        return bool(np.count_nonzero(rest == 1) > 1)  # but a path begins like this too
    return n_rest > 1 and first != second and rest.min() > 1 and n_others < 2 * n_rest


def _first_link(links: Links) -> tuple[str, str]:
    return links.labels[links.sources[0]], links.labels[links.targets[0]]


def _table_of_counts(table: Table, layout: Layout) -> Iterator[str]:
    """Read as links, counts give self-loops, repeats and weights of 0, which lists seldom hold."""
    names, rows = layout.heading.names, [cells for _, cells in layout.heading.rows]
    if (names and named_ends(names)) or declares_edge_list(table) or layout.source != 0:
        return
    if len(rows) < 4 or not all(len(row) > 2 and all(map(is_whole, row)) for row in rows):
        return
    counts = np.array([row[:3] for row in rows], dtype=float)
    sound = {(first, second) for first, second, third in counts if first != second and third}
    n_odd, largest = len(rows) - len(sound), counts.max(axis=0)
    are_alike = counts.min() >= 0 and largest.max() <= 4 * largest.min() and np.ptp(counts[:, 2])
    is_sorted = not names and (np.diff(counts[:, 0]) >= 0).all()
    only_repeats = counts[:, 2].all() and (counts[:, 0] != counts[:, 1]).all()  # as in a multigraph
    if (
        are_alike
        and not (is_sorted or only_repeats)
        and n_odd >= max(2 - bool(names), len(rows) / 8)
    ):
        yield (
            f"read as an edge list, though {n_odd} of its first {len(rows)} rows are self-loops, "
            f"repeats or of weight 0. For a two-mode table of counts, pass "
            f"{spelled(format='biadjacency')}; for links, {spelled(format='edgelist')}"
        )


def _shared_numbers(links: Links, layout: Layout) -> Iterator[str]:
    """Users and films are each numbered from 1, and user 1 is not film 1."""
    if not (names := layout.heading.names):
        return
    source, target = names[layout.source], names[layout.target]
    for agent, thing in (source, target), (target, source):
        is_two_mode = _AGENT.fullmatch(key(agent)) and _THING.fullmatch(key(thing))
        if is_two_mode and np.isin(links.sources, links.targets).any():
            yield (
                f"a label that occurs under both {agent!r} and {thing!r} was read as one node; "
                "to keep the two kinds apart, put the line `% bip` at the top of the file"
            )


def _skipped_tags(links: Links, table: Table, layout: Layout) -> Iterator[str]:
    are_numbers = is_number(links.labels[0])
    above = [] if layout.heading.names or are_numbers else table.preamble
    comments = [(line, table.split(text)) for line, text in enumerate(above, 1)]
    comments += [row for row in table.comments if row[0] > layout.first_line]
    for line, cells in comments:
        is_tag = len(cells) == table.width > 1 and re.match(r"[#%][^\W\d]", cells[0])
        if is_tag and (not are_numbers or is_number(cells[1])):
            yield (
                f"line {line} and any like it were skipped as comments; if {cells[0]!r} is a node, "
                "put it in double quotes"
            )
            return


def _odd_rows(links: Links, table: Table) -> Iterator[str]:
    may_span_lines = table.separator and b'"' in table.text
    if may_span_lines and (broken := next((it for it in links.labels if "\n" in it), None)):
        yield f"the label {broken[:40]!r} spans lines; check that its quotes are meant"
    node = links.sources[-1]
    is_total = links.labels[node].casefold() in ("total", "sum")
    if is_total and node not in links.sources[:-1] and node not in links.targets:
        yield f"the last row, {links.labels[node]!r}, was read as a link; remove a total"


def typo_notices(labels: NDArray[Any]) -> Iterator[str]:
    """A few words among node numbers, and names that differ by a slip of the finger."""
    if len(labels) > _MOST_TYPED_LABELS or are_short_numbers(labels):
        return
    words = [label for label in labels if not (label.isdigit() and label.isascii())]
    if 0 < len(words) <= min(3, len(labels) // 5):
        yield f"the labels are whole numbers but for {listed(words)}, read as nodes too"
    text = "\0".join([*words, ""])  # as one text, they are quickly shown to be all unlike
    plain = re.sub(r"\.\.*\0", "\0", unicodedata.normalize("NFKC", text).casefold())
    if plain == text or len(set(plain.split("\0"))) == text.count("\0") + 1:
        return
    spellings: dict[str, str] = {}
    for word in words:
        other = spellings.setdefault(
            unicodedata.normalize("NFKC", word).casefold().rstrip("."), word
        )
        if other != word:
            yield f"labels that look alike, such as {other!r} and {word!r}, are different nodes"
            return
