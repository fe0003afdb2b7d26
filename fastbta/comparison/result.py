"""The result of `compare`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import caveats
from fastbta.comparison.labels import PackedLabels
from fastbta.comparison.network import NetworkResult
from fastbta.comparison.pool import Pool, Pooling, fingerprints_of, fit, pool_of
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
    """The fingerprints of several networks in common motif regions, from `compare`.

    Attributes
    ----------
    fingerprints : ndarray of shape (networks, regions + 1)
        The share of each network's nodes in each region. The last column is NO, the regular nodes.
    regions : Regions
        The regions, which can be saved and applied to other networks.
    names : tuple of str
        The name of each network.
    times : ndarray or None
        The end of each window, if the networks came from `read_windows`.
    n_edges : ndarray of int
        The number of links of each network.
    warnings : tuple of str
        Why the result needs care. There is one line for each kind of warning, and its attribute
        ``networks`` names all the networks that it concerns.
    notices : tuple of str
        What else was dropped or assumed in reading, in the same form.

    Examples
    --------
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
    _labels: tuple[PackedLabels, ...]
    warnings: tuple[Remark, ...] = ()
    notices: tuple[Remark, ...] = ()

    def __len__(self) -> int:
        return len(self.names)

    @property
    def n_nodes(self) -> NDArray[np.int64]:
        """The number of nodes of each network."""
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
        """Compute the distance between every two fingerprints.

        Parameters
        ----------
        metric : str, default "euclidean"
            Any metric of `scipy.spatial.distance.pdist`.

        Returns
        -------
        ndarray of shape (networks, networks)
            The symmetric matrix of distances.

        Examples
        --------
        >>> import fastbta
        >>> comparison = fastbta.compare([fastbta.examples.karate(), fastbta.models.ring(30, 4)])
        >>> comparison.distances().shape
        (2, 2)
        """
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
        """Form the regions again with other options, without measuring anything again.

        Parameters
        ----------
        threads : int, optional
            How many threads to use. By default there is one for each core. The result is the same
            for any number.
        **changes
            New values for `join`, `n_regions`, `count` or `scaling`, as in `compare`. The others
            stay as they are, except that `join` and `n_regions` replace each other.

        Returns
        -------
        Comparison
            A new comparison of the same networks.

        Examples
        --------
        >>> import fastbta
        >>> fastbta.compare([fastbta.examples.karate()]).refit(n_regions=2).regions.names
        ('A', 'B')
        """
        provenance, kept = self.regions._provenance, self.regions._pooling.to_dict()
        if unknown := changes.keys() - kept.keys():
            raise TypeError(f"refit() changes {', '.join(kept)}; for {min(unknown)} use compare()")
        if "join" in changes or "n_regions" in changes:
            changes = {"join": None, "n_regions": None} | changes
        elif changes.get("count") == "all":
            changes["join"] = None
        pooling = Pooling(**(kept | changes))
        cells, shares = fit(self._pool, pooling, provenance.options.seed, thread_count(threads))
        regions = Regions(cells, provenance, pooling)
        return replace(self, fingerprints=read_only(shares), regions=regions)

    def to_frame(self) -> pd.DataFrame:
        """Make a table with a row for each network.

        Returns
        -------
        pandas.DataFrame
            The network's name, its time if it has one, its size, `w`, `k` and its fingerprint.

        Examples
        --------
        >>> import fastbta
        >>> comparison = fastbta.compare([fastbta.examples.karate(), fastbta.models.ring(30, 4)])
        >>> comparison.to_frame()["n_nodes"].tolist()
        [34, 30]
        """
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
    results: Sequence[NetworkResult],
    fitting: Pooling | Regions,
    times: NDArray[Any] | None,
    threads: int,
    messages: Sequence[str] = (),
) -> Comparison:
    """Steps 6-8: fit regions with the given options, or use those given.

    `messages` are the warnings of finding the networks, before any one was loaded.
    """
    pool = pool_of(results)
    if isinstance(fitting, Regions):
        regions, shares = fitting, fingerprints_of(pool, fitting._cells, fitting._pooling, threads)
    else:
        provenance = results[0].provenance
        cells, shares = fit(pool, fitting, provenance.options.seed, threads)
        regions = Regions(cells, provenance, fitting)
    names = tuple(as_text(result.name) for result in results)
    n_edges = read_only(np.array([result.n_edges for result in results]))
    unlike = [*_mixed_direction(results), *regions._sampled_otherwise(results)]
    for remark in unlike:
        warn(remark)
    of_reading = remarks_of((each.name, each.warnings) for each in results)
    of_analysing = remarks_of((each.name, _caveats(each)) for each in results)
    warnings = (*map(Remark, dict.fromkeys(messages)), *unlike, *of_reading, *of_analysing)
    notices = remarks_of(
        (each.name, [text for text in each.notices if text not in each.warnings])
        for each in results
    )
    shares = read_only(shares)
    nodes = pool, tuple(result.labels for result in results)
    return Comparison(shares, regions, names, times, n_edges, *nodes, warnings, tuple(notices))


def _mixed_direction(results: Sequence[NetworkResult]) -> list[Remark]:
    if len({result.directed for result in results}) == 1:
        return []
    message = (
        "some of these networks are directed and some are not, which alone sets their measures "
        "apart; read them all with directed=True or False (--directed or --undirected)"
    )
    return [Remark(message)]


def _caveats(result: NetworkResult) -> list[str]:
    low = [caveats.low_variance()] * caveats.is_low(result.explained)
    narrow = [caveats.narrow_margin("")] * caveats.is_narrow(result.margin)
    return [caveat.for_python() for caveat in low + narrow]
