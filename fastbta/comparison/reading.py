"""How the networks of some regions were read, and whether new ones were read alike."""

from collections.abc import Mapping, Sequence
from itertools import compress
from operator import attrgetter
from typing import Any

import numpy as np

from fastbta import checks
from fastbta.comparison.gathering import said_of
from fastbta.comparison.network import Results, names_of, origins_of
from fastbta.comparison.pool import stacked
from fastbta.errors import InputError
from fastbta.notices import Notice

CUTS = ("density", "threshold")
DENSITY_TOLERANCE = 0.02  # relative, for a network that was cut before fastbta read it

# `directed`, `density` and `threshold`, as `read_graph` takes them. An option is left out if the
# networks differed in it, or if an earlier release saved the regions.
Reading = Mapping[str, Any]


def reading_of(results: Sequence[Results]) -> Reading:
    """Find the options in which all these networks agree."""
    directions = {result.directed for result in results}
    cuts = set(map(attrgetter("cut"), origins_of(results)))
    reading: dict[str, Any] = {"directed": directions.pop()} if len(directions) == 1 else {}
    return reading | (dict.fromkeys(CUTS) | dict(cuts.pop()) if len(cuts) == 1 else {})


def checked_reading(stored: Any) -> Reading:
    """Return what a regions file says of the reading, if it is usable."""
    if not isinstance(stored, dict):
        raise InputError("reading must be an object of options")
    checks.flag("directed", stored.get("directed", False))
    for name in CUTS:
        if stored.get(name) is not None:
            checks.finite_number(name, stored[name])
    return stored


def read_otherwise(fitted: Reading, results: Sequence[Results]) -> list[Notice]:
    """Warn of the networks whose direction or cut is not that of the `fitted` ones."""
    return [*_other_direction(fitted, results), *_other_cut(fitted, results)]


def _other_direction(fitted: Reading, results: Sequence[Results]) -> list[Notice]:
    others = [it for it in results if it.directed != fitted.get("directed", it.directed)]
    if not others:
        return []
    found, wanted = ("undirected", "directed")[:: 1 if fitted["directed"] else -1]
    text = f"it is {found}, but the regions were fitted on {wanted} networks; read it with "
    notice = Notice("other direction", text, {"directed": fitted["directed"]})
    return [said_of(names_of(others), notice)]


def _other_cut(fitted: Reading, results: Sequence[Results]) -> list[Notice]:
    if not fitted.keys() >= set(CUTS):
        return []
    wanted = tuple((name, fitted[name]) for name in CUTS if fitted[name] is not None)
    cuts = list(map(attrgetter("cut"), origins_of(results)))
    is_other = np.fromiter(map(wanted.__ne__, cuts), bool)
    if fitted["density"] is not None:
        n_wanted = fitted["density"] * np.concatenate(list(map(_n_pairs, results)))
        excess = np.abs(stacked(results, "n_edges") - n_wanted)
        is_other &= excess > np.maximum(1, DENSITY_TOLERANCE * n_wanted)
    if not is_other.any():
        return []
    found, used = (dict(cut) or "all links" for cut in (cuts[is_other.argmax()], wanted))
    parts = "it was read with ", found, ", but the regions were fitted on networks read with ", used
    notice = Notice("other cut", *parts, "; read all alike")
    return [said_of(tuple(compress(names_of(results), is_other)), notice)]


def _n_pairs(result: Results) -> Any:
    return result.n_nodes * (result.n_nodes - 1) / (1 if result.directed else 2)
