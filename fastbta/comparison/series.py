"""What is particular to a series of time windows: their dates, and the two ways they mislead."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.comparison.pool import Pool, Pooling
from fastbta.io.collection.units import SECONDS, UNIX_UNITS, unix_unit
from fastbta.notices import DoubleQuoted, Notice

UNEVEN_LINKS = 4  # the busiest window's links over the quietest's


def as_dates(starts: NDArray[Any], ends: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The windows' bounds as dates in UTC if they are Unix times, and otherwise as they are.

    >>> print(*as_dates(np.array([1082040961]), np.array([1082645761])))
    ['2004-04-15T14:56:01'] ['2004-04-22T14:56:01']
    """
    bounds = np.stack([starts, ends])
    if unit := unix_unit(bounds):
        if bounds.dtype.kind == "f":
            bounds, unit = np.rint(bounds * float(10**6 * SECONDS[unit])), "us"
        starts, ends = bounds.astype(np.int64).view(f"datetime64[{unit}]")
    return starts, ends


def date_titles(starts: NDArray[Any], ends: NDArray[Any]) -> tuple[str, ...]:
    """In the coarsest unit that is exact, or is shorter than the windows and their steps."""
    bounds = np.stack([starts, ends])
    shortest = np.abs(np.concatenate([ends - starts, np.diff(ends)])).min()
    for unit in ("D", "m", *UNIX_UNITS):
        rounded = bounds.astype(f"datetime64[{unit}]")
        if (rounded == bounds).all() or shortest > np.array(1, f"timedelta64[{unit}]"):
            break
    texts = np.char.replace(np.datetime_as_string(rounded), "T", " ")
    return tuple(f"{start} to {end}" for start, end in texts.T)


def idle_nodes(pool: Pool, names: Sequence[str], w: NDArray[np.int64]) -> list[Notice]:
    """Where most nodes have no link, and so measure 0 throughout, having one is what is rare."""
    n_nodes = np.diff(pool.starts)
    if len(n_nodes) < 2 or np.ptp(n_nodes):  # these windows hold only their active nodes
        return []
    n_active = np.add.reduceat(pool.values.any(axis=1), pool.starts[:-1], dtype=int)
    affected = np.flatnonzero((2 * n_active < n_nodes) & (2 * w > n_active))
    notice = Notice(
        "idle nodes",
        f"in {len(affected):,} of {len(names):,} windows most nodes have no link, so most of the "
        "others are singular merely for having one; ",
        {"nodes": DoubleQuoted("active")},
        " leaves the idle nodes out",
    )
    return [notice.about(names[at] for at in affected.tolist())] if len(affected) else []


def uneven_links(
    n_edges: NDArray[np.int64], measures: Sequence[str], pooling: Pooling
) -> list[Notice]:
    """K is a node's share of the links, so on one scale it is highest where there are few."""
    counts = n_edges[n_edges > 0]
    if pooling.scaling != "pooled" or "K" not in measures or not len(counts):
        return []
    notice = Notice(
        "uneven links",
        f"the windows have from {counts.min():,} to {counts.max():,} links, and K divides by that "
        'number, so "many links" marks the quietest windows; regions fitted with ',
        {"scaling": DoubleQuoted("network")},
        " judge each node within its own window",
    )
    return [notice] if counts.max() >= UNEVEN_LINKS * counts.min() else []
