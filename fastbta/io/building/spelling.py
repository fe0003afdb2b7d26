"""Labels that are not what they seem: a node spelt in two ways, a rounded id, a placeholder.

The distinct labels are searched as one text, so that millions of ordinary ones cost little.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.io.building.links import Links
from fastbta.io.building.shared_cells import shared_cell_notices
from fastbta.io.messages import note
from fastbta.io.options import ReadOptions, listed, spelled
from fastbta.notices import Notice, Severity

_TO_KEEP = "if that is a real node, pass "
_MOST_TYPED_LABELS = 100_000  # more than this were not typed by hand, and are not proofread
_EXACT_IN_A_FLOAT = 2**53
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_FLOAT = re.compile(
    r"\n(-?[0-9](?:[0-9]{0,39}+\.0+|(?:[.,][0-9]{1,40})?[eE]\+?0*[0-9]{1,2}))(?=\n)"
)
# A spreadsheet keeps 15 digits of a number, and fills the rest with zeros.
_PADDED = re.compile(r"\n([0-9]{12}(?!000)[0-9]{3}00+)\n")
_UNPADDED = re.compile(r"\n[0-9]{15}(?=[0-9]{2})0*[1-9]")
_INVISIBLE = "\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"
_ODD_SPACES = "\t\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000"

ERROR_PLACEHOLDERS = {
    *("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"),
    *("N/A", "n/a", "<NA>", "\\N", "(blank)"),
}
_SIGN_PLACEHOLDERS = {"-", "--", "---", "–", "—", "?", "."}
_WORD_PLACEHOLDERS = {"NA", "NaN", "nan", "NULL", "null", "None", "none", "unknown", "Unknown"}
PLACEHOLDERS = ERROR_PLACEHOLDERS | _SIGN_PLACEHOLDERS | _WORD_PLACEHOLDERS


def clean_labels(
    links: Links,
    options: ReadOptions,
    *,
    declared: Collection[str] = (),
    lists_nodes: bool = False,
    proofreads: bool = False,
) -> None:
    """Merge spellings and drop placeholders, as every source of typed names needs.

    A source that `proofreads` also points out labels that may be slips, or lists of nodes.
    """
    if links.labels.dtype != object or are_short_numbers(links.labels):
        return
    _drop_blanks(links, lists_nodes)
    are_texts = set(map(type, links.labels)) <= {str, np.str_}
    if are_texts:
        merge_spellings(links)
    else:
        links.notices += _split_by_type(links.labels)
    drop_placeholders(links, options, declared=declared, lists_nodes=lists_nodes)
    if are_texts and proofreads:
        links.notices += _typo_notices(links.labels)
        links.notices += shared_cell_notices(links.labels.tolist()) if options.split is None else []


def are_short_numbers(labels: NDArray[Any]) -> bool:
    """Whether each is 1 to 16 digits, and so can only be what it seems."""
    if not (len(labels) and str(labels[0]).isdigit()):
        return False
    try:
        text = "\0".join(["", *labels.tolist(), ""]).encode(errors="replace")
    except TypeError:  # not all are text
        return False
    characters = np.frombuffer(text, dtype=np.uint8)
    lengths = np.diff(np.flatnonzero(characters - np.uint8(ord("0")) > 9)) - 1
    return len(lengths) == len(labels) and 0 < lengths.min() <= lengths.max() <= 16


def merge_spellings(links: Links) -> None:
    """Make one node of 7 and 7.0, and of names that differ only in what cannot be seen."""
    labels = links.labels.tolist()
    text = "\n".join(["", *labels, ""])
    wholes = _whole_floats(text)
    bare = {label for label in wholes if "e" in label.lower() and "+" not in label}
    if bare and not all(
        it in wholes or it in PLACEHOLDERS or _INTEGER.fullmatch(it) for it in labels
    ):
        wholes = {it: whole for it, whole in wholes.items() if it not in bare}  # 3e3 is a code here
    if rounded := next(filter(_is_rounded, wholes), None) or _padded_id(text):
        links.notices.append(rounding_notice(rounded))
    plain = _plain_names(labels, text)
    if wholes and _are_saved_as_floats(links, wholes):
        plain |= wholes
        example = next(iter(wholes))
        said = f"read node numbers like {example} as {wholes[example]}"
        links.notices.append(note("ids as floats", said))
    if names := [label for label in plain if label not in wholes]:
        said = (
            f"read {counted(len(names), 'label')} with odd spaces or invisible characters, such as "
            f"{names[0]!r}, as the same name without them"
        )
        links.notices.append(note("odd spaces", said))
    if plain:
        links.rename([plain.get(label, label) for label in labels])


def rounding_notice(example: object) -> Notice:
    return Notice(
        "rounded ids",
        f"ids such as {example} look rounded, by a spreadsheet or as floats, so different nodes "
        "may have been merged and one node split. Export the ids again as text",
    )


def _whole_floats(text: str) -> dict[str, str]:
    """Each whole number that is spelt as a float, with its digits."""
    values = ((label, _value(label)) for label in _FLOAT.findall(text))
    return {label: str(whole) for label, value in values if (whole := int(value)) == value}


def _value(label: str) -> Decimal:
    return Decimal(label.replace(",", "."))


def _is_rounded(label: str) -> bool:
    """R writes 1e+05 for exactly that, but 1.23457e+06 and 1.2E+17 have lost their last digits."""
    value = _value(label)
    n_written, n_digits = len(value.as_tuple().digits), value.adjusted() + 1
    # Without a plus sign, it is the shortest spelling of a float, as Julia and Java write it.
    is_cut = "+" in label and n_written < n_digits and (n_written > 4 or n_digits > 11)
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
        said = (
            f"{word!r} was read as a node, with {counted(int(n_links), 'link')}; if it is a "
            "placeholder for a missing one, remove its rows, and if not, pass "
        )
        severity = Severity.GUESS if n_links > 1 else Severity.NOTE
        links.notices.append(
            Notice("possible placeholder", said, {"keep_placeholders": True}, severity=severity)
        )
    if sure:
        n_dropped = _drop_nodes(links, [found[label] for label in sure], lists_nodes)
        if not (len(links.sources) or lists_nodes):
            raise InputError(
                "every row has a placeholder for a missing node, so no link is left; "
                + _TO_KEEP
                + spelled(keep_placeholders=True)
            )
        said = (
            f"left out {counted(n_dropped, 'link')} with a placeholder for a missing node "
            f"({listed(sure)}); {_TO_KEEP}"
        )
        links.notices.append(Notice("placeholders", said, {"keep_placeholders": True}))


def _drop_blanks(links: Links, lists_nodes: bool) -> None:
    labels = links.labels.tolist()
    if "" not in labels:
        return
    n_dropped = _drop_nodes(links, [labels.index("")], lists_nodes)
    if not (len(links.sources) or lists_nodes):
        raise InputError(
            "every row has a blank end, so no link is left. If other columns hold the ends, name "
            "them with source= (--source) and target= (--target)."
        )
    said = f"left out {counted(n_dropped, 'row')} with a blank or missing end"
    links.notices.append(Notice("blank ends", said))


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
    stays = np.ones(len(links.labels), dtype=bool)
    stays[nodes] = False
    links.drop(is_dropped, stays if lists_nodes else None)
    return int(np.count_nonzero(is_dropped))


def _split_by_type(labels: NDArray[Any]) -> list[Notice]:
    """One stray word makes pandas read a whole column of numbers as text."""
    texts = {label for label in labels if isinstance(label, str)}
    twin = next((it for it in labels if not isinstance(it, str) and str(it) in texts), None)
    said = (
        f"{twin} and {str(twin)!r} were read as two nodes; if they are one, give both columns "
        "the same type"
    )
    return [] if twin is None else [Notice("ids of two types", said)]


def _typo_notices(labels: NDArray[Any]) -> Iterator[Notice]:
    """A few words among node numbers, and names that differ by a slip of the finger."""
    if len(labels) > _MOST_TYPED_LABELS:
        return
    words = [label for label in labels if not (label.isdigit() and label.isascii())]
    if 0 < len(words) <= min(3, len(labels) // 5):
        said = f"the labels are whole numbers but for {listed(words)}, read as nodes too"
        yield note("possible slip", said)
    text = "\0".join([*words, ""])  # as one text, they are quickly shown to be all unlike
    plain = re.sub(r"\.\.*\0", "\0", unicodedata.normalize("NFKC", text).casefold())
    if plain == text or len(set(plain.split("\0"))) == text.count("\0") + 1:
        return
    spellings: dict[str, str] = {}
    for word in words:
        other = spellings.setdefault(
            unicodedata.normalize("NFKC", word).casefold().rstrip("."), word
        )
        if other != word:
            said = f"labels that look alike, such as {other!r} and {word!r}, are different nodes"
            yield note("possible slip", said)
            return
