"""Matching the ids of subjects to the names of their networks."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.io import formats
from fastbta.io.tables.cells import without_zero_decimals

MOST_NAMED = 20

Id = tuple[str, ...]  # such as a subject and a session, which must all occur in the name
Words = tuple[str, ...]
Key = tuple[Words, ...]  # an id, whatever its case, punctuation and leading zeros

_WORD = re.compile(r"[0-9]+|[^\W0-9_]+")
# A place in a stack counts from 0, so taking it for an id would shift subjects numbered from 1.
_PLACE_IN_STACK = re.compile(r"\[[0-9]+\]\Z")
# A label of BIDS may hold a +, so "sub-01+a" is not "sub-01".
_SUBJECT, _SESSION = (
    re.compile(
        rf"(?<![a-z]){mark}(?:-[^\W_]+(?:\+[^\W_]+)*|(?:{rest})?[-_ ]?[0-9]+[^\W_]*)", re.IGNORECASE
    )
    for mark, rest in (("sub", "j|ject"), ("ses", "sion"))
)
# A number after one of these words does not count subjects; after the vague ones it may, if first.
_OCCASIONS = {
    *("ses", "sess", "session", "visit", "run", "wave", "timepoint", "tp", "day", "week"),
    *("month", "year", "trial", "echo", "acq", "task", "site"),
}
_VAGUE_OCCASIONS = {"scan", "block", "time", "rep", "t", "v"}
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


def match_ids(names: Sequence[str], ids: Sequence[Id], *, may_repeat: bool = False) -> Matching:
    """Pair each network with exactly one id, or refuse and name all that cannot be paired.

    An id matches a name that equals it, or else one that holds it as whole words, whatever their
    case, punctuation and leading zeros. If `may_repeat`, several networks may share an id.

    >>> match_ids(["sub-10_dwi", "sub-01_dwi"], [("sub-1",), ("sub-2",), ("sub-10",)])
    Matching(rows=[2, 0], unused=['sub-2'])
    """
    for spelling in _SPELLINGS:
        candidates = _candidates(names, [tuple(map(spelling, parts)) for parts in ids])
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
    if shared and not may_repeat:
        problems.append(
            f"the same id matches several networks: {listed(shared)}. If they are scans of one "
            "subject, say so with subjects=. Otherwise list each network by its whole name."
        )
    if problems:
        raise InputError("\n".join(problems))
    return Matching([rows[0] for rows in candidates], unused)


def marked_subject(name: str) -> Words:
    """Find the subject that a name such as "sub-01_ses-2" marks. Others give no words."""
    return _words(" ".join(_SUBJECT.findall(name)[:1]))


def listed(names: Sequence[str]) -> str:
    """As many as a message can hold, and the number of the others."""
    rest = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + rest


class _Name:
    """A network's name as words, with the places where an id may lie."""

    def __init__(self, name: str) -> None:
        name = _PLACE_IN_STACK.sub("", name)
        found = list(_WORD.finditer(name))
        self.words = tuple(_plain(word[0]) for word in found)
        subject, session = (
            {at for mark in pattern.finditer(name) for at in range(*mark.span())}
            for pattern in (_SUBJECT, _SESSION)
        )
        # "S01" holds "1", but "sub-1a" does not hold "sub-1".
        self.ends = [
            place
            for place, word in enumerate(found)
            if not name[word.end() : word.end() + 1].isalnum()
            and not (name.startswith("+", word.end()) and word.end() in subject | session)
        ]
        numbers = [place for place, word in enumerate(self.words) if word.isdigit()]
        occasions = [
            place
            for place in numbers
            if self.label(place) in _OCCASIONS
            or (self.label(place) in _VAGUE_OCCASIONS and place > numbers[0])
        ]
        others = [place for place in numbers if place not in occasions]
        # Where a bare number may lie, if it is a subject's and if it is a session's.
        self.numbers = [
            [place for place in numbers if found[place].start() in marked] if marked else unmarked
            for marked, unmarked in ((subject, others or numbers), (session, occasions or numbers))
        ]

    def label(self, place: int) -> str:
        """The word before a number, which says what it counts."""
        return self.words[place - 1] if place and not self.words[place - 1].isdigit() else ""

    def find(self, parts: set[Words], lengths: set[int], role: int) -> dict[Words, int]:
        """Those of `parts` that the name holds, other than within a longer one, and their ends."""
        spans = [
            (end + 1 - length, end)
            for end, length in product(self.ends, lengths)
            if length <= end + 1 and (run := self.words[end + 1 - length : end + 1]) in parts
            if not _is_number(run) or end in self.numbers[min(role, 1)]
        ]
        return {
            self.words[start : end + 1]: end
            for start, end in spans
            if sum(first <= start and end <= last for first, last in spans) == 1
        }


def _candidates(names: Sequence[str], ids: Sequence[Id]) -> list[list[int]]:
    """For each name, the indices of the ids that match it; of very many, only the first."""
    equal_to, rows_of = defaultdict(list), defaultdict(list)
    for row, parts in enumerate(ids):
        equal_to[parts].append(row)
        rows_of[tuple(map(_words, parts))].append(row)
    parsed = list(map(_Name, names))
    found = _without_strays(parsed, list(_keys_in(parsed, set(rows_of))))
    return [
        equal_to.get((name,), [])[:MOST_NAMED]
        or sorted(row for key in keys for row in rows_of[key][:MOST_NAMED])
        for name, keys in zip(names, found, strict=True)
    ]


def _keys_in(names: Sequence[_Name], keys: set[Key]) -> Iterator[dict[Key, int]]:
    """For each name, the keys that it holds, and where their first part ends."""
    widths = set(map(len, keys))
    parts = [
        {key[role] for key in keys if len(key) > role} for role in range(max(widths, default=0))
    ]
    lengths = [set(map(len, its)) - {0} for its in parts]
    for name in names:
        held = list(map(name.find, parts, lengths, range(len(parts))))
        possible = (key for width in widths for key in product(*held[:width]))
        yield {key: held[0][key[0]] for key in possible if key in keys}


def _without_strays(names: Sequence[_Name], found: list[dict[Key, int]]) -> list[dict[Key, int]]:
    """Drop a sole match of a bare number, if the name has another where more of the ids are found.

    So 6 is not taken from "A09_grid6" for lack of the id 9.
    """
    labelled = {
        (name.label(end), key[0])
        for name, keys in zip(names, found, strict=True)
        for key, end in keys.items()
        if _is_number(key[0])
    }
    n_ids_after = Counter(label for label, _ in labelled)

    def is_stray(name: _Name, key: Key, end: int) -> bool:
        rivals = (n_ids_after[name.label(place)] for place in name.numbers[0])
        return _is_number(key[0]) and max(rivals) > n_ids_after[name.label(end)]

    return [
        {} if len(keys) == 1 and is_stray(name, *next(iter(keys.items()))) else keys
        for name, keys in zip(names, found, strict=True)
    ]


def _is_number(words: Words) -> bool:
    return len(words) == 1 and words[0].isdigit()


def _words(text: str) -> Words:
    return tuple(map(_plain, _WORD.findall(text)))


def _plain(word: str) -> str:
    return word.lstrip("0").casefold() or "0"
