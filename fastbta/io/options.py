"""The options of reading, checked once and handed to every reader.

Each is one field of `ReadOptions`. The keywords of `read_graph`, `read_graphs`, `read_windows` and
`as_graph`, their documentation, the command's flags and the key of a checkpoint follow from it.
"""

import codecs
import os
from collections.abc import Collection, Mapping, Sequence, Set
from dataclasses import dataclass, fields
from typing import Any

from fastbta import checks
from fastbta.errors import InputError
from fastbta.notices import as_flags, as_keywords
from fastbta.options import OptionGroup, option

Column = str | int

TRIANGLES = ("lower", "upper", "lower+diagonal", "upper+diagonal")


def is_encoding(name: Any) -> bool:
    try:
        "a".encode(codecs.lookup(name).name)
    except (LookupError, TypeError, ValueError):
        return False
    return True


def _encoding(name: str, value: Any) -> Any:
    if not is_encoding(value):
        raise InputError(f"{name} must be the name of one, such as 'cp1251', not {value!r}")
    return value


def _weight(name: str, value: Any) -> Any:
    if value is True:
        raise InputError(f"{name} must name a column or an attribute, or be False")
    return value


def _mark(name: str, value: Any) -> str:
    if not (isinstance(value, str) and value):
        raise InputError(f"{name} must be the text between two nodes, such as ';', not {value!r}")
    return value


def _density(name: str, value: Any) -> float:
    return checks.positive_number(name, checks.share(name, value))


def _labels(name: str, value: Any) -> Any:
    if not isinstance(value, Collection | os.PathLike) or isinstance(value, Set | Mapping):
        raise InputError(f"{name} must be a file or a sequence, not a {type(value).__name__}")
    return value


@dataclass(frozen=True, kw_only=True, eq=False)
class ReadOptions(OptionGroup):
    """How a file or an object becomes a Graph."""

    heading = "Reading"

    directed: bool | None = option(
        None,
        "Whether links have a direction. Default: as the file declares.",
        details="An edge list that declares nothing is undirected.",
        check=checks.flag,
        flag="--directed/--undirected",
    )
    format: str | None = option(
        None,
        "The file's format, such as edgelist, matrix or pajek. Default: recognise it.",
        metavar="NAME",
    )
    source: Column | None = option(
        None, "The column where links start, by name or by number from 1.", metavar="COLUMN"
    )
    target: Column | None = option(None, "The column where links end.", metavar="COLUMN")
    weight: Column | None = option(
        None,
        "The weights' column or attribute, or none.",
        details='Both False and "none" ignore the weights.',
        check=_weight,
        metavar="COLUMN",
    )
    threshold: float | None = option(
        None,
        "Drop the links that are weaker than this.",
        check=checks.finite_number,
        metavar="WEIGHT",
    )
    density: float | None = option(
        None,
        "Keep the strongest links: this share of all node pairs.",
        check=_density,
        metavar="SHARE",
    )
    variable: str | None = option(
        None,
        "Which matrix, sheet, network or archive member, if there are several.",
        metavar="NAME",
    )
    coordinates: Any = option(
        None,
        "A table with the position of each node.",
        details="It is a file of ``[label] x y [z]`` rows, or an array with a row for each node.",
        metavar="FILE",
    )
    header: bool | None = option(
        None,
        "Whether a table's first row names its columns.",
        details="By default the content tells.",
        check=checks.flag,
        flag="--header/--no-header",
    )
    encoding: str | None = option(
        None, "The code page of a text file, such as cp1251.", check=_encoding, metavar="NAME"
    )
    labels: str | os.PathLike[str] | Sequence[Any] | None = option(
        None,
        "The names of a matrix's rows, one on each line.",
        details="It is a file, or a sequence of the names.",
        check=_labels,
        metavar="FILE",
    )
    keep_placeholders: bool = option(
        False,
        "Read labels such as -, ? and N/A as nodes.",
        details="By default they stand for a missing node, and their links are left out.",
        check=checks.flag,
    )
    split: str | None = option(
        None,
        "The mark between several nodes in one cell, or none.",
        details="With a mark such as ';', a row links each of its sources to each of its targets.",
        check=_mark,
        metavar="MARK",
    )
    strict: bool = option(
        False,
        "Refuse a file that can only be read by guessing.",
        details="By default a guess is a warning.",
        check=checks.flag,
    )
    triangle: str | None = option(
        None,
        "Which half of a matrix a flat row lists: lower or upper, and any +diagonal.",
        check=lambda name, value: checks.one_of(name, value, TRIANGLES),
        metavar="HALF",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.threshold is not None and self.density is not None:
            raise InputError("pass either threshold (--threshold) or density (--density), not both")

    @property
    def cuts(self) -> bool:
        """Whether only the strongest links are wanted."""
        return self.threshold is not None or self.density is not None

    @property
    def ignores_weights(self) -> bool:
        """The command line has no False, and says "none"."""
        return self.weight is False or self.weight == "none"

    @property
    def weight_name(self) -> Column | None:
        return None if self.ignores_weights else self.weight


_DEFINITIONS = {each.name: each.metadata["option"] for each in fields(ReadOptions)}
FILE_OPTIONS = tuple(name for name, it in _DEFINITIONS.items() if it.metavar == "FILE")


def spelled(**options: Any) -> str:
    """Options as advice for Python and for the command line: "header=False (--no-header)"."""
    return f"{as_keywords(options)} ({as_flags(options)})"


def choose(names: Collection[str], variable: str | None, kind: str) -> str:
    """The one of a file's parts (variables, sheets, members) that is meant."""
    if not names:
        raise InputError(f"it holds no {kind}")
    if variable is None and len(names) == 1:
        return next(iter(names))
    if isinstance(variable, str) and variable in names:
        return variable
    if variable is not None:
        raise InputError(f"it holds no {kind} called {variable!r}, but {listed(names)}")
    raise InputError(
        f"it holds more than one {kind}: {listed(names)}. Name one with variable= (--variable), "
        "or read them all with read_graphs (fastbta compare)."
    )


def listed(names: Collection[str], most: int = 12) -> str:
    """Names for a message."""
    shown = ", ".join(repr(name[:40]) for name in list(names)[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
