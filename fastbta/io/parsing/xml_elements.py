"""XML by column: an attribute or the text of many elements is fetched in one call.

Expat decides whether the XML is well-formed, and kernels take it apart. No entity is ever expanded
or fetched.
"""

import re
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import Any
from xml.parsers import expat

import numpy as np
from numpy.typing import NDArray

from fastbta.io import limits
from fastbta.io.messages import at_line, line_at
from fastbta.io.parsing.words import Coded, Words, padded
from fastbta.kernels.text import markup

Elements = NDArray[np.intp]  # by their number in the order in which they open

_BLOCK_BYTES = 2**22
_ABSENT = "\2"  # which XML cannot hold
_REFERENCE = re.compile(r"&(?:#x([0-9a-fA-F]+)|#0*([0-9]+)|(lt|gt|amp|quot|apos));")
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


def has_root(text: bytes, tag: bytes) -> bool:
    head = text[: 2**16].lstrip()
    return head.startswith(b"<") and re.search(rb"<(\w+:)?%s[\s>]" % tag, head) is not None


class Document:
    """The elements with one of `tags`, whatever their namespace. All others are seen through."""

    def __init__(self, data: bytes, tags: Sequence[str]) -> None:
        self._data, self._text, self._names = data, np.frombuffer(data, np.uint8), list(tags)
        room = data.count(b"<")
        codes, parents = np.empty(room, np.int8), np.empty(room, np.intp)
        spans, opened = np.empty((room, 2), np.int64), np.empty(limits.MAX_DEPTH + 1, np.intp)
        size, stop = markup.find_elements(
            self._text, _terminated(tags), opened, codes, parents, spans
        )
        _check_syntax(data, stop)
        if stop < len(data):
            raise at_line(line_at(data, stop), limits.TOO_DEEP)
        self._tags, self._parents, self._spans = codes[:size], parents[:size], spans[:size]

    def named(self, *tags: str) -> Elements:
        return np.flatnonzero(self._has_tag(tags))

    def around(self, elements: Elements, *tags: str) -> Elements:
        """For each element, the nearest around it that has one of these tags, or -1."""
        if not (has_tag := self._has_tag(tags)).any():
            return np.full(len(elements), -1)
        ends_search = np.append(has_tag, True)
        outer = self._parents[elements]
        while len(further := np.flatnonzero(~ends_search[outer])):
            outer[further] = self._parents[outer[further]]
        return outer

    def inside(self, owners: Elements, tag: str, *others: str) -> tuple[NDArray[np.intp], Elements]:
        """The elements with `tag` in `owners`, after the place of the owner of each.

        An element belongs to the nearest around it whose tag is that of an owner or of `others`.
        """
        if not len(owners) or not len(elements := self.named(tag)):
            return owners[:0], owners[:0]
        places = np.full(len(self._tags) + 1, -1)
        places[owners] = np.arange(len(owners))
        owning = [self._names[code] for code in np.flatnonzero(np.bincount(self._tags[owners]))]
        places = places[self.around(elements, *owning, *others)]
        return places[places >= 0], elements[places >= 0]

    def innermost_first(self, elements: Elements) -> Elements:
        """In the order in which they close."""
        return elements[np.argsort(self._spans[elements, 1], kind="stable")]

    def attribute(self, elements: Elements, name: str) -> NDArray[Any]:
        """Each element's value, or None."""
        is_given, copied = self._copied(elements, name)
        values = np.full(len(elements), None)
        values[is_given] = np.fromiter(_decoded(str(copied.data, "utf-8"))[:-1], object)
        return values

    def coded(self, elements: Elements, *names: str) -> Coded:
        """Each element's values in turn, or None. This is far quicker where values repeat."""
        found = [self._copied(elements, name) for name in names]
        if not any(len(copied) for _, copied in found):
            return Coded(np.zeros(len(elements) * len(names), np.int32), [None][: len(elements)])
        spans, start = _absent(len(elements) * len(names), len(self._text)), 1
        for place, (is_given, copied) in enumerate(found):
            chosen = slice(None) if is_given.all() else is_given
            _locate(spans[place :: len(names)], chosen, copied, start)
            start += len(copied)
        codes, values = Words(
            padded(_ABSENT.encode(), *(it for _, it in found)), spans, _decoded
        ).coded()
        return Coded(codes, [None if value == _ABSENT else value for value in values])

    def attributes(self, elements: Elements, *names: str) -> Iterator[tuple[Any, ...]]:
        """Each element's values, with "" for those that it lacks."""
        columns = ([text or "" for text in self.attribute(elements, name)] for name in names)
        return zip(*columns, strict=True)

    def text(self, elements: Elements, *, is_padded: bool = False) -> NDArray[Any]:
        """Each element's own text, without its padding unless it `is_padded`."""
        texts = _decoded(str(self._texts(elements).data, "utf-8"))[:-1]
        return np.fromiter(texts if is_padded else map(str.strip, texts), object)

    def column(
        self, elements: Elements, places: NDArray[np.intp], size: int, default: str
    ) -> Words:
        """`size` texts: those of the elements at their `places`, and `default` where none is."""

        def tidy(values: str) -> list[str]:
            return [text.strip() or default for text in _decoded(values.replace(_ABSENT, ""))]

        spans, texts = _absent(size, len(self._text)), self._texts(elements)
        _locate(spans, places, texts, 1)
        return Words(padded(_ABSENT.encode(), texts), spans, tidy)

    def line(self, element: int) -> int:
        return line_at(self._data, self._spans[element, 0])

    def _copied(self, elements: Elements, name: str) -> tuple[NDArray[np.bool_], NDArray[np.uint8]]:
        """Which of the elements have this attribute, and their values with a NUL after each."""
        is_given, out = np.zeros(len(elements), bool), np.empty(len(self._text), np.uint8)
        starts = self._spans[elements, 0]
        size = markup.copy_attribute(self._text, starts, _terminated([name])[0], is_given, out)
        return is_given, out[:size]

    def _texts(self, elements: Elements) -> NDArray[np.uint8]:
        out = np.empty(len(self._text), np.uint8)
        return out[: markup.copy_texts(self._text, self._spans[elements, 0], out)]

    def _has_tag(self, tags: Sequence[str]) -> NDArray[np.bool_]:
        return reduce(or_, (self._tags == self._names.index(tag) for tag in tags))


def grouped(keys: Coded) -> Iterator[tuple[Any, NDArray[np.intp]]]:
    """Each key with its places, in the order of their first appearance."""
    places = np.argsort(keys.codes, kind="stable")
    return zip(keys.names, np.split(places, np.bincount(keys.codes).cumsum()), strict=False)


def _absent(size: int, text_size: int) -> NDArray[Any]:
    """Spans of the `_ABSENT` that a text begins with."""
    spans = np.zeros((size, 2), np.int32 if text_size < 2**31 else np.int64)
    spans[:, 1] = 1
    return spans


def _locate(spans: NDArray[Any], chosen: Any, values: NDArray[np.uint8], start: int) -> None:
    """Point the chosen spans at values, each with a NUL after it, that will stand at `start`."""
    bounds = np.append(-1, np.flatnonzero(values == 0)).astype(spans.dtype)
    spans[chosen, 0], spans[chosen, 1] = bounds[:-1] + (start + 1), bounds[1:] + start


def _terminated(names: Sequence[str]) -> NDArray[np.uint8]:
    """A row for each name, which ends with a NUL."""
    spelt = [name.encode(errors="replace") for name in names]
    return np.array(spelt, f"S{max(map(len, spelt)) + 1}").view(np.uint8).reshape(len(names), -1)


def _decoded(values: str) -> list[str]:
    text = _REFERENCE.sub(_character, values)
    return text.replace(chr(markup.LITERAL_AMPERSAND), "&").split("\0")


def _character(reference: re.Match[str]) -> str:
    in_hex, in_decimal, name = reference.groups()
    return _ENTITIES[name] if name else chr(int(in_hex, 16) if in_hex else int(in_decimal))


def _check_syntax(data: bytes, stop: int) -> None:
    """Refuse the first fault before `stop`. Blank lines may stand above the XML."""
    first = len(re.match(rb"\s*", data)[0])  # type: ignore[index]
    parser, lines_above = expat.ParserCreate("utf-8"), data.count(b"\n", 0, first)

    def refuse_entity(*_declaration: object) -> None:
        line = parser.CurrentLineNumber + lines_above
        raise at_line(line, "XML entities are not expanded; write their text in place")

    parser.EntityDeclHandler = refuse_entity
    try:
        for start in range(first, stop, _BLOCK_BYTES):
            parser.Parse(data[start : min(start + _BLOCK_BYTES, stop)])
        parser.Parse(b"", stop >= len(data))
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise at_line(
            error.lineno + lines_above, f"the XML is truncated or malformed ({cause})"
        ) from None
