"""The notices of many networks, gathered into one for each kind."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress

from fastbta.display import as_text, counted
from fastbta.notices import Notice, Severity

MOST_NAMED = 3
MOST_SHOWN = 8


def gathered(
    names: Sequence[str], said: Sequence[Iterable[str]], titles: Mapping[str, str] | None = None
) -> list[Notice]:
    """Merge what is `said` of each network. A kind is worded as for the first that has it.

    >>> one, other = (Notice("loops", f"dropped {count}") for count in (1, 20))
    >>> gathered("abc", [[one], [], [other]])
    ['a: dropped 1 (likewise c)']
    """
    kinds: dict[str, tuple[Notice, list[str]]] = {}
    for name, texts in compress(zip(names, said, strict=True), said):
        for kind, notice in {it.kind: it for it in map(as_notice, texts)}.items():
            kinds.setdefault(kind, (notice, []))[1].append(as_text(name))
    return [said_of(networks, notice, titles) for notice, networks in kinds.values()]


def said_of(
    names: Sequence[str], notice: Notice, titles: Mapping[str, str] | None = None
) -> Notice:
    """Word a notice about these networks, which are called by their `titles` if they have any."""
    first, *others = ((titles or {}).get(name, name) for name in names[:MOST_NAMED])
    unnamed = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    likewise = f" (likewise {', '.join(others)}{unnamed})" if others else ""
    parts = (as_text(part) if isinstance(part, str) else part for part in notice.parts)
    return Notice(notice.kind, *parts, likewise, severity=notice.severity).at(first).about(names)


def as_notice(text: str) -> Notice:
    """Files that an earlier release saved hold their notices as plain text."""
    return text if isinstance(text, Notice) else Notice(text, text, severity=Severity.NOTE)


def abridged(notices: Sequence[Notice], noun: str, most: int = MOST_SHOWN) -> list[Notice]:
    """As many as a reader will take in, and the number of the others."""
    rest = len(notices) - most
    return [*notices[:most], *[Notice("more", f"and {counted(rest, f'more {noun}')}")] * (rest > 0)]
