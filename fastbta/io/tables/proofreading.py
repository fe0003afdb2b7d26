"""What in an edge list may not mean what it seems to. The links stay as they are typed."""

import re
from collections.abc import Iterator

import numpy as np

from fastbta.io.building.links import Links
from fastbta.io.messages import guess, note
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import is_number, is_running, is_whole, is_word
from fastbta.io.tables.columns import Roles
from fastbta.io.tables.conventions import is_konect
from fastbta.io.tables.header import Heading
from fastbta.io.tables.headings import key
from fastbta.io.tables.table import Table
from fastbta.notices import Notice

_AGENT = re.compile(r"(user|customer|person|member|author|actor|student)(id)?")
_THING = re.compile(r"(item|movie|film|book|product|paper|group|event|course|song|artist)(id)?")


def notices_about(
    links: Links, table: Table, heading: Heading, roles: Roles, options: ReadOptions
) -> list[Notice]:
    notices = [*_skipped_tags(links, table, heading), *_odd_rows(links, table)]
    if not is_konect(table):
        notices += _shared_numbers(links, heading, roles)
    if heading.names is None and options.header is None:
        line, cells = heading.rows[0]
        # pandas heads unnamed columns `0,1`, which is also the commonest first link.
        is_like_pandas = table.separator is not None and _counts_from_0(cells)
        if (is_likely := _may_be_header(links, is_like_pandas)) or is_like_pandas:
            first, second = _first_link(links)
            said = f"line {line} ({first}, {second}) was read as a link; if it is a header, pass "
            parts = said, {"header": True}, ", and if not, ", {"header": False}
            notices.append((guess if is_likely else note)("no header", *parts))
    return notices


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


def _shared_numbers(links: Links, heading: Heading, roles: Roles) -> Iterator[Notice]:
    """Users and films are each numbered from 1, and user 1 is not film 1."""
    if not (names := heading.names):
        return
    source, target = names[roles.source], names[roles.target]
    for agent, thing in (source, target), (target, source):
        is_two_mode = _AGENT.fullmatch(key(agent)) and _THING.fullmatch(key(thing))
        if is_two_mode and np.isin(links.sources, links.targets).any():
            yield Notice(
                "two kinds of id",
                f"a label that occurs under both {agent!r} and {thing!r} was read as one node; "
                "to keep the two kinds apart, put the line `% bip` at the top of the file",
            )


def _skipped_tags(links: Links, table: Table, heading: Heading) -> Iterator[Notice]:
    are_numbers = is_number(links.labels[0])
    above = [] if heading.names or are_numbers else table.preamble
    comments = [(line, table.split(text)) for line, text in enumerate(above, 1)]
    comments += [row for row in table.comments if row[0] > heading.rows[0][0]]
    for line, cells in comments:
        is_tag = len(cells) == table.width > 1 and re.match(r"[#%][^\W\d]", cells[0])
        if is_tag and (not are_numbers or is_number(cells[1])):
            yield Notice(
                "skipped tags",
                f"line {line} and any like it were skipped as comments; if {cells[0]!r} is a node, "
                "put it in double quotes",
            )
            return


def _odd_rows(links: Links, table: Table) -> Iterator[Notice]:
    may_span_lines = table.separator and b'"' in table.text
    if may_span_lines and (broken := next((it for it in links.labels if "\n" in it), None)):
        said = f"the label {broken[:40]!r} spans lines; check that its quotes are meant"
        yield Notice("label of several lines", said)
    node = links.sources[-1]
    is_total = links.labels[node].casefold() in ("total", "sum") and links.labels[links.targets[-1]]
    if is_total and node not in links.sources[:-1] and node not in links.targets:
        said = f"the last row, {links.labels[node]!r}, was read as a link; remove a total"
        yield Notice("total", said)
