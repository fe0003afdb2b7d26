"""XML taken apart without making an object for each element.

`find_elements` is safe on any bytes. The other kernels assume that the XML is well-formed. They
copy values to `out`, which is as long as the text, and put a NUL after each.
"""

import numpy as np

from fastbta.kernels.simd.machine import wide
from fastbta.runtime.jit import Array, lean_helper, lean_kernel

LITERAL_AMPERSAND = 1  # stands for an & in a CDATA section, where it begins no reference

_OPEN, _CLOSE, _SLASH, _BANG, _QUESTION, _DASH, _COLON, _EQUALS = b"<>/!?-:="
_LEFT, _RIGHT, _QUOTE, _APOSTROPHE, _AMPERSAND, _SPACE = b"[]\"'& "
_CDATA_OPENING, _CDATA_CLOSING = len("<![CDATA["), len("]]>")


@lean_helper
def _at(text: Array, place: int) -> int:
    return wide(text[np.uint64(place)]) if place < len(text) else 0


@lean_helper
def _find(text: Array, place: int, byte: int) -> int:
    while place < len(text) and text[np.uint64(place)] != byte:
        place += 1
    return place


@lean_helper
def _name_end(text: Array, place: int) -> int:
    byte = _at(text, place)
    while byte > _SPACE and byte != _SLASH and byte != _CLOSE and byte != _EQUALS:
        place += 1
        byte = _at(text, place)
    return place


@lean_helper
def _spells(text: Array, start: int, stop: int, name: Array) -> bool:
    """`name` ends with a NUL."""
    place = 0
    while start + place < stop and text[np.uint64(start + place)] == name[np.uint64(place)] != 0:
        place += 1
    return start + place == stop and name[np.uint64(place)] == 0


@lean_kernel
def _markup_end(text: Array, start: int) -> int:
    """Where the tag, comment, CDATA section, instruction or declaration at `start` ends."""
    second, third = _at(text, start + 1), _at(text, start + 2)
    if second == _QUESTION or (second == _BANG and (third == _DASH or third == _LEFT)):  # noqa: SIM109
        mark = _QUESTION if second == _QUESTION else _DASH if third == _DASH else _RIGHT
        n_marks = 1 if second == _QUESTION else 2
        place = start + 3 * n_marks
        while place < len(text) and not (
            text[place] == _CLOSE and text[place - 1] == mark and text[place - n_marks] == mark
        ):
            place += 1
        return place + 1
    place = start + 1
    while place < len(text):
        byte = _at(text, place)
        if byte == _CLOSE or byte == _LEFT:  # noqa: SIM109 (the [ opens a DOCTYPE's declarations)
            break
        if byte == _QUOTE or byte == _APOSTROPHE:  # noqa: SIM109 (a tuple is slower)
            place = _find(text, place + 1, byte)
        place += 1
    return place + 1


@lean_kernel
def find_elements(
    text: Array, names: Array, opened: Array, tags: Array, parents: Array, spans: Array
) -> tuple[int, int]:
    """List the elements whose tag, without its prefix, is a row of `names`. O(bytes).

    Fills, for each, its row in `tags`, the nearest listed element around it (or -1) in `parents`,
    and its (start, stop) in `spans`. These need room for every `<`, and `opened` for every level.
    Returns their number, and where the search ended: before the end if the levels ran out.
    """
    n_found = depth = 0
    opened[0] = -1
    start = _find(text, 0, _OPEN)
    while start < len(text):
        second, stop = _at(text, start + 1), _markup_end(text, start)
        is_closed = second == _SLASH
        if not is_closed and second != _BANG and second != _QUESTION:
            if depth + 1 == len(opened):
                break
            depth += 1
            opened[depth] = opened[depth - 1]
            name = name_end = _name_end(text, start + 1)
            while name > start + 1 and text[np.uint64(name - 1)] != _COLON:
                name -= 1
            for tag in range(len(names)):
                if _spells(text, name, name_end, names[tag]):
                    tags[n_found], parents[n_found], spans[n_found, 0] = tag, opened[depth], start
                    opened[depth] = n_found
                    n_found += 1
            is_closed = _at(text, stop - 2) == _SLASH
        if is_closed and depth:
            if opened[depth] != opened[depth - 1]:
                spans[opened[depth], 1] = stop
            depth -= 1
        start = _find(text, stop, _OPEN)
    return n_found, start


@lean_kernel
def copy_attribute(text: Array, starts: Array, name: Array, is_given: Array, out: Array) -> int:
    """Copy one attribute of the tags at `starts`, and mark those that have it. O(their bytes).

    Tabs and line ends become spaces, as XML demands. Returns the number of bytes written.
    """
    size = 0
    for row in range(len(starts)):
        place = _name_end(text, starts[row] + 1)
        while not is_given[row]:
            while text[np.uint64(place)] <= _SPACE:
                place += 1
            name_end = first = _name_end(text, place)
            if name_end == place:
                break
            while _at(text, first) != _QUOTE and _at(text, first) != _APOSTROPHE:
                first += 1
            last = _find(text, first + 1, _at(text, first))
            if _spells(text, place, name_end, name):
                for place in range(first + 1, last):
                    out[np.uint64(size)] = max(_at(text, place), _SPACE)
                    size += 1
                out[np.uint64(size)], is_given[row] = 0, True
                size += 1
            place = last + 1
    return size


@lean_kernel
def copy_texts(text: Array, starts: Array, out: Array) -> int:
    """Copy the text of the elements at `starts`, without their children's. O(their bytes).

    Returns the number of bytes written.
    """
    size = 0
    for row in range(len(starts)):
        start, depth = starts[row], 0
        while True:
            second, stop = _at(text, start + 1), _markup_end(text, start)
            if second == _SLASH:
                depth -= 1
            elif second != _BANG and second != _QUESTION:
                depth += _at(text, stop - 2) != _SLASH
            elif depth == 1 and second == _BANG and _at(text, start + 2) == _LEFT:
                for place in range(start + _CDATA_OPENING, stop - _CDATA_CLOSING):
                    byte = _at(text, place)
                    out[np.uint64(size)] = LITERAL_AMPERSAND if byte == _AMPERSAND else byte
                    size += 1
            if depth == 0:
                break
            start = _find(text, stop, _OPEN)
            for place in range(stop, start if depth == 1 else stop):
                out[np.uint64(size)] = text[np.uint64(place)]
                size += 1
        out[np.uint64(size)] = 0
        size += 1
    return size
