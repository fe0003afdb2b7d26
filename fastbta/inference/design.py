"""Which network is in which group and block, checked before anything is computed."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.comparison.remarks import Remark, as_text
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.inference.subjects import listed, match_ids
from fastbta.io.building.spelling import ERROR_PLACEHOLDERS, PLACEHOLDERS
from fastbta.io.messages import within
from fastbta.io.tables.cells import without_zero_decimals

LEVEL = 0.05
MOST_ROWS_PER_NETWORK = 100  # in the table from which the rows of a Series were picked
# Other placeholders, such as "None" and "-", can be real groups, and only draw a warning.
_MISSING = {*ERROR_PLACEHOLDERS, "NA", "nan", "NaN", "NaT"}


class Design(NamedTuple):
    """The group of each network, its block if there are any, and what weakens a test of them."""

    groups: tuple[str, ...]
    blocks: tuple[str, ...] | None
    warnings: tuple[Remark, ...]

    def group_codes(self) -> NDArray[np.intp]:
        """Groups are numbered in the order of their names."""
        return _codes(self.groups)

    def block_codes(self) -> NDArray[np.intp]:
        return _codes(self.blocks or [""] * len(self.groups))


def design_of(names: Sequence[str], groups: Any, blocks: Any = None) -> Design:
    """`groups` and `blocks` each list the networks in order, or map ids to their values."""
    with within("groups"):
        group_of, unused = _by_network(names, groups)
    with within("blocks"):
        block_of = None if blocks is None else _by_network(names, blocks)[0]
    design = Design(group_of, block_of, ())
    members = Counter(group_of)
    if len(members) < 2:
        raise InputError(f"all networks are in the group {group_of[0]!r}; a test needs two or more")
    if len(members) == len(names):
        raise InputError("every network is in a group of its own; give groups that several share")
    groups_in = defaultdict(set)
    for group, block in zip(group_of, block_of or (), strict=False):
        groups_in[block].add(group)
    if block_of and all(len(found) == 1 for found in groups_in.values()):
        raise InputError(
            "groups are exchanged only within blocks, but no block holds two different groups. "
            "Leave the blocks out, and keep one network for each subject."
        )

    warnings = without_networks(unused)
    warnings += _doubtful("group", names, group_of) + _doubtful("block", names, block_of or ())
    alone = [name for name, group in zip(names, group_of, strict=True) if members[group] == 1]
    warnings += _about(alone, "a group holds only one network, so check its spelling")
    pairs = zip(names, block_of or (), strict=False)
    unpaired = [name for name, block in pairs if len(groups_in[block]) == 1]
    warnings += _about(unpaired, "a block with only one group says nothing about the groups")
    if (smallest := _smallest_p_value(design)) > LEVEL:
        warnings.append(
            Remark(
                f"with so few networks the p-value cannot fall below about {smallest:.2g}, "
                "however much the groups differ"
            )
        )
    return design._replace(warnings=tuple(warnings))


def without_networks(ids: Sequence[str]) -> list[Remark]:
    """Names every one of them, because no other part of the result does."""
    message = f"the test lacks {counted(len(ids), 'subject')} without a network: {', '.join(ids)}"
    return [Remark(message)] if ids else []


def _doubtful(kind: str, names: Sequence[str], values: Sequence[str]) -> list[Remark]:
    """About values that may stand for a missing one, or be another one in a different case."""
    spellings = Counter(map(str.casefold, set(values)))
    doubts = {
        f"may mark a missing value, but counts as a {kind}": PLACEHOLDERS.intersection(values),
        f"differ only in case, but count as different {kind}s": {
            value for value in values if spellings[value.casefold()] > 1
        },
    }
    return [
        remark
        for doubt, odd in doubts.items()
        for remark in _about(
            [name for name, value in zip(names, values, strict=False) if value in odd],
            f"{listed(sorted(map(repr, odd)))} {doubt}",
        )
    ]


def _about(networks: Sequence[str], message: str) -> list[Remark]:
    remark = Remark(f"{message}: {listed(networks)}")
    remark.networks = tuple(networks)
    return [remark] if networks else []


def _by_network(names: Sequence[str], given: Any) -> tuple[tuple[str, ...], list[str]]:
    """Each network's value as text, and the ids that no network has."""
    unused: list[str] = []
    is_one_column = isinstance(given, Iterable) and getattr(given, "ndim", 1) == 1
    if not is_one_column or isinstance(given, str | bytes | Set):
        raise InputError(
            "give a list with a value for each network, or a mapping or a pandas Series from "
            f"their names to the values, not a {type(given).__name__}"
        )
    if isinstance(given, Mapping) or hasattr(given, "items"):
        if not isinstance(given, Mapping):
            _refuse_row_numbers(names, given.index)
        entries = list(given.items())
        ids = [tuple(map(str, key if isinstance(key, tuple) else [key])) for key, _ in entries]
        rows, unused = match_ids(names, ids)
        values = [entries[row][1] for row in rows]
    elif len(values := list(given)) != len(names):
        raise InputError(
            f"there are {len(values):,} values for {counted(len(names), 'network')}; give one for "
            "each in the order of .names, or a mapping from their names"
        )
    texts = tuple("" if value is None else as_text(str(value)).strip() for value in values)
    if lacking := [name for name, text in zip(names, texts, strict=True) if text in _MISSING]:
        raise InputError(
            f"the value is missing for {listed(lacking)}. Fill it in, or leave those networks out."
        )
    return tuple(map(without_zero_decimals, texts)), unused


def _refuse_row_numbers(names: Sequence[str], index: Any) -> None:
    """Row numbers would match names such as "sub-01", and shift every subject by one."""
    is_numbered = index.name is None and index.dtype.kind in "iu"
    are_rows = is_numbered and index.max() < MOST_ROWS_PER_NETWORK * len(names)
    if are_rows and not set(names) <= set(map(str, index)):
        raise InputError(
            "a Series is matched by its index, but this one has only row numbers. Index it by the "
            "subjects' ids, as in table.set_index('participant_id')['group'], or pass a list in "
            "the order of .names"
        )


def _codes(values: Sequence[str]) -> NDArray[np.intp]:
    return np.unique(np.array(values, object), return_inverse=True)[1]


def _smallest_p_value(design: Design) -> float:
    """The share of all arrangements that only rename the groups, and so tie with the real one."""
    blocks = design.block_codes().tolist()
    cells = Counter(zip(design.groups, blocks, strict=True))
    spread_of = defaultdict(set)
    for (group, block), count in cells.items():
        spread_of[group].add((block, count))
    alike = Counter(map(frozenset, spread_of.values()))

    def log_factorials(counts: Counter[Any]) -> float:
        return sum(math.lgamma(count + 1) for count in counts.values())

    exponent = log_factorials(alike) + log_factorials(cells) - log_factorials(Counter(blocks))
    return round(math.exp(exponent), 12)
