"""What is known of each network: its group, block, subject and covariates, as users give them."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.display import as_text, counted, unused_name
from fastbta.errors import InputError
from fastbta.inference.linear_model import Codes, Matrix
from fastbta.inference.subjects import Id, listed, match_ids
from fastbta.io.building.spelling import ERROR_PLACEHOLDERS, PLACEHOLDERS
from fastbta.io.messages import within
from fastbta.io.tables.cells import without_zero_decimals
from fastbta.notices import Notice, Severity

MOST_ROWS_PER_NETWORK = 100  # in the table from which the rows of a Series were picked
# Other placeholders, such as "None" and "-", can be real groups, and only draw a warning.
_MISSING = {*ERROR_PLACEHOLDERS, "", "NA", "nan", "NaN", "NaT"}
_MISSING_CODES = (-9999, -999, -99, 999, 9999)
_NUMBER = re.compile(r"[-+]?(([0-9]+[.,]?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf)", re.IGNORECASE)
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_CODED = re.compile(r"site|scanner|cent(re|er)|batch|cohort|study|race|ethnic", re.IGNORECASE)


class Variable(NamedTuple):
    """A value for each network, as text, and the ids that were given but have no network."""

    name: str
    networks: Sequence[str]
    texts: tuple[str, ...]
    unused: list[str]
    is_categorical: bool  # by its type, whatever its values look like

    def codes(self) -> Codes:
        """Number the values in their order as text."""
        return np.unique(np.array(self.texts, object), return_inverse=True)[1]

    def indicators(self) -> Matrix:
        """Make a column of 0 and 1 for each value, in the order of `codes`."""
        codes = self.codes()
        return np.eye(codes.max() + 1)[codes]

    def is_numeric(self) -> bool:
        """Tell whether it is meant as numbers: one "unknown" does not make ages categories."""
        distinct = set(self.texts)
        n_numbers = sum(bool(_NUMBER.fullmatch(text)) for text in distinct)
        return not self.is_categorical and 2 * n_numbers > len(distinct)

    def numbers(self) -> NDArray[np.float64]:
        """Read the values as numbers, with a decimal point or comma, or refuse."""
        commas = [text for text in self.texts if "," in text]
        is_decimal = not all(map(_THOUSANDS.fullmatch, commas)) and "." not in "".join(self.texts)
        values = np.array(
            [_number(it.replace(",", ".") if is_decimal else it) for it in self.texts]
        )
        places = np.flatnonzero(~np.isfinite(values)).tolist()
        if odd := [f"{self.networks[place]} ({self.texts[place]!r})" for place in places]:
            raise InputError(
                f"the value is missing or is no plain number for {listed(odd)}. Correct it, or "
                "leave those networks out. Categories need names that are not numbers."
            )
        return values

    def doubts_as_categories(self, kind: str) -> list[Notice]:
        """Warn of values that may stand for a missing one, or be another in a different case."""
        spellings = Counter(map(str.casefold, set(self.texts)))
        respelt = {text for text in self.texts if spellings[text.casefold()] > 1}
        marks = PLACEHOLDERS.intersection(self.texts)
        return [
            *self._about(
                f"missing {kind}", marks, f"may mark a missing value, but counts as a {kind}"
            ),
            *self._about(
                f"{kind} case", respelt, f"differ only in case, but count as different {kind}s"
            ),
        ]

    def doubts_as_numbers(self) -> list[Notice]:
        """Warn of numbers that may be codes: for a missing value, or for categories."""
        values = self.numbers()
        is_code = np.isin(values, _MISSING_CODES)
        is_code &= np.abs(values) > 2 * np.abs(values[~is_code]).max(initial=0)
        marks = {self.texts[place] for place in np.flatnonzero(is_code)}
        what = self.name or "the trend"
        doubt = f"may mark a missing value, but counts as a number in {what}"
        doubts = self._about("missing number", marks, doubt)
        if _CODED.search(self.name) and len(set(values)) > 2 and not (values % 1).any():
            text = f"{what} counts as a number; if it codes categories, give them names instead"
            doubts.append(Notice("coded categories", text, severity=Severity.GUESS))
        return doubts

    def _about(self, kind: str, odd: Set[str], doubt: str) -> list[Notice]:
        networks = [name for name, it in zip(self.networks, self.texts, strict=True) if it in odd]
        return about(kind, networks, f"{listed(sorted(map(repr, odd)))} {doubt}")


def about(kind: str, networks: Sequence[str], message: str) -> list[Notice]:
    """Make a warning that names these networks, if there are any."""
    return [Notice(kind, f"{message}: {listed(networks)}").about(networks)] if networks else []


def subjects_of(networks: Sequence[str], given: Any) -> Variable:
    """Find each network's subject. A table's index, or a list of another length, holds ids."""
    is_list = hasattr(given, "__len__") and _is_column(given) and not hasattr(given, "items")
    if is_list and (len(given) not in (0, len(networks)) or getattr(given, "is_unique", 0) is True):
        given = {it: it for it in given}
    return variable_of(networks, given, subjects=[""] * len(networks))


def variable_of(
    networks: Sequence[str], given: Any, subjects: Sequence[str] | None, name: str = ""
) -> Variable:
    """Take a list in the order of the networks, or match a mapping or a Series to them by id."""
    if not _is_column(given):
        raise InputError(
            "give a list with a value for each network, or a mapping or a pandas Series from "
            f"their names to the values, not a {type(given).__name__}"
        )
    unused: list[str] = []
    if hasattr(given, "items"):
        if not isinstance(given, Mapping):
            _refuse_row_numbers(networks, given.index)
        entries = list(given.items())
        ids = [tuple(map(str, key if isinstance(key, tuple) else [key])) for key, _ in entries]
        rows, unused = _rows_of(networks, ids, subjects)
        values = [entries[row][1] for row in rows]
    elif len(values := list(given)) != len(networks):
        raise InputError(
            f"there are {len(values):,} values for {counted(len(networks), 'network')}; give one "
            "for each in the order of .names, or a mapping from their names"
        )
    texts = tuple("" if value is None else as_text(str(value)).strip() for value in values)
    if lacking := [it for it, text in zip(networks, texts, strict=True) if text in _MISSING]:
        raise InputError(
            f"the value is missing for {listed(lacking)}. Fill it in, or leave those networks out."
        )
    name = name or str(getattr(given, "name", None) or "")
    is_categorical = str(getattr(given, "dtype", "")).lower().startswith("categor")
    texts = tuple(map(without_zero_decimals, texts))
    return Variable(as_text(name), networks, texts, unused, is_categorical)


def covariates_of(
    networks: Sequence[str], given: Any, subjects: Sequence[str] | None
) -> list[Variable]:
    """Take each column of a table, of a mapping from names to columns, or of an array."""
    variables: list[Variable] = []
    for heading, column in _columns(given):
        name = unused_name(heading, (variable.name for variable in variables))
        with within(name):
            variables.append(variable_of(networks, column, subjects, name))
    return variables


def _columns(table: Any) -> list[tuple[str, Any]]:
    if hasattr(table, "to_pydict"):  # Arrow
        table = table.to_pydict()
    if hasattr(table, "get_columns"):  # polars
        return [(column.name, column) for column in table.get_columns()]
    if hasattr(table, "columns") or (
        isinstance(table, Mapping) and all(map(_is_column, table.values()))
    ):
        return [(str(name), column) for name, column in table.items()]
    if isinstance(table, list | tuple | np.ndarray) and np.array(table, object).ndim == 2:
        if all(hasattr(column, "items") for column in table):
            return [named for column in table for named in _columns(column)]
        return [(f"column {at}", it) for at, it in enumerate(zip(*table, strict=True), start=1)]
    return [(str(getattr(table, "name", None) or "covariate"), table)]


def _is_column(given: Any) -> bool:
    is_flat = isinstance(given, Iterable) and getattr(given, "ndim", 1) == 1
    return is_flat and not isinstance(given, str | bytes | Set)


def _rows_of(
    networks: Sequence[str], ids: list[Id], subjects: Sequence[str] | None
) -> tuple[list[int], list[str]]:
    """Match the ids to the networks' names, or failing that to their subjects."""
    if subjects is None:
        return match_ids(networks, ids)
    try:
        return match_ids(networks, ids, may_repeat=True)
    except InputError:
        if not {(subject,) for subject in subjects} <= set(ids):
            raise
        return match_ids(subjects, ids, may_repeat=True)


def _refuse_row_numbers(networks: Sequence[str], index: Any) -> None:
    """Row numbers would match names such as "sub-01", and shift every subject by one."""
    is_numbered = index.name is None and index.dtype.kind in "iu"
    are_rows = is_numbered and index.max() < MOST_ROWS_PER_NETWORK * len(networks)
    if are_rows and not set(networks) <= set(map(str, index)):
        raise InputError(
            "a Series or a table is matched by its index, but this one has only row numbers. Index "
            "it by the subjects' ids, as in table.set_index('participant_id'), or pass lists in "
            "the order of .names, as .tolist() and .to_dict('list') make them"
        )


def _number(text: str) -> float:
    return float(text) if _NUMBER.fullmatch(text) and "," not in text else math.nan
