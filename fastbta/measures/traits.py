"""What sets a node, a motif or a region apart: as data, and in words."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.measures.built_in import MEASURES

NOTABLE_SD = 0.5
MOST_TRAITS = 3


class Trait(NamedTuple):
    """A measure that lies `sd` standard deviations from its mean, and what that says."""

    measure: str
    sd: float
    words: str

    @property
    def figure(self) -> str:
        return f"{self.measure} {self.sd:+.1f} sd"


class Description(NamedTuple):
    """The strongest traits first. Without any, it says `otherwise`."""

    traits: tuple[Trait, ...]
    otherwise: str = "close to the average in every measure"

    @property
    def words(self) -> str:
        return ", ".join(trait.words for trait in self.traits) or self.otherwise

    def __str__(self) -> str:
        figures = ", ".join(trait.figure for trait in self.traits)
        return f"{self.words} ({figures})" if figures else self.words


REGULAR = Description((), "regular nodes")


def describe(
    names: Sequence[str], deviations: Iterable[float], own: Collection[str] = ()
) -> Description:
    """Name the measures furthest from their mean, given in standard deviations.

    The caller's `own` measures are only low or high, whatever they are called.

    >>> print(describe(["cc", "K", "r"], [-0.7, 2.9, 0.1]))
    many links, sparsely connected neighbours (K +2.9 sd, cc -0.7 sd)
    """
    ranked = sorted(zip(names, map(float, deviations), strict=True), key=lambda it: -abs(it[1]))
    notable = ((name, sd) for name, sd in ranked[:MOST_TRAITS] if abs(sd) >= NOTABLE_SD)
    traits = (Trait(name, sd, _in_words(name, sd > 0, name in own)) for name, sd in notable)
    return Description(tuple(traits))


def describe_rows(
    names: Sequence[str], deviations: NDArray[np.float64], own: Collection[str] = ()
) -> tuple[list[str], NDArray[np.intp]]:
    """The texts that `describe` gives for these rows, and the place of each row's among them.

    Most rows share their text with others, which is worded only once.
    """
    ranked = np.argsort(-np.abs(deviations), axis=1, kind="stable")[:, :MOST_TRAITS]
    sd = np.take_along_axis(deviations, ranked, axis=1)
    tenths = np.rint(10 * sd)
    is_close_call = np.abs(10 * sd - tenths) > 0.499  # so that only `format` can round it
    shown = np.stack([ranked, np.where(is_close_call, sd, 0), tenths])
    keys = np.hstack(list(np.where(np.abs(sd) >= NOTABLE_SD, shown, 0)))
    as_bytes = np.ascontiguousarray(keys).view(f"V{keys.shape[1] * keys.itemsize}").ravel()
    _, examples, places = np.unique(as_bytes, return_index=True, return_inverse=True)
    return [str(describe(names, row, own)) for row in deviations[examples].tolist()], places


def _in_words(name: str, is_high: bool, is_own: bool) -> str:
    if is_own or name not in MEASURES:
        return f"{'high' if is_high else 'low'} {name}"
    return MEASURES[name].high if is_high else MEASURES[name].low
