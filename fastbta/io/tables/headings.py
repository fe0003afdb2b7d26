"""What the names of a table's columns say that they hold."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from fastbta.errors import InputError
from fastbta.io.options import Column, listed

WEIGHT_NAMES = (
    *("weight", "weights", "edgeweight", "combinedscore", "w", "strength", "value", "score"),
    *("count", "correlation", "freq"),
)
TIME_NAMES = ("time", "timestamp", "unixtime", "unixts", "datetime", "date", "ts", "t", "year")
# A column with such a name describes the link, and is no end of it.
LINK_NAMES = (*WEIGHT_NAMES, *TIME_NAMES, "label", "interaction", "relation")
NEO4J_ENDS = ("_start", "_end")

_PLAIN_ENDS = (("source", "target"), ("from", "to"))
# Wherever these stand, they name the ends of a link.
_END_WORDS = (
    *product(
        ("source", "from", "src", "origin", "orig", "sender"),
        (
            "target",
            "to",
            "dst",
            "destination",
            "dest",
            "tgt",
            "trg",
            "sink",
            "receiver",
            "recipient",
        ),
    ),
    *(("caller", "callee"), ("caller", "receiver"), ("caller", "called"), ("calling", "called")),
    *(("payer", "payee"), ("debtor", "creditor"), ("originator", "beneficiary")),
    *(("sending", "receiving"), ("citing", "cited"), ("exporter", "importer")),
    *(("regulator", "target"), ("tf", "target"), ("bait", "prey"), ("ligand", "receptor")),
)
# Further right, `start, end` or `home, away` may as well describe the link.
_PAIRED_WORDS = (
    *(("start", "end"), ("pre", "post"), ("head", "tail"), ("ego", "alter"), ("parent", "child")),
    *(("subject", "object"), ("home", "away"), ("winner", "loser")),
)
_PAIRED_SUFFIXES = (("1", "2", "3"), ("a", "b", "c"), ("i", "j", "k"), ("u", "v", ""))
_NODE_WORD = re.compile(r"node|vertex|id$|^id|name|gene|protein|interactor|synaptic|station")
_PROPERTY = re.compile(
    r"lat(itude)?|lon(gitude)?|lng|layer|score|type|port|time|date|year|month|day|age"
    r"|.*(balance|amount|currency|bytes)"
)
_INDEX_NAME = re.compile(r"|unnamed\d+|index|level0")


class NamedEnds(NamedTuple):
    """Two columns with matching names. `is_sure` if such names mean nothing but a link's ends."""

    source: int
    target: int
    is_sure: bool


@lru_cache(maxsize=2**12)
def key(name: str) -> str:
    """A header without its case, padding and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


def first_named(header: Sequence[str], names: Collection[str]) -> int | None:
    keys = [key(name) for name in header]
    return next((keys.index(name) for name in names if name in keys), None)


def is_index_name(name: str) -> bool:
    """What pandas and R write above a saved index."""
    return _INDEX_NAME.fullmatch(key(name)) is not None


def plain_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns called just `source` and `target`, `from` and `to`, or as Neo4j calls them."""
    keys = [key(name) for name in header]
    for names, (source, target) in (*((keys, it) for it in _PLAIN_ENDS), (header, NEO4J_ENDS)):
        if source in names and target in names:
            return names.index(source), names.index(target)
    return None


def named_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The likeliest two columns that are surely named as ends."""
    return next((ends[:2] for ends in paired_names(header) if ends.is_sure), None)


def paired_names(header: Sequence[str]) -> list[NamedEnds]:
    """All pairs like `src_id, dst_id` or `gene1, gene2`, the likeliest ends first."""
    if ends := plain_ends(header):
        return [NamedEnds(*ends, is_sure=True)]
    keys = [key(name) for name in header]
    places = {name: place for place, name in reversed(list(enumerate(keys)))}
    n_leading = 2 + bool(keys and is_index_name(keys[0]))
    ranked = []
    for place, name in enumerate(keys):
        is_placed = place < n_leading or bool(_NODE_WORD.search(name))
        for stem, partner, is_end_word in _partners(name, places):
            if partner in places and not _PROPERTY.fullmatch(stem):
                pair = NamedEnds(place, places[partner], is_placed or is_end_word)
                ranked.append((not pair.is_sure, not is_placed, not is_placed and stem != "", pair))
    return list(dict.fromkeys(pair for *_, pair in sorted(ranked)))


def _partners(name: str, names: Collection[str]) -> Iterator[tuple[str, str, bool]]:
    """If `name` is the source's: its stem, the target's name, and whether by an end word."""
    for words in _END_WORDS, _PAIRED_WORDS:
        for first, second in (pair for pair in words if pair[0] in name):
            if (stem := name.removeprefix(first)) != name:
                yield stem, second + stem, words is _END_WORDS
            if (stem := name.removesuffix(first)) != name:
                yield stem, stem + second, words is _END_WORDS
    for first, second, third in _PAIRED_SUFFIXES:
        # V1, V2, V3 may head a matrix, and so may e0, e1, e2.
        is_series = third and (name[:-1] + third in names or name[:-1] + "0" in names)
        if name.endswith(first) and not is_series and not name.isdigit():
            yield name[:-1], name[:-1] + second, False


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
