"""GML. NetworkX's reader refuses nodes without labels and repeated links; real files have both."""

import html
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from fastbta.errors import InputError
from fastbta.io import limits
from fastbta.io.building.attributes import Attribute
from fastbta.io.building.links import Links
from fastbta.io.building.records import AttributeTexts, Records
from fastbta.io.files.source import Source
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions

SUFFIXES = (".gml",)

_START = re.compile(rb'(?:\s*+(?:#.*|\w+[ \t]+(?:"[^"]*"|[-\d.]+))){0,50}+\s*+graph\s*\[')
_GAP = r"(?:\s++|#.*)*+"
_VALUE = r'(\[)|"((?:[^"\\]++|\\"(?![ \t]*[\n\]])|\\)*+)"|([^\s\[\]"]+)'
_ITEM = re.compile(rf"{_GAP}(?:(\])|([^\W\d][\w.-]*+){_GAP}(?:{_VALUE})|(.|\Z))")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w{2,8});")
_NO_VALUES = ("", "_networkx_list_start")


class Block(NamedTuple):
    path: tuple[str, ...]
    line: int
    values: AttributeTexts
    typed: dict[str, Any]  # of a node, with the names' own case


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def read(source: Source, options: ReadOptions) -> Links:
    records = Records(options)
    directed = None
    for path, line, values, typed in _blocks(source.data.decode()):
        if path == ("graph", "node"):
            kept = {name: value for name, value in typed.items() if name.lower() != "id"}
            records.add_node(line, values.get("id"), values, kept)
        elif path == ("graph", "edge"):
            records.add_link(line, values, values)
        elif path == ("graph",):
            if directed is not None:
                raise at_line(line, "a second graph begins; save each in its own file")
            directed = values.get("directed", "0").lower() in ("1", "true")
    if directed is None:
        raise InputError("there is no `graph [ ... ]`, so this is not GML")
    return records.links(directed)


def _blocks(text: str) -> Iterator[Block]:
    """Each `key [ ... ]` as it closes. A node takes over the position in its graphics."""
    opened = [Block((), 1, {}, {})]
    line, seen = 1, 0
    for item in _ITEM.finditer(text):
        closing, key, opening, quoted, bare, stray = item.groups()
        if key and not opening:
            value = bare or _unescaped(quoted)
            opened[-1].values.setdefault(key.lower(), value)
            if opened[-1].path == ("graph", "node") and value not in _NO_VALUES:
                opened[-1].typed.setdefault(key, _number(key, bare) if bare else value)
            continue
        if closing and len(opened) > 1:
            block = opened.pop()
            if block.path[-1] == "graphics":
                for axis in block.values.keys() & {"x", "y", "z"}:
                    opened[-1].values.setdefault(axis, block.values[axis])
            yield block
            continue
        line, seen = line + text.count("\n", seen, item.end()), item.end()
        if opening:
            limits.check_depth(len(opened), line)
            opened.append(Block((*opened[-1].path, key.lower()), line, {}, {}))
        elif stray == "" and len(opened) == 1:
            return
        else:
            found = repr(text[seen - 1 : seen + 20]) if stray != "" else "the end of the file"
            raise at_line(line, f"expected `key value` or `]`, not {found}. It may be truncated.")


def _number(key: str, word: str) -> Any:
    """GML declares a type by its spelling: 1 is whole and 1.0 is real."""
    return Attribute(key, "int" if word.lstrip("+-").isdigit() else "double").value(word)


def _unescaped(text: str) -> str:
    text = text.replace('\\"', '"')
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text
