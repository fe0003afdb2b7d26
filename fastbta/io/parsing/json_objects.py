"""JSON parsed so that an object's line can be found."""

import json
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import numpy as np

from fastbta.errors import InputError
from fastbta.io import limits
from fastbta.io.messages import at_line

_ESCAPE = re.compile(rb"\\.")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"\n'))
_STEPS = np.array([(byte in b"[{") - (byte in b"]}") for byte in range(256)], dtype=np.int8)


class Document:
    """`root` is the parsed text."""

    def __init__(self, data: bytes) -> None:
        marks = np.frombuffer(_ESCAPE.sub(b"", data).translate(None, _NOT_STRUCTURE), np.uint8)
        is_quote = marks == ord('"')
        self._marks = marks[~(is_quote | np.logical_xor.accumulate(is_quote))]
        is_too_deep = _STEPS[self._marks].cumsum(dtype=np.int32) > limits.MAX_DEPTH
        if is_too_deep.any():
            raise at_line(self._line_of_mark(is_too_deep.argmax()), limits.TOO_DEEP)
        try:
            self.root = json.loads(data.decode(), parse_constant=str)
        except json.JSONDecodeError as error:
            raise at_line(
                error.lineno,
                f"this is not valid JSON ({error.msg.lower()}: column {error.colno}). "
                "If it is truncated or damaged, fetch or save it again.",
            ) from None
        except ValueError:
            raise InputError("a number has thousands of digits; put it in quotes") from None

    def line(self, part: Any) -> int:
        """Where an object or a list of the document opens; 1 for anything else. It is slow."""
        rank = next((at for at, it in enumerate(_containers(self.root)) if it is part), 0)
        return self._line_of_mark(np.flatnonzero(_STEPS[self._marks] > 0)[rank])

    def error(self, part: Any, message: str) -> InputError:
        return at_line(self.line(part), message)

    def _line_of_mark(self, place: Any) -> int:
        return 1 + int(np.count_nonzero(self._marks[:place] == ord("\n")))


def _containers(value: Any) -> Iterator[Any]:
    if isinstance(value, dict | list):
        yield value
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _containers(inner)


def as_text(value: Any) -> str:
    """A list is spelled as a tuple, which is what it stands for among NetworkX's nodes."""
    if isinstance(value, str):
        if value.isascii():
            return value
        return unicodedata.normalize("NFC", value.encode(errors="replace").decode())
    if isinstance(value, list):
        return f"({', '.join(map(as_text, value))})"
    return repr(value) if type(value) in (int, float) else json.dumps(value)


def as_texts(values: list[Any]) -> list[Any]:
    """`as_text` for each, but None stays None."""
    kinds = set(map(type, values))
    if kinds <= {int} or (kinds == {str} and "".join(values).isascii()):
        return list(map(str, values))
    return [None if value is None else as_text(value) for value in values]


def as_id(value: Any) -> Any:
    """1.0 is 1: pandas turns ids into floats in a row that also holds a weight."""
    return int(value) if type(value) is float and value.is_integer() else value
