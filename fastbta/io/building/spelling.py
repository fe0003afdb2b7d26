"""Labels that are not what they seem: a node spelt in two ways, a rounded id, a placeholder.

The distinct labels are searched as one text, so that millions of ordinary ones cost little.
"""

import re
from collections import Counter
from collections.abc import Collection
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.io.building.links import Links, label_array
from fastbta.io.messages import warned
from fastbta.io.options import ReadOptions, listed, spelled

_TO_KEEP = f"if that is a real node, pass {spelled(keep_placeholders=True)}"
_EXACT_IN_A_FLOAT = 2**53
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_FLOAT = re.compile(r"\n(-?(?:[0-9]{1,40}+\.0+|[0-9](?:\.[0-9]{1,40})?[eE]\+0*[0-9]{1,2}))(?=\n)")
# A spreadsheet keeps 15 digits of a number, and fills the rest with zeros.
_PADDED = re.compile(r"\n([0-9]{12}(?!000)[0-9]{3}00+)\n")
_UNPADDED = re.compile(r"\n[0-9]{15}(?=[0-9]{2})0*[1-9]")
_INVISIBLE = "\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"
_ODD_SPACES = "\t\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000"

ERROR_PLACEHOLDERS = {
    *("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"),
    *("", "N/A", "n/a", "<NA>", "\\N", "(blank)"),
}
_SIGN_PLACEHOLDERS = {"-", "--", "---", "–", "—", "?", "."}
_WORD_PLACEHOLDERS = {"NA", "NaN", "nan", "NULL", "null", "None", "none", "unknown", "Unknown"}
PLACEHOLDERS = ERROR_PLACEHOLDERS | _SIGN_PLACEHOLDERS | _WORD_PLACEHOLDERS


def clean_labels(
    links: Links, options: ReadOptions, *, declared: Collection[str] = (), lists_nodes: bool = False
) -> None:
    """Merge spellings and drop placeholders, as every source of typed names needs."""
    if are_short_numbers(links.labels):
        return
    merge_spellings(links)
    drop_placeholders(links, options, declared=declared, lists_nodes=lists_nodes)


def are_short_numbers(labels: NDArray[Any]) -> bool:
    """Whether each is 1 to 16 digits, and so can only be what it seems."""
    if not (len(labels) and labels[0].isdigit()):
        return False
    text = "\0".join(["", *labels.tolist(), ""]).encode(errors="replace")
    characters = np.frombuffer(text, dtype=np.uint8)
    lengths = np.diff(np.flatnonzero(characters - np.uint8(ord("0")) > 9)) - 1
    return len(lengths) == len(labels) and 0 < lengths.min() <= lengths.max() <= 16


def merge_spellings(links: Links) -> None:
    """Make one node of 7 and 7.0, and of names that differ only in what cannot be seen."""
    labels = links.labels.tolist()
    text = "\n".join(["", *labels, ""])
    wholes = _whole_floats(text)
    if rounded := next(filter(_is_rounded, wholes), None) or _padded_id(text):
        links.notices.append(rounding_notice(rounded))
    plain = _plain_names(labels, text)
    if wholes and _are_saved_as_floats(links, wholes):
        plain |= wholes
        example = next(iter(wholes))
        links.notices.append(f"read node numbers like {example} as {wholes[example]}")
    if names := [label for label in plain if label not in wholes]:
        links.notices.append(
            f"read {counted(len(names), 'label')} with odd spaces or invisible characters, such as "
            f"{names[0]!r}, as the same name without them"
        )
    if plain:
        position: dict[str, int] = {}
        merged = [position.setdefault(plain.get(label, label), len(position)) for label in labels]
        _renumber(links, np.array(merged, dtype=np.int32))
        links.labels = label_array(position)


def rounding_notice(example: object) -> str:
    return warned(
        f"ids such as {example} look rounded, by a spreadsheet or as floats, so different nodes "
        "may have been merged and one node split. Export the ids again as text"
    )


def _whole_floats(text: str) -> dict[str, str]:
    """Each whole number that is spelt as a float, with its digits."""
    if "+" not in text and not re.search(r"\.0+\n", text):  # far quicker than a look at each label
        return {}
    values = ((label, Decimal(label)) for label in _FLOAT.findall(text))
    return {label: str(whole) for label, value in values if (whole := int(value)) == value}


def _is_rounded(label: str) -> bool:
    """R writes 1e+05 for exactly that, but 1.23457e+06 and 1.2E+17 have lost their last digits."""
    if "+" not in label:
        return abs(float(label)) >= _EXACT_IN_A_FLOAT
    value = Decimal(label)
    n_written, n_digits = len(value.as_tuple().digits), value.adjusted() + 1
    is_cut = n_written < n_digits and (n_written > 4 or n_digits > 11)
    return is_cut or abs(value) >= _EXACT_IN_A_FLOAT


def _padded_id(text: str) -> str | None:
    """One of the ids of 17 digits or more, if all of them end in zeros from the 16th on."""
    found = re.search(r"00\n(?<=[0-9]{17}\n)", text) and _PADDED.search(text)
    return found[1] if found and not _UNPADDED.search(text) else None


def _are_saved_as_floats(links: Links, wholes: dict[str, str]) -> bool:
    """Whether a column is all like 7.0, or is all whole numbers and splits a node by one."""
    for side in links.sources, links.targets:
        labels = links.labels[np.flatnonzero(np.bincount(side))]
        others = [label for label in labels if label not in wholes and label not in PLACEHOLDERS]
        if any(label in wholes for label in labels) and all(map(_INTEGER.fullmatch, others)):
            spellings = (wholes.get(label, label) for label in links.labels)
            if not others or len(set(spellings)) < len(links.labels):
                return True
    return False


def _plain_names(labels: list[str], text: str) -> dict[str, str]:
    """The plain spelling of each label that would look just like another."""
    present = [odd for odd in (*_INVISIBLE, *_ODD_SPACES, "  ") if odd in text]
    if not present:
        return {}
    visible = dict.fromkeys(map(ord, _INVISIBLE))
    odd = filter(re.compile("|".join(present)).search, labels)
    plain = {label: " ".join(label.translate(visible).split()) for label in odd}
    counts = Counter(plain.get(label, label) for label in labels)
    return {label: name for label, name in plain.items() if counts[name] > 1}


def drop_placeholders(
    links: Links, options: ReadOptions, *, declared: Collection[str] = (), lists_nodes: bool = False
) -> None:
    """Leave out the links to a placeholder for a missing node, which would become a hub.

    `declared` are those that the source itself shows to be placeholders. A source that
    `lists_nodes` keeps a node whose only neighbour is a placeholder, as in `ann: -`.
    """
    if options.keep_placeholders:
        return
    labels = links.labels.tolist()
    found = {label: labels.index(label) for label in sorted(PLACEHOLDERS.intersection(labels))}
    if not found:
        return
    names = [label for label in labels if label not in found]
    suspects = [label for label in found if not _is_like_the_names(label, found, names)]
    are_numbered = len(names) > 2 and all(_INTEGER.fullmatch(str(name)) for name in names)
    sure = [
        label
        for label in suspects
        if are_numbered or label in declared or label not in _WORD_PLACEHOLDERS
    ]
    for word in (label for label in suspects if label not in sure):
        n_links = np.count_nonzero((links.sources == found[word]) | (links.targets == found[word]))
        notice = (
            f"{word!r} was read as a node, with {counted(int(n_links), 'link')}; if it is a "
            "placeholder for a missing one, remove its rows"
        )
        links.notices.append(warned(notice) if n_links > 1 else notice)
    if sure:
        n_dropped = _drop_nodes(links, [found[label] for label in sure], lists_nodes)
        notice = (
            f"left out {counted(n_dropped, 'link')} with a placeholder for a missing node "
            f"({listed(sure)}); {_TO_KEEP}"
        )
        links.notices.append(warned(notice))


def _is_like_the_names(label: str, found: Collection[str], names: list[Any]) -> bool:
    """Namibia is NA among other countries' codes, and "-" is a token among other tokens."""
    texts = (name for name in names if isinstance(name, str))
    if label in _SIGN_PLACEHOLDERS:
        are_characters = all(len(str(name)) == 1 for name in names) and len(names) > 25
        return are_characters or any(not any(map(str.isalnum, text)) for text in texts)
    if label == "NA" and names and all(re.fullmatch("[A-Z]{2}", str(name)) for name in names):
        return True
    return label in _WORD_PLACEHOLDERS and len(_WORD_PLACEHOLDERS.intersection(found)) > 2


def _drop_nodes(links: Links, nodes: list[int], lists_nodes: bool) -> int:
    """Remove these nodes and their links, and return how many links went."""
    is_dropped = np.isin(links.sources, nodes) | np.isin(links.targets, nodes)
    if is_dropped.all() and not lists_nodes:
        raise InputError(
            "every row has a placeholder for a missing node, so no link is left; " + _TO_KEEP
        )
    stays = np.ones(len(links.labels), dtype=bool)
    stays[links.sources[is_dropped]] = stays[links.targets[is_dropped]] = lists_nodes
    stays[nodes] = False
    links.keep(~is_dropped)
    stays[links.sources] = stays[links.targets] = True
    _renumber(links, np.cumsum(stays, dtype=np.int32) - 1)
    links.labels = links.labels[stays]
    return int(np.count_nonzero(is_dropped))


def _renumber(links: Links, positions: NDArray[np.int32]) -> None:
    links.sources, links.targets = positions[links.sources], positions[links.targets]
