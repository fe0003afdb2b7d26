"""JSON parsed for the readers: objects know their line, and numbers stay as they were written."""

import json
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from fastbta.io import limits
from fastbta.io.building.attributes import Attribute
from fastbta.io.messages import at_line

_STRING = re.compile(rb'"(?:[^"\\\n]++|\\.)*+"?')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b"[]{}\n"))


class Object(dict[str, Any]):
    __slots__ = ("line",)
    line: int


class Whole(str):
    """A whole number, which may be a position where the same digits in quotes may not."""

    __slots__ = ()


class Real(str):
    __slots__ = ()


def parse(data: bytes) -> Any:
    lines = iter(list(_object_lines(data)))  # in full first, to check the depth

    def located(pairs: list[tuple[str, Any]]) -> Object:
        found = Object(pairs)
        found.line = next(lines)
        return found

    try:
        return json.loads(
            data.decode(),
            object_pairs_hook=located,
            parse_int=Whole,
            parse_float=Real,
            parse_constant=Real,
        )
    except json.JSONDecodeError as error:
        raise at_line(
            error.lineno,
            f"this is not valid JSON ({error.msg.lower()}: column {error.colno}). "
            "If it is truncated or damaged, fetch or save it again.",
        ) from None


def as_text(value: Any) -> str:
    """A list is spelled as a tuple, which is what it stands for among NetworkX's nodes."""
    if isinstance(value, str):
        if value.isascii():
            return str(value)
        return unicodedata.normalize("NFC", value.encode(errors="replace").decode())
    if isinstance(value, list):
        return f"({', '.join(map(as_text, value))})"
    return json.dumps(value)


def as_id(value: Any) -> Any:
    """1.0 is 1: pandas turns ids into floats in a row that also holds a weight."""
    return Whole(value[:-2]) if isinstance(value, Real) and value.endswith(".0") else value


def as_value(value: str | bool) -> Any:
    """With the type that it has in the file."""
    if isinstance(value, Whole | Real):
        return Attribute("", "int" if isinstance(value, Whole) else "double").value(str(value))
    return value if isinstance(value, bool) else as_text(value)


def _object_lines(data: bytes) -> Iterator[int]:
    """The line on which each object opens, in the order in which they close."""
    line, opened = 1, []
    for character in _STRING.sub(b"", data).translate(None, _NOT_STRUCTURE).decode():
        if character == "\n":
            line += 1
        elif character in "[{":
            opened.append(line)
            limits.check_depth(len(opened), line)
        elif opened:
            start = opened.pop()
            if character == "}":
                yield start
