"""The options of a comparison, checked once: how networks are profiled, and how pooled."""

from dataclasses import dataclass, fields
from typing import Any

from fastbta import checks
from fastbta.analysis import Options
from fastbta.errors import InputError
from fastbta.io.options import ReadOptions
from fastbta.measures import Measures
from fastbta.measures.selection import Column, own_names, select

COUNTS = ("voronoi", "singular", "all")
SCALINGS = ("pooled", "network")
CELLS_FOR_ALL_NODES = 64


@dataclass(frozen=True, kw_only=True)
class Pooling:
    """The options of steps 6-8; `compare` describes each field."""

    join: float | None = None
    n_regions: int | None = None
    count: str = "voronoi"
    scaling: str = "pooled"

    def __post_init__(self) -> None:
        checks.one_of("count", self.count, COUNTS)
        checks.one_of("scaling", self.scaling, SCALINGS)
        if self.n_regions is not None:
            self.__dict__["n_regions"] = checks.whole_number("n_regions", self.n_regions, least=1)
        if self.join is None:
            return
        self.__dict__["join"] = checks.finite_number("join", self.join)
        if self.join < 0:
            raise InputError(f"join is a distance and cannot be negative, but is {self.join!r}")
        if self.n_regions is not None:
            raise InputError("join and n_regions both set the number of regions; give one of them")
        if self.count == "all":
            raise InputError("count='all' joins no motifs; give n_regions in place of join")


@dataclass(frozen=True, kw_only=True, eq=False)
class Recipe:
    """The options of steps 1-5.

    `measures` is None where the caller named none, and `options` likewise: such networks as come
    already measured or analysed are then taken as they are.
    """

    measures: dict[str, Column | None] | None = None
    can_measure: bool = True  # False if `measures` names functions that are no longer at hand
    own: tuple[str, ...] | None = None  # which of `measures` must be the caller's, where known
    cc2_sample: int | None = None
    cc2_seed: int | None = None  # by default, that of `options`
    insists_on_sample: bool = True  # whether Features that were sampled otherwise are refused
    options: Options | None = None
    finds_motifs: bool = True


def recipe_of(measures: Measures | None, cc2_sample: int | None, options: dict[str, Any]) -> Recipe:
    """Check the caller's keywords."""
    if unknown := options.keys() - {field.name for field in fields(Options)}:
        name = min(unknown)
        is_for_reading = name in ReadOptions.__dataclass_fields__
        remedy = f"; use compare(read_graphs(path, {name}=...))" if is_for_reading else ""
        raise TypeError(f"compare() got an unexpected keyword argument {name!r}{remedy}")
    if cc2_sample is not None:
        cc2_sample = checks.whole_number("cc2_sample", cc2_sample, least=2)
    selection = None if measures is None else select(measures)
    return Recipe(
        measures=selection,
        own=None if selection is None else own_names(selection),
        cc2_sample=cc2_sample,
        options=Options(**options) if options else None,
    )
