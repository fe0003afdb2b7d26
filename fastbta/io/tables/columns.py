"""Which columns of a table hold the ends of the links, their weights and their times."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.errors import InputError
from fastbta.io.options import Column, ReadOptions, listed
from fastbta.io.tables.readings import Evidence

PLAIN_ENDS = (("source", "target"), ("from", "to"))
WEIGHT_NAMES = (
    *("weight", "weights", "edgeweight", "combinedscore", "w", "strength", "value", "score"),
    *("count", "correlation", "freq"),
)
TIME_NAMES = ("time", "timestamp", "unixtime", "unixts", "datetime", "date", "ts", "t", "year")
NAME_THE_TIMES = "Name the column of times with time= (--time)."
WIDEST_UNNAMED_LIST = 8

_ATTRIBUTE_NAMES = ("label", "interaction", "relation")
_END_WORDS = (
    *PLAIN_ENDS,
    *(("source", other) for other in ("destination", "dest", "sink")),
    *(("src", other) for other in ("dst", "dest", "tgt", "trg")),
    *(("origin", other) for other in ("destination", "dest")),
    *(("sender", other) for other in ("receiver", "recipient")),
    *(("regulator", "target"), ("tf", "target"), ("citing", "cited"), ("parent", "child")),
    *(("pre", "post"), ("head", "tail"), ("ego", "alter"), ("start", "end")),
    *(("subject", "object"), ("bait", "prey"), ("ligand", "receptor"), ("caller", "callee")),
    *(("home", "away"), ("winner", "loser"), ("exporter", "importer")),
)
_END_SUFFIXES = (("1", "2", "3"), ("a", "b", "c"), ("i", "j", "k"), ("u", "v", ""))
_NODE_WORD = re.compile(r"node|vertex|id$|^id|name|gene|protein|interactor|synaptic")
_PROPERTY = re.compile(r"lat(itude)?|lon(gitude)?|lng|layer|score|type|port|time|date")
_INDEX_NAME = re.compile(r"|unnamed\d+|index|level0")


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None
    notices: list[str]


def key(name: str) -> str:
    """A header without its case, padding and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


def first_named(header: Sequence[str], names: Collection[str]) -> int | None:
    keys = [key(name) for name in header]
    return next((keys.index(name) for name in names if name in keys), None)


def plain_ends(header: Sequence[str]) -> tuple[int, int] | None:
    keys = [key(name) for name in header]
    for source, target in PLAIN_ENDS:
        if source in keys and target in keys:
            return keys.index(source), keys.index(target)
    return None


def is_index_name(name: str) -> bool:
    """What pandas and R write above a saved index."""
    return _INDEX_NAME.fullmatch(key(name)) is not None


def named_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The leftmost two columns named like `source, target`, `src_id, dst_id` or `gene1, gene2`."""
    if ends := plain_ends(header):
        return ends
    keys = [key(name) for name in header]
    places = {name: place for place, name in reversed(list(enumerate(keys)))}
    n_leading = 2 + bool(keys and is_index_name(keys[0]))
    for place, name in enumerate(keys):
        # Further right, `start, end` or `score1, score2` describe the link.
        if place < n_leading or _NODE_WORD.search(name):
            for stem, partner in _partners(name, places):
                if partner in places and not _PROPERTY.fullmatch(stem):
                    return place, places[partner]
    return None


def _partners(name: str, names: Collection[str]) -> Iterator[tuple[str, str]]:
    """If `name` is the source's: its stem, and what the target column would be called."""
    for first, second in _END_WORDS:
        if (stem := name.removeprefix(first)) != name:
            yield stem, second + stem
        if (stem := name.removesuffix(first)) != name:
            yield stem, stem + second
    for first, second, third in _END_SUFFIXES:
        # V1, V2, V3 may head a matrix, and so may e0, e1, e2.
        is_series = third and (name[:-1] + third in names or name[:-1] + "0" in names)
        if name.endswith(first) and not is_series and not name.isdigit():
            yield name[:-1], name[:-1] + second


def locate(option: str, column: Column, header: Sequence[str] | None, width: int) -> int:
    """The position of a column that the user gave by name, or by number from 1."""
    text, names = str(column).strip(), list(header or ())
    if text in names:
        return names.index(text)
    if key(text) and (place := first_named(names, [key(text)])) is not None:
        return place
    if re.fullmatch(r"[0-9]{1,9}", text) and 1 <= int(text) <= width:
        return int(text) - 1
    choices = f"one of {listed(names, 20)}, or " if names else ""
    raise InputError(
        f"there is no column {column!r}: {option} must be {choices}a number from 1 to {width}"
    )


def choose_columns(
    header: Sequence[str] | None,
    width: int,
    options: ReadOptions,
    *,
    has_numbers: Callable[[int], bool],
    has_index: bool = False,
) -> Columns:
    """As the user says, else as the header says, else the first two columns."""
    source, target, weight = (
        None if column is None else locate(option, column, header, width)
        for option, column in (
            ("source", options.source),
            ("target", options.target),
            ("weight", options.weight_name),
        )
    )
    names = list(header or ())
    if weight is None and not options.ignores_weights:
        weight = first_named(names, WEIGHT_NAMES)
        weight = None if weight in (source, target) else weight
    notices = []
    if source is None or target is None:
        has_index = has_index or bool(names and is_index_name(names[0]))
        ends = named_ends(names) or _leading_ends(names, range(has_index, width), weight)
        source = next(end for end in ends if end != target) if source is None else source
        target = next(end for end in ends[::-1] if end != source) if target is None else target
        if names and width > 2 and not plain_ends(names):
            notices.append(
                f"links run from column {names[source]!r} to {names[target]!r}; "
                "name others with source= (--source) and target= (--target)"
            )
    if len({source, target, weight}) < 3:
        raise InputError("source, target and weight must be different columns")
    if weight is not None and options.weight_name is None and not has_numbers(weight):
        notices.append(f"column {names[weight]!r} lacks numbers, so the links have no weights")
        weight = None
    return Columns(source, target, weight, notices)


def _leading_ends(header: list[str], places: range, weight: int | None) -> tuple[int, int]:
    """The first two columns, unless their names show that they are something else."""
    lone_end = first_named(header, [name for pair in PLAIN_ENDS for name in pair])
    others = weight, first_named(header, TIME_NAMES), first_named(header, _ATTRIBUTE_NAMES)
    if len(places) < 2 or set(others) & set(places[:2]) or lone_end not in (None, *places[:2]):
        found = f"the columns are {listed(header)}" if header else "it has no two such columns"
        raise InputError(
            f"an edge list needs a column for each end of a link, and {found}. "
            "Name the two with source= (--source) and target= (--target)."
        )
    return places[0], places[1]


def time_column(
    header: Sequence[str] | None,
    width: int,
    ends: Collection[int],
    time: Column | None,
    likely: Callable[[list[int]], list[int]],
) -> int:
    """As the user says, else as the header says, else the one `likely` among the other columns."""
    others = [place for place in range(width) if place not in ends]
    if time is not None:
        place = locate("time", time, header, width)
        if place not in others:
            raise InputError("source, target and time must be different columns")
        return place
    if (named := first_named(header or (), TIME_NAMES)) in others:
        return named
    if len(places := likely(others)) != 1:
        raise InputError(f"it is not clear which column holds the times, if any. {NAME_THE_TIMES}")
    return places[0]


def matrix_evidence(values: NDArray[Any]) -> Evidence:
    """That a square of numbers, with no names to go by, is a matrix rather than an edge list."""
    size, is_whole, ends = len(values), values == np.round(values), values[:, :2]
    if size > WIDEST_UNNAMED_LIST or not is_whole[:, :2].all():
        return Evidence.CLEAR
    is_hollow, is_symmetric = not values.diagonal().any(), np.array_equal(values, values.T)
    if size > 3 and (is_hollow or is_symmetric or np.isin(values, (0, 1)).all()):
        return Evidence.CLEAR
    if size <= 4 and ends.max() >= 2**53:  # too large for a count, and for a float to tell apart
        return Evidence.WEAK
    pairs = {frozenset(row) for row in ends.tolist()}
    is_tidy_list = sum(map(len, pairs)) == 2 * size and values[:, 2:3].all()  # no loop, repeat or 0
    if size > 4:
        is_connected = len(np.unique(ends)) <= size + 1
        return Evidence.FAIR if is_tidy_list and is_connected else Evidence.CLEAR
    if is_hollow or not is_tidy_list or (size > 2 and (is_symmetric or is_whole.all())):
        return Evidence.FAIR
    return Evidence.WEAK


def is_matrix_or_ask(values: NDArray[Any], remedy: str) -> bool:
    evidence = matrix_evidence(values)
    if evidence == Evidence.FAIR:
        raise InputError(f"{matrix_or_list(len(values))}. {remedy}")
    return evidence == Evidence.CLEAR


def matrix_or_list(size: int) -> str:
    return f"this {size} × {size} table could be an adjacency matrix or an edge list"
