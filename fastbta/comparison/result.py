"""The result of `compare`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import caveats
from fastbta.comparison.pool import Pool, fingerprints_of, fit, pool_of
from fastbta.comparison.profile import Profile
from fastbta.comparison.recipe import Pooling
from fastbta.comparison.regions import Regions
from fastbta.comparison.remarks import Remark, abridged, as_text, remarks_of
from fastbta.display import counted, html_table
from fastbta.errors import InputError, warn
from fastbta.immutable import Immutable, read_only
from fastbta.runtime.threads import thread_count

if TYPE_CHECKING:
    import pandas as pd

MOST_REGIONS_SHOWN = 12


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Immutable):
    """The fingerprints of several networks: (networks, regions + 1), with NO last.

    `times` holds the end of each window if the networks came from `read_windows`, or is None.
    `warnings` says why the result needs care, and `notices` what else reading dropped or assumed.
    Each is a line of text for one kind, whose `networks` names all that it concerns.

    >>> import fastbta
    >>> fastbta.compare([fastbta.examples.karate(), fastbta.models.ring(30, 4)]).w.tolist()
    [6, 0]
    """

    fingerprints: NDArray[np.float64]
    regions: Regions
    names: tuple[str, ...]
    times: NDArray[Any] | None
    n_edges: NDArray[np.int64]
    _pool: Pool
    warnings: tuple[Remark, ...] = ()
    notices: tuple[Remark, ...] = ()

    def __len__(self) -> int:
        return len(self.names)

    @property
    def n_nodes(self) -> NDArray[np.int64]:
        """The size of each network."""
        return np.diff(self._pool.starts)

    @cached_property
    def w(self) -> NDArray[np.int64]:
        """The number of singular nodes of each network."""
        return read_only(np.add.reduceat(self._pool.groups >= 0, self._pool.starts[:-1], dtype=int))

    @cached_property
    def k(self) -> NDArray[np.int64]:
        """The number of motif groups of each network."""
        return read_only(np.maximum.reduceat(self._pool.groups, self._pool.starts[:-1]) + 1)

    def distances(self, *, metric: str = "euclidean") -> NDArray[np.float64]:
        """The (networks, networks) distances between fingerprints, in any of SciPy's metrics."""
        from scipy.spatial.distance import pdist, squareform

        try:
            pairs = pdist(self.fingerprints, metric)
        except (ValueError, TypeError) as error:
            raise InputError(
                f"metric {metric!r} cannot be used ({error}); "
                "try 'euclidean', 'cityblock', 'cosine' or 'jensenshannon'"
            ) from None
        return np.asarray(squareform(pairs, checks=False))

    def refit(self, *, threads: int | None = None, **changes: Any) -> Comparison:
        """The comparison with another `join`, `n_regions`, `count` or `scaling`.

        Nothing is measured again. The other options stay, but `join` and `n_regions` replace each
        other.

        >>> import fastbta
        >>> fastbta.compare([fastbta.examples.karate()]).refit(n_regions=2).regions.names
        ('A', 'B')
        """
        method, kept = self.regions._method, vars(self.regions._pooling)
        if unknown := changes.keys() - kept.keys():
            raise TypeError(f"refit() changes {', '.join(kept)}; for {min(unknown)} use compare()")
        if "join" in changes or "n_regions" in changes:
            changes = {"join": None, "n_regions": None} | changes
        elif changes.get("count") == "all":
            changes["join"] = None
        pooling = Pooling(**(kept | changes))
        cells, shares = fit(self._pool, pooling, method.options.seed, thread_count(threads))
        regions = Regions(cells, method, pooling)
        return replace(self, fingerprints=read_only(shares), regions=regions)

    def to_frame(self) -> pd.DataFrame:
        """A row for each network: its name, time if any, size, w, k, and share in each region."""
        import pandas as pd

        return pd.DataFrame(self._columns(len(self.regions)))

    def _columns(self, n_regions: int) -> dict[str, Any]:
        times = {} if self.times is None else {"time": self.times}
        counts = {"n_nodes": self.n_nodes, "n_edges": self.n_edges, "w": self.w, "k": self.k}
        shares = dict(zip(self.regions.names[:n_regions], self.fingerprints.T, strict=False))
        regular = {"NO": self.fingerprints[:, -1]}
        return {"network": list(self.names)} | times | counts | shares | regular

    def __repr__(self) -> str:
        sizes = f"{counted(len(self), 'network')}, {counted(len(self.regions), 'region')}"
        return f"Comparison({sizes}; count={self.regions._pooling.count!r})"

    def _repr_html_(self) -> str:
        columns = self._columns(MOST_REGIONS_SHOWN)
        remarks = self._remarks()
        if len(self.regions) > MOST_REGIONS_SHOWN:
            remarks.append(f"Regions after {list(columns)[-2]} are left out; to_frame() has all.")
        rows = zip(*columns.values(), strict=True)
        return html_table(repr(self), list(columns), rows, len(self), remarks)

    def _remarks(self) -> list[str]:
        return [*abridged(self.warnings, "warning"), *abridged(self.notices, "note")]


def comparison_of(
    profiles: Sequence[Profile],
    fitting: Pooling | Regions,
    times: NDArray[Any] | None,
    threads: int,
    doubts: Sequence[str] = (),
) -> Comparison:
    """Steps 6-8: fit regions with the given options, or use those given.

    `doubts` are the warnings of finding the networks, before any one was loaded.
    """
    pool = pool_of(profiles)
    if isinstance(fitting, Regions):
        regions, shares = fitting, fingerprints_of(pool, fitting._cells, fitting._pooling, threads)
    else:
        method = profiles[0].method
        cells, shares = fit(pool, fitting, method.options.seed, threads)
        regions = Regions(cells, method, fitting)
    names = tuple(as_text(profile.name) for profile in profiles)
    n_edges = read_only(np.array([profile.n_edges for profile in profiles]))
    unlike = [*_mixed_direction(profiles), *regions._sampled_otherwise(profiles)]
    for remark in unlike:
        warn(remark)
    of_reading = remarks_of((each.name, each.warnings) for each in profiles)
    of_analysing = remarks_of((each.name, _caveats(each)) for each in profiles)
    warnings = (*map(Remark, dict.fromkeys(doubts)), *unlike, *of_reading, *of_analysing)
    notices = remarks_of(
        (each.name, [text for text in each.notices if text not in each.warnings])
        for each in profiles
    )
    shares = read_only(shares)
    return Comparison(shares, regions, names, times, n_edges, pool, warnings, tuple(notices))


def _mixed_direction(profiles: Sequence[Profile]) -> list[Remark]:
    if len({profile.directed for profile in profiles}) == 1:
        return []
    doubt = (
        "some of these networks are directed and some are not, which alone sets their measures "
        "apart; read them all with directed=True or False (--directed or --undirected)"
    )
    return [Remark(doubt)]


def _caveats(profile: Profile) -> list[str]:
    low = [caveats.low_variance()] * caveats.is_low(profile.explained)
    narrow = [caveats.narrow_margin("")] * caveats.is_narrow(profile.margin)
    return [caveat.for_python() for caveat in low + narrow]
