"""The options of reading, checked once and handed to every reader."""

import codecs
import os
from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass, fields
from typing import Any, Self

from fastbta import checks
from fastbta.errors import InputError

Column = str | int


@dataclass(frozen=True, kw_only=True, eq=False)
class ReadOptions:
    """See `read_graph` for their meaning."""

    directed: bool | None = None
    format: str | None = None
    source: Column | None = None
    target: Column | None = None
    weight: Column | None = None
    threshold: float | None = None
    density: float | None = None
    variable: str | None = None
    coordinates: Any = None
    header: bool | None = None
    encoding: str | None = None
    labels: Any = None

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """From the `locals()` of a public function, whose signature spells the options out."""
        names = arguments.keys() & {field.name for field in fields(cls)}
        return cls(**{name: arguments[name] for name in names})

    def __post_init__(self) -> None:
        for name in ("directed", "header"):
            if getattr(self, name) is not None:
                checks.flag(name, getattr(self, name))
        if self.threshold is not None:
            checks.finite_number("threshold", self.threshold)
        if self.density is not None:
            checks.positive_number("density", checks.share("density", self.density))
        if self.threshold is not None and self.density is not None:
            raise InputError("pass either threshold (--threshold) or density (--density), not both")
        if not isinstance(self.labels, Collection | os.PathLike | None) or isinstance(
            self.labels, Set | Mapping
        ):
            raise InputError(
                f"labels must be a file or a sequence, not a {type(self.labels).__name__}"
            )
        if self.weight is True:
            raise InputError("weight must name a column or an attribute, or be False")
        if self.encoding is not None and not is_encoding(self.encoding):
            raise InputError(
                f"encoding must be the name of one, such as 'cp1251', not {self.encoding!r}"
            )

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


def is_encoding(name: Any) -> bool:
    try:
        "a".encode(codecs.lookup(name).name)
    except (LookupError, TypeError, ValueError):
        return False
    return True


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
