"""Adjacency lists: a node and then its neighbours on each line, with or without a colon between."""

import re

from fastbta.errors import InputError
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.files.unsupported import refuse_other_formats
from fastbta.io.formats.table import as_text
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import is_whole
from fastbta.io.tables.neighbours import neighbour_links, neighbour_separator, split_neighbours
from fastbta.io.tables.table import Table, split_words, with_plain_spaces

SUFFIXES = (".adjlist",)
READS_BINARY = True  # it may be a sheet

_JUDGED_BYTES = 2**14
_TUPLE = r"\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*\))*\))*\)"
_LABEL = rf"""{_TUPLE}|"[^"\n]*"|'[^'\n]*'"""
# A colon before a blank comes first, as labels such as GO:0008150 hold one too.
_HEADS = [
    re.compile(rf"({_LABEL}|[^,;\t]+?)\s*{separator}(.*)")
    for separator in (r":(?=\s|$)", r":(?=[^:]*$)", r"\s?->")
]


def recognises(source: Source) -> bool:
    """By NetworkX's header, or by lines like `a: b c`."""
    if re.match(rb"#.*\n# GMT \w{3} \w{3} ", source.data):
        return True
    head = source.data[:_JUDGED_BYTES]
    if not source.is_text or b":" not in head or head.lstrip().startswith((b"{", b"[", b"<")):
        return False
    head = head[: head.rfind(b"\n")] if len(head) < len(source.data) else head
    rows = _rows_with_heads(head.decode(errors="replace"), _HEADS[:2])
    if rows is None:
        return False
    # "Alien: Covenant,Ann" has a colon too, but other marks than spaces part its labels.
    is_spaced = re.search(rb"(?m)^\S+: ", head) and not re.search(rb"\t|[,;|]\S", head)
    return bool(is_spaced) or (len(rows) > 1 and _heads_are_nodes(rows))


def read(source: Source, options: ReadOptions) -> Links:
    source = as_text(source, options)
    refuse_other_formats(source, options)
    data = with_plain_spaces(source.data)
    if re.search(rb" \{('|\}\n)", data):
        raise InputError("this is a multi-line adjacency list; write an edge list or GraphML")
    text = data.decode()
    rows = _rows_with_heads(text, _HEADS) if ":" in text or "->" in text else None
    if rows is None or not (_heads_are_nodes(rows) or re.search(r":\s|->", text) or _is_bare(text)):
        if re.search(rf"(?m)^{_TUPLE}(?!\S)", text):
            data = re.sub(rf"(?<!\S){_TUPLE}(?!\S)", r'"\g<0>"', text).encode()
        table = Table(data)
        rows = [list(filter(None, cells)) for _, cells in table.rows(table.sample[0][0])]
        if separator := neighbour_separator(rows):
            rows = [[cells[0], *split_neighbours("".join(cells[1:]), separator)] for cells in rows]
    return neighbour_links(rows[bool(options.header) :], options)


def _rows_with_heads(text: str, heads: list[re.Pattern[str]]) -> list[list[str]] | None:
    """None unless one mark follows the node on all lines, but for those of a node alone."""
    lines = [line for line in map(str.strip, text.split("\n")) if line and line[0] not in "#%"]
    for head in heads:
        parts = []
        for line in lines:
            if found := head.fullmatch(line):
                parts.append((found[1], found[2].strip().removesuffix(",").strip("[]{}")))
            elif len(split_words(line)) == 1 and not re.search("[,;]", line):
                parts.append((line, ""))
            else:
                break
        else:
            if any(tail for _, tail in parts):
                return _split_tails(parts)
    return None


def _split_tails(parts: list[tuple[str, str]]) -> list[list[str]]:
    """At commas, semicolons and tabs, and at spaces too unless the nodes' own names hold some."""
    has_spaces = any(" " in node and not re.fullmatch(_LABEL, node) for node, _ in parts)
    has_separators = any(re.search("[,;\t]", re.sub(_LABEL, "", tail)) for _, tail in parts)
    bare = r"[^,;\s][^,;\t]*" if has_spaces or has_separators else r"\S+"
    label = re.compile(rf"(?:{_LABEL})(?![^,;\s])|{bare}")
    return [list(map(_unquoted, [node, *label.findall(tail)])) for node, tail in parts]


def _unquoted(label: str) -> str:
    label = label.strip()
    return label[1:-1] if len(label) > 2 and label[0] == label[-1] in "'\"" else label


def _heads_are_nodes(rows: list[list[str]]) -> bool:
    """Unlike the "chr1" of `chr1:100 TP53`, which is a part of a label."""
    heads, neighbours = {row[0] for row in rows}, {label for row in rows for label in row[1:]}
    are_numbers = len(heads) == len(rows) and all(map(is_whole, heads | neighbours))
    return are_numbers or 5 * len(heads & neighbours) >= len(heads)


def _is_bare(text: str) -> bool:
    """Whether nothing but colons parts the labels."""
    return not re.search(r"(?m)^[^#%\n]*\S[ \t,;]+\S", text)
