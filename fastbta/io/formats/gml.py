"""GML. NetworkX's reader refuses nodes without labels and repeated links; real files have both."""

import html
import re
from array import array
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from fastbta.errors import InputError
from fastbta.io import limits
from fastbta.io.building.attributes import NUMBER, Attribute
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions
from fastbta.io.tables.records import LinkColumns, Nodes, interleaved, links_between, weight_names

SUFFIXES = (".gml",)

_START = re.compile(rb'(?:\s*+(?:#.*|\w+[ \t]+(?:"[^"]*"|[-\d.]+))){0,50}+\s*+graph\s*\[')
_GAP = r"(?:\s++|#.*)*+"
_VALUE = r'(\[)|"((?:[^"\\]++|\\"(?![ \t]*[\n\]])|\\)*+)"|([^\s\[\]"]+)'
_ITEM = re.compile(rf"{_GAP}(?:(\])|([^\W\d][\w.-]*+){_GAP}(?:{_VALUE})|(.|\Z))")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w{2,8});")
_NO_VALUES = ("", "_networkx_list_start")
_PLAIN_BARE, _PLAIN_QUOTED = r'(?<=\s)([^\s\[\]"#][^\s\[\]"]*+)', r'([^"\\\n]*+)'
_THE_REST = r"|(?s:(.).*)"  # ends a search at the first block that differs
_NODE, _EDGE = ("graph", "node"), ("graph", "edge")
_ENDS = ("source", "target")
_AXES = ("x", "y", "z")
_ALIKE_BEFORE_A_PATTERN = 8  # compiling one takes as long as reading some dozens of blocks


class Field(NamedTuple):
    """A `key value` of a block, or of its graphics. `texts` has its value in each of a run."""

    key: str
    is_own: bool
    is_bare: bool
    place: int  # among all the values of the node or link, however deep
    texts: Sequence[str]


class Run(NamedTuple):
    """Blocks `key [ ... ]` in a row that differ only in their values, with the line of each."""

    path: tuple[str, ...]
    lines: Sequence[int]
    fields: list[Field]

    def columns(self) -> dict[str, Sequence[str]]:
        """By key in lower case. Of a repeated key, the first counts."""
        return {field.key.lower(): field.texts for field in reversed(self.fields)}


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def read(source: Source, options: ReadOptions) -> Links:
    nodes, directed, link_lines = Nodes(), None, array("q")
    columns: dict[str, list[str | None]] = {it: [] for it in (*_ENDS, *weight_names(options))}
    for run in _runs(source.data.decode()):
        if run.path == _NODE:
            _add_nodes(nodes, run)
        elif run.path == _EDGE:
            link_lines.extend(run.lines)
            given = run.columns()
            for name, column in columns.items():
                column.extend(given.get(name) or [None] * len(run.lines))
        elif run.path == ("graph",):
            if directed is not None:
                raise at_line(run.lines[0], "a second graph begins; save each in its own file")
            directed = run.columns().get("directed", ["0"])[0].lower() in ("1", "true")
    if directed is None:
        raise InputError("there is no `graph [ ... ]`, so this is not GML")
    ends = interleaved(columns["source"], columns["target"])
    found = LinkColumns(ends, columns.get, link_lines.__getitem__)
    links = links_between(nodes, [found], options, ("label", "name"))
    links.directed = directed
    return links


def _add_nodes(nodes: Nodes, run: Run) -> None:
    ids: Sequence[str | None] = run.columns().get("id") or [None] * len(run.lines)
    positions = nodes.declare(ids, run.lines.__getitem__)
    earlier: dict[str, dict[int, str]] = {}  # of a repeated key, the first value counts
    for key, is_own, is_bare, _, texts in run.fields:
        if key.lower() != "id":
            known = earlier.setdefault(key, {})
            pairs = zip(positions, texts, strict=True)
            new = {node: it for node, it in pairs if it not in _NO_VALUES and node not in known}
            nodes.describe(Attribute(key, NUMBER if is_bare else "string", is_own), new)
            known |= new


def _runs(text: str) -> Iterator[Run]:
    """Each block as it closes. A node takes over the position in its graphics.

    Programs write every node alike, and every link. So once a few are, their spelling becomes a
    pattern that takes the values of all that follow at once.
    """
    opened = [Run((), [1], [])]
    line, seen, place = 1, 0, 0
    gaps: list[str] = []  # the text around the values of the present node or link
    earlier_gaps, gap_start, n_alike, spans_lines = gaps, 0, 0, False
    while item := _ITEM.match(text, place):
        closing, key, opening, quoted, bare, stray = item.groups()
        place = item.end()
        if key and not opening:
            value = [bare or _unescaped(quoted)]
            opened[-1].fields.append(Field(key, True, bool(bare), len(gaps), value))
            start, stop = item.span(5 if bare else 4)
            gaps.append(text[gap_start:start])
            gap_start, spans_lines = stop, spans_lines or "\n" in value[0]
            continue
        if closing and len(opened) > 1:
            block = opened.pop()
            if block.path[-1] == "graphics":
                axes = (field for field in block.fields if field.key.lower() in _AXES)
                opened[-1].fields.extend(axis._replace(is_own=False) for axis in axes)
            yield block
            if block.path in (_NODE, _EDGE):
                gaps.append(text[gap_start:place])
                is_alike = gaps == earlier_gaps and not spans_lines
                n_alike = n_alike + 1 if is_alike else 0
                if n_alike >= _ALIKE_BEFORE_A_PATTERN and len(gaps) > 1:
                    run, place = _repeats(block, gaps, text, place)
                    yield from [run] if run.lines else []
                earlier_gaps, gaps, gap_start = gaps, [], place
            continue
        line, seen = line + text.count("\n", seen, place), place
        if opening:
            if len(opened) > limits.MAX_DEPTH:
                raise at_line(line, limits.TOO_DEEP)
            if len(opened) == 2:
                gaps, gap_start, spans_lines = [], item.start(), False
            opened.append(Run((*opened[-1].path, key.lower()), [line], []))
        elif stray == "" and len(opened) == 1:
            return
        else:
            found = repr(text[seen - 1 : seen + 20]) if stray != "" else "the end of the file"
            raise at_line(line, f"expected `key value` or `]`, not {found}. It may be truncated.")


def _repeats(block: Run, gaps: list[str], text: str, place: int) -> tuple[Run, int]:
    """The blocks from `place` on that have these `gaps` around their values, and where they end."""
    values = (_PLAIN_QUOTED if gap.endswith('"') else _PLAIN_BARE for gap in gaps[:-1])
    pattern = "".join(map(str.__add__, map(re.escape, gaps), [*values, _THE_REST]))
    found = re.compile(pattern).findall(text, place)
    if found and found[-1][-1]:
        found.pop()
    columns = [list(map(itemgetter(at), found)) for at in range(len(gaps) - 1)]
    stop = place + len(found) * len("".join(gaps)) + sum(len("".join(it)) for it in columns)
    fields = []
    for field in block.fields:
        texts = columns[field.place]
        has_entities = not field.is_bare and "&" in "".join(texts)
        fields.append(field._replace(texts=list(map(_unescaped, texts)) if has_entities else texts))
    height = "".join(gaps).count("\n")
    first = block.lines[0] + height
    lines = range(first, first + height * len(found), height) if height else [first] * len(found)
    return Run(block.path, lines, fields), stop


def _unescaped(text: str) -> str:
    text = text.replace('\\"', '"')
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text
