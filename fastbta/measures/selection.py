"""What to measure and how: the options of step 1, and all that may be passed as `measures=`."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastbta import checks
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.measures.built_in import MEASURES
from fastbta.options import OptionGroup, option

BUILT_IN_MEASURES = tuple(MEASURES)
DEFAULT_MEASURES = tuple(name for name, measure in MEASURES.items() if measure.compute is None)
RESULT_COLUMNS = ("node", "probability", "singular", "group", "why")
CC2_SPAWN_KEY = int.from_bytes(b"cc2")  # far beyond the children that a caller might spawn

Column = Callable[[Graph], ArrayLike] | ArrayLike
Measure = str | Callable[[Graph], ArrayLike] | Mapping[str, Column]
Measures = Measure | Iterable[Measure]


def seed_option() -> Any:
    """The one seed, which every group of options that draws at random holds."""
    text = "Seed of everything that is drawn at random."
    return option(0, text, check=checks.whole_number, metavar="N")


@dataclass(frozen=True, kw_only=True)
class MeasureOptions(OptionGroup):
    """The options that change the values of the built-in measures."""

    heading = "Method"
    cc2_stream = 2  # which random numbers a seed stands for, as files record it

    cc2_sample: int | None = option(
        None,
        "Estimate cc2 from a sample of at least this many of each node's second neighbours.",
        details="This is much faster on large networks with hubs. By default cc2 is exact.",
        check=partial(checks.whole_number, least=2),
        metavar="N",
    )
    seed: int = seed_option()

    @property
    def cc2_seed(self) -> int | None:
        """The seed, if anything is drawn with it."""
        return self.seed if self.cc2_sample else None

    def applied_to(self, names: Collection[str]) -> "MeasureOptions":
        """Without the options that have no effect on these measures."""
        return self if "cc2" in names else MeasureOptions(seed=self.seed)

    def with_stream(self, cc2_stream: Any) -> "MeasureOptions":
        """With the random numbers that a file records. Files before 1.2.0 record None."""
        if not self.cc2_sample or cc2_stream == MeasureOptions.cc2_stream:
            return MeasureOptions(**self.to_dict())
        if cc2_stream in (None, SharedStreamOptions.cc2_stream):
            return SharedStreamOptions(**self.to_dict())
        raise InputError(f"its cc2_stream, {cc2_stream!r}, is unknown to this fastbta")

    def draws(self, n_nodes: int) -> NDArray[np.float64]:
        """A uniform random number for each node, which decides the samples that it is in.

        The stream is private, since the network may have been generated from the same seed.
        """
        stream = np.random.SeedSequence(self.seed, spawn_key=[CC2_SPAWN_KEY])
        return np.random.default_rng(stream).random(n_nodes)

    def in_words(self) -> str:
        """How cc2 is found, for a message."""
        sampled = f"cc2_sample={self.cc2_sample}, seed={self.seed}"
        return sampled if self.cc2_sample else "no cc2_sample"


class SharedStreamOptions(MeasureOptions):
    """Those of a file from 1.0.0 or 1.1.0, which sampled cc2 with `default_rng(seed)` itself."""

    cc2_stream = 1

    def draws(self, n_nodes: int) -> NDArray[np.float64]:
        return np.random.default_rng(self.seed).random(n_nodes)

    def in_words(self) -> str:
        return f"{super().in_words()} and the random numbers of fastbta 1.1.0"


def select(measures: Measures) -> dict[str, Column | None]:
    """Each column's name, in order, with the caller's values or function; None if built in."""
    if measures is DEFAULT_MEASURES:
        return dict.fromkeys(DEFAULT_MEASURES)
    selection: dict[str, Column | None] = {}
    for name, column in _named(measures):
        if name in selection:
            raise InputError(
                f"measures names {name!r} twice; drop one, or name yours as in {{'mine': ...}}"
            )
        selection[name] = column
    if not selection:
        raise InputError(f"measures is empty; choose from {', '.join(BUILT_IN_MEASURES)}")
    return selection


@lru_cache
def columns_of_six(names: tuple[str, ...]) -> NDArray[np.int64]:
    """Where each of the six stands among `names`, or -1."""
    places = [names.index(name) if name in names else -1 for name in DEFAULT_MEASURES]
    return read_only(np.array(places))


def as_measures(selection: Mapping[str, Column | None]) -> list[Measure]:
    """The reverse of `select`."""
    return [name if column is None else {name: column} for name, column in selection.items()]


def own_names(selection: Mapping[str, Column | None]) -> tuple[str, ...]:
    """The columns that are the caller's, which may bear the name of a built-in one."""
    return tuple(name for name, column in selection.items() if column is not None)


def _named(measures: Any) -> Iterator[tuple[str, Column | None]]:
    is_single = isinstance(measures, str | Mapping) or not isinstance(measures, Iterable)
    for measure in [measures] if is_single else measures:
        if isinstance(measure, str) and measure in BUILT_IN_MEASURES:
            yield str(measure), None
        elif isinstance(measure, Mapping):
            yield from (_own(name, column) for name, column in measure.items())
        elif callable(measure):
            yield _own(getattr(measure, "__name__", type(measure).__name__), measure)
        else:
            raise InputError(
                f"unknown measure {measure!r}; choose from {', '.join(BUILT_IN_MEASURES)}, "
                "or pass a function or {'name': values}"
            )


def _own(name: Any, column: Column | None) -> tuple[str, Column]:
    if not isinstance(name, str) or not name:
        raise InputError(f"a measure's name must be text, not {name!r}")
    is_score = name.startswith("pc") and name[2:].isdigit()
    if name in DEFAULT_MEASURES or name in RESULT_COLUMNS or is_score:
        raise InputError(f"the name {name!r} is taken by a column of the results; choose another")
    if column is None:
        raise InputError(f"measure {name!r} needs values or a function, not None")
    return name, column
