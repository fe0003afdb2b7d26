"""Which sheets of a workbook hold no network, but notes about it or a table of its nodes."""

import re

from fastbta.io import columns

Rows = list[list[str]]  # of one length, and at least one of them filled

_NOTES_TITLE = re.compile(
    r"readme|notes?|about|info(rmation)?|legend|meta(data)?|description|contents|codebook"
    r"|(data)?dictionary|instructions|licen[cs]e|citation|references"
)
_NODES_TITLE = re.compile(r"(nodes?|vertex|vertices)(list|table|data|info|attributes)?|attributes")
_NODE_HEADER = re.compile(r"(node|vertex)?(id|name|label)|node|vertex")
_N_TOP_ROWS = 10


def holds_notes(title: str, rows: Rows) -> bool:
    filled = [cells for row in rows if (cells := list(filter(None, row)))]
    n_prose = sum(len(cells) == 1 or any(map(_is_sentence, cells)) for cells in filled)
    seems_so = bool(_NOTES_TITLE.fullmatch(columns.key(title))) or 2 * n_prose > len(filled)
    return seems_so and not _shows_links(rows)


def listed_nodes(title: str, rows: Rows) -> list[str]:
    """The first column of a table with a row for each node; empty for any other sheet."""
    header, *body = [row for row in rows if any(row)]
    ids = [row[0] for row in body if row[0]]
    distinct = set(ids)
    if len(distinct) < len(ids) or _shows_links(rows):
        return []
    has_header = bool(_NODE_HEADER.fullmatch(columns.key(header[0])))
    if _NODES_TITLE.fullmatch(columns.key(title)):
        return ids
    # `name, boss` has a row for each node too, but its second column names nodes.
    names_nodes = any(
        2 * sum(cell in distinct and cell != row[0] for row in body if (cell := row[at])) > len(ids)
        for at in range(1, len(header))
    )
    return ids if has_header and not names_nodes else []


def _is_sentence(cell: str) -> bool:
    return cell.endswith((".", ":", "!", "?")) and len(cell.split()) > 4


def _shows_links(rows: Rows) -> bool:
    """Whether a row near the top names the two ends of a link, or the columns of a matrix."""
    first_column = {row[0] for row in rows} - {""}
    top = [row for row in rows if any(row)][:_N_TOP_ROWS]
    return any(
        columns.named_ends(row[:3])
        or columns.plain_ends(row)
        or (len(row) > 2 and set(row[1:]) == first_column - {row[0]})
        for row in top
    )
