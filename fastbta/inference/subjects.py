"""Matching the ids of subjects to the names of their networks."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.io import formats
from fastbta.io.tables.cells import without_zero_decimals

MOST_NAMED = 20

Id = tuple[str, ...]  # such as a subject and a session, which must all occur in the name
Words = tuple[str, ...]

_WORD = re.compile(r"[0-9]+|[^\W0-9_]+")
# A place in a stack counts from 0, so taking it for an id would shift subjects numbered from 1.
_PLACE_IN_STACK = re.compile(r"\[[0-9]+\]\Z")
# Where a name marks its subject or session, another number in it is no id: "sub-9_ses-6" is not 6.
_MARKS = [
    re.compile(rf"(?<![a-z]){mark}(?:-[^\W_]+|(?:{rest})?[-_ ]?[0-9]+[^\W_]*)", re.IGNORECASE)
    for mark, rest in (("sub", "j|ject"), ("ses", "sion"))
]
# Ids are respelt only if none of them matches as it is written.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    without_zero_decimals,
    lambda it: it.removeprefix("sub-"),
    formats.stem,
)


class Matching(NamedTuple):
    """For each network the index of its id, and the ids that no network has."""

    rows: list[int]
    unused: list[str]


def match_ids(names: Sequence[str], ids: Sequence[Id]) -> Matching:
    """Pair each network with exactly one id, or refuse and name all that cannot be paired.

    An id matches a name that equals it, or else one that holds it as whole words, whatever their
    case, punctuation and leading zeros.

    >>> match_ids(["sub-10_dwi", "sub-01_dwi"], [("sub-1",), ("sub-2",), ("sub-10",)])
    Matching(rows=[2, 0], unused=['sub-2'])
    """
    for spelling in _SPELLINGS:
        candidates = list(_candidates(names, [tuple(map(spelling, parts)) for parts in ids]))
        if any(candidates):
            break
    shown = [" ".join(parts) for parts in ids]
    networks_of, missing, ambiguous = defaultdict(list), [], []
    for name, rows in zip(names, candidates, strict=True):
        if len(rows) == 1:
            networks_of[rows[0]].append(name)
        elif rows:
            ambiguous.append(f"{name} ({listed([shown[row] for row in rows])})")
        else:
            missing.append(name)
    shared = [f"{shown[row]} ({listed(its)})" for row, its in networks_of.items() if len(its) > 1]
    used = {row for rows in candidates for row in rows}
    unused = [text for row, text in enumerate(shown) if row not in used]

    problems = []
    if missing:
        spare = f" The ids without a network are {listed(unused)}." if unused else ""
        remedy = (
            f"A stack holds no ids: list each network by its whole name, such as {missing[0]}, "
            "and mind that they count from 0."
            if _PLACE_IN_STACK.search(missing[0])
            else "Add an id for each, or leave those networks out."
        )
        problems.append(
            f"no id matches {counted(len(missing), 'network')}: {listed(missing)}.{spare} {remedy}"
        )
    if ambiguous:
        problems.append(
            f"several ids match the same network: {listed(ambiguous)}. "
            "List each network once, by an id that no other name holds or by its whole name."
        )
    if shared:
        problems.append(
            f"the same id matches several networks: {listed(shared)}. Keep one network for each "
            "subject, or list each network by its whole name and make the subjects the blocks."
        )
    if problems:
        raise InputError("\n".join(problems))
    return Matching([rows[0] for rows in candidates], unused)


def listed(names: Sequence[str]) -> str:
    """As many as a message can hold, and the number of the others."""
    rest = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + rest


def _candidates(names: Sequence[str], ids: Sequence[Id]) -> Iterator[list[int]]:
    """For each name, the indices of the ids that match it."""
    words = [[tuple(map(_plain, _WORD.findall(part))) for part in parts] for parts in ids]
    lengths = {len(part) for parts in words for part in parts if part}
    equal_to, beginning_with = defaultdict(list), defaultdict(list)
    for row, parts in enumerate(ids):
        equal_to[parts].append(row)
        beginning_with[words[row][0]].append(row)
    for name in names:
        runs = _runs(_PLACE_IN_STACK.sub("", name), lengths)
        marked = [_runs(" ".join(mark.findall(name)), {1}) for mark in _MARKS]
        rows = (row for run in runs for row in beginning_with.get(run, ()))
        yield equal_to.get((name,)) or sorted(
            row
            for row in rows
            if runs.issuperset(words[row]) and all(map(_agrees, words[row], marked))
        )


def _agrees(part: Words, marked: set[Words]) -> bool:
    """Whether a part of an id is more than a number, or is the one that the name marks, if any."""
    return not (marked and len(part) == 1 and part[0].isdigit()) or part in marked


def _runs(name: str, lengths: set[int]) -> set[Words]:
    """Its runs of so many words. "S01" holds "1", but "sub-1a" does not hold "sub-1"."""
    found = list(_WORD.finditer(name))
    words = [_plain(word[0]) for word in found]
    return {
        tuple(words[stop - length : stop])
        for stop, word in enumerate(found, start=1)
        if not name[word.end() : word.end() + 1].isalnum()
        for length in lengths
        if length <= stop
    }


def _plain(word: str) -> str:
    return word.lstrip("0").casefold() or "0"
