"""XML as a stream of elements that know their line. No entity is ever expanded or fetched."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from fastbta.io import limits
from fastbta.io.building.attributes import Attribute
from fastbta.io.messages import at_line

_BLOCK_BYTES = 2**20


@dataclass(slots=True)
class Element:
    """`data` is where a reader keeps what the element's children say about it."""

    tag: str
    attributes: dict[str, str]
    line: int
    parent: "Element | None"
    pieces: list[str] = field(default_factory=list)
    data: dict[Attribute, str] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def within(self, *tags: str) -> "Element | None":
        """The nearest element around this one that has one of these tags."""
        outer = self.parent
        while outer and outer.tag not in tags:
            outer = outer.parent
        return outer


def has_root(text: bytes, tag: bytes) -> bool:
    head = text[: 2**16].lstrip()
    return head.startswith(b"<") and re.search(rb"<(\w+:)?%s[\s>]" % tag, head) is not None


def elements(text: bytes) -> Iterator[Element]:
    """Each element as it closes, so after its children. Tags lose their namespace prefix."""
    body = text.lstrip()
    lines_above = text.count(b"\n", 0, len(text) - len(body))
    parser = expat.ParserCreate("utf-8")
    opened = [Element("", {}, 0, None)]
    closed: list[Element] = []

    def begin(tag: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber + lines_above
        limits.check_depth(len(opened), line)
        opened.append(Element(tag.rpartition(":")[2], attributes, line, opened[-1]))

    def gather(piece: str) -> None:
        if opened[-1].pieces or not piece.isspace():
            opened[-1].pieces.append(piece)

    def refuse_entity(*_declaration: object) -> None:
        line = parser.CurrentLineNumber + lines_above
        raise at_line(line, "XML entities are not expanded; write their text in place")

    parser.buffer_text = True
    parser.specified_attributes = True  # a DTD's defaults would multiply like entities
    parser.StartElementHandler = begin
    parser.EndElementHandler = lambda _tag: closed.append(opened.pop())
    parser.CharacterDataHandler = gather
    parser.EntityDeclHandler = refuse_entity
    for start in range(0, len(body), _BLOCK_BYTES):
        try:
            parser.Parse(body[start : start + _BLOCK_BYTES], start + _BLOCK_BYTES >= len(body))
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise at_line(
                error.lineno + lines_above, f"the XML is truncated or malformed ({cause})"
            ) from None
        yield from closed
        closed.clear()
