"""The user's labels as they are shown: on one line, short where need be, and still distinct."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable
from itertools import groupby, pairwise

LONGEST_LABEL = 48

_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling in several scripts
_WORD = re.compile(r"[^\W_]{1,12}[\W_]{0,2}|.")

Words = tuple[str, ...]


def printable(label: object) -> str:
    r"""Spell out control characters, so that a label stays on one line and no terminal obeys it.

    >>> print(printable("red\x1b[31m\n"))
    red\x1b[31m\n
    """
    text = str(label)
    return text if text.isprintable() else "".join(map(_visible, text))


def _visible(character: str) -> str:
    is_control = unicodedata.category(character) in ("Cc", "Cf", "Cs", "Cn", "Zl", "Zp")
    return ascii(character)[1:-1] if is_control and character not in _JOINERS else character


def clipped(label: object, longest: int = LONGEST_LABEL) -> str:
    """Leave out the middle of a long label that stands alone.

    >>> clipped("subject_0001_session_2", 12)
    'subjec…ion_2'
    """
    text = printable(label)
    if len(text) <= longest:
        return text
    return f"{text[: longest // 2]}…{text[-((longest - 1) // 2) :]}"


def shortened(labels: Iterable[object], longest: int = LONGEST_LABEL, gap: str = "…") -> list[str]:
    """Shorten labels that stand together, by leaving out what they share.

    Different labels stay different, even if that takes more than `longest` characters.

    >>> shortened([f"connectome_sub-{n}_ses-baseline_aal" for n in ("01", "02")], 24)
    ['connectome_sub-01_ses-…', 'connectome_sub-02_ses-…']
    """
    texts = list(map(printable, labels))
    if max(map(len, texts), default=0) <= longest:
        return texts
    words = {text: tuple(_WORD.findall(text)) for text in texts}
    forks = {_shared_start(*pair) for pair in pairwise(sorted(words.values()))}
    depths = set(map(len, forks))

    def short_form(own: Words) -> str:
        telling = {min(depth, len(own) - 1) for depth in depths if own[:depth] in forks}
        return _around(own, telling or {0}, longest, gap)

    short = {text: short_form(own) if len(text) > longest else text for text, own in words.items()}
    uses = Counter(short.values())
    return [short[text] if uses[short[text]] == 1 else text for text in texts]


def _shared_start(one: Words, other: Words) -> Words:
    differences = (at for at, (it, its) in enumerate(zip(one, other, strict=False)) if it != its)
    return one[: next(differences, len(one))]


def _around(words: Words, telling: Collection[int], longest: int, gap: str) -> str:
    """Keep the words at which a label parts from the others, and as many beside them as fit."""
    kept = set(telling)
    text = _with_gaps(words, kept, gap)
    for place in sorted(range(len(words)), key=lambda at: min(abs(at - it) for it in telling)):
        if place not in kept and (place - 1 in kept or place + 1 in kept):
            longer = _with_gaps(words, kept | {place}, gap)
            if len(longer) <= max(longest, len(text)):
                kept, text = kept | {place}, longer
    return text


def _with_gaps(words: Words, kept: Collection[int], gap: str) -> str:
    runs = groupby(range(len(words)), kept.__contains__)
    return "".join("".join(words[at] for at in run) if is_kept else gap for is_kept, run in runs)


# Letters whose stroke or dot Unicode does not take for an accent. `search.js` folds alike.
PLAIN_LETTERS = {"ø": "o", "ł": "l", "đ": "d", "ħ": "h", "æ": "ae", "œ": "oe"}
_TO_PLAIN = str.maketrans(PLAIN_LETTERS)


def folded(label: object) -> str:
    """Drop the case and accents of a label, which a search ignores.

    >>> folded(" Łódź, Straße"), folded("TROMSØ")
    ('lodz, strasse', 'tromso')
    """
    text = str(label).strip()
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFKD", text)
    bare = "".join(it for it in parts if unicodedata.category(it) != "Mn")
    return bare.upper().casefold().translate(_TO_PLAIN)
