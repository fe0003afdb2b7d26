"""The result of `compare`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.comparison import node_tables, series
from fastbta.comparison.cohort import cohort_of
from fastbta.comparison.labels import Alignment, PackedLabels, align
from fastbta.comparison.pool import Pool, Pooling, fit, node_regions
from fastbta.comparison.regions import Regions
from fastbta.display import counted, notebook_html
from fastbta.errors import InputError
from fastbta.graph.labels import looked_up
from fastbta.immutable import Immutable, read_only
from fastbta.inference.cohort import DEFAULT_PERMUTATIONS, run_test
from fastbta.inference.design import Design, design_of
from fastbta.inference.results import GroupTest, TrendTest
from fastbta.inference.scores import change_scores, outlier_scores
from fastbta.notices import Notice, warn
from fastbta.runtime.threads import thread_count

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_SPAN = 3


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
    starts, ends : ndarray or None
        Where each window begins and ends: as dates in UTC if the times are dates or Unix times,
        and otherwise as plain numbers.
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
    _threads: int
    starts: NDArray[Any] | None = None
    ends: NDArray[Any] | None = None
    warnings: tuple[Notice, ...] = ()
    notices: tuple[Notice, ...] = ()
    _coordinates: NDArray[np.float64] | None = None  # of the first network, for pictures
    _columns_used: tuple[tuple[str, str | int], ...] = ()  # of the first that came from a table
    _explained: tuple[float, ...] = ()  # the least and the most variance that a network kept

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

    @cached_property
    def titles(self) -> tuple[str, ...]:
        """What to call each network for people: a window by its dates, any other by its name."""
        if self.starts is None or self.ends is None or self.ends.dtype.kind != "M":
            return self.names
        return series.date_titles(self.starts, self.ends)

    @property
    def labels(self) -> NDArray[Any] | None:
        """The different nodes of all networks, or None if they lack the labels to be matched."""
        return None if self._alignment.obstacle else read_only(self._alignment.labels)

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
        threads = thread_count(threads)
        cells, shares = fit(self._pool, pooling, provenance.options.seed, threads)
        regions = replace(self.regions, _cells=cells, _pooling=pooling)
        refitted = replace(self, fingerprints=read_only(shares), regions=regions, _threads=threads)
        lasting = [it for it in self.warnings if it not in self._series_warnings]
        warn(*refitted._series_warnings)
        return replace(refitted, warnings=(*refitted._series_warnings, *lasting))

    def to_frame(self) -> pd.DataFrame:
        """Make a table with a row for each network.

        Returns
        -------
        pandas.DataFrame
            The network's name, its time if it has one, its size, `w`, `k` and its fingerprint. A
            window also has its `start` and `end`.

        Examples
        --------
        >>> import fastbta
        >>> comparison = fastbta.compare([fastbta.examples.karate(), fastbta.models.ring(30, 4)])
        >>> comparison.to_frame()["n_nodes"].tolist()
        [34, 30]
        """
        import pandas as pd

        return pd.DataFrame(self._columns() | self._bounds())

    def node_frame(self, *, measures: bool = False) -> pd.DataFrame:
        """Make a table with a row for each node of each network.

        Parameters
        ----------
        measures : bool, default False
            Whether to add a column for each measure.

        Returns
        -------
        pandas.DataFrame
            The network, the node's label, whether it is singular there, its motif group there
            (-1 for a regular node), and the region in which the fingerprint counts it. Groups are
            numbered within each network, but a region means the same in all.

        Examples
        --------
        >>> import fastbta
        >>> nodes = fastbta.compare([fastbta.examples.karate()]).node_frame()
        >>> nodes.query("singular")["node"].tolist()
        ['1', '17', '25', '26', '33', '34']
        """
        import pandas as pd

        columns = node_tables.node_columns(self._nodes, self.names)
        if checks.flag("measures", measures):
            for name, values in zip(self.regions.measures, self._pool.values.T, strict=True):
                columns[f"{name}_measure" if name in columns else name] = values.copy()
        return pd.DataFrame(columns, copy=False)

    def consistency(self) -> pd.DataFrame:
        """Make a table of how often each node is singular, and in which region.

        Nodes are matched by label. Networks without labels, such as bare matrices, are matched by
        position, and must all have the same size.

        Returns
        -------
        pandas.DataFrame
            A row for each of `labels`. `n_networks` have the node, it is singular in `n_singular`
            of them, and `frequency` is the ratio. When singular it lies most often in `region`,
            and `region_share` says how often. Those two are missing if it is never singular.

        Examples
        --------
        >>> import fastbta
        >>> graphs = [fastbta.models.barabasi_albert(60, 180, seed=seed) for seed in range(8)]
        >>> fastbta.compare(graphs).consistency()["n_networks"].unique().tolist()
        [8]
        """
        import pandas as pd

        return pd.DataFrame(node_tables.consistency_columns(self._matched_nodes()))

    def node_changes(self) -> pd.DataFrame:
        """Make a table of the nodes that become or stop being singular in each network of a series.

        Each network is compared with the one before it, so the first has no rows. Nodes are
        matched as in `consistency`.

        Returns
        -------
        pandas.DataFrame
            The network, the node, its `change` ("became" or "stopped"), its region while singular,
            and whether it is `present` in this network. A window also has its `start` and `end`.

        Examples
        --------
        >>> import fastbta
        >>> stars = [fastbta.Graph.from_edges([hub] * 8, [n for n in range(9) if n != hub])
        ...          for hub in (0, 5)]
        >>> fastbta.compare(stars).node_changes()[["node", "change"]].values.tolist()
        [[5, 'became'], [0, 'stopped']]
        """
        import pandas as pd

        positions, columns = node_tables.change_columns(self._matched_nodes())
        networks = {"network": looked_up(self.names, positions)}
        bounds = {name: times[positions] for name, times in self._bounds().items()}
        return pd.DataFrame(networks | columns | bounds, copy=False)

    def test_groups(
        self,
        groups: Any,
        *,
        blocks: Any = None,
        covariates: Any = None,
        subjects: Any = None,
        permutations: int = DEFAULT_PERMUTATIONS,
        seed: int = 0,
        threads: int | None = None,
    ) -> GroupTest:
        """Test whether groups of networks differ in their fingerprints, and where.

        The test permutes a linear model; without covariates, it is PERMANOVA on the Euclidean
        distances between fingerprints. Each region, and each node that all networks have, is also
        tested, with p-values corrected for their number.

        Parameters
        ----------
        groups : sequence, mapping or pandas.Series
            The group of each network, in the order of `names`. A mapping or a Series is matched by
            name instead, and its keys may be ids that the names hold, such as "sub-01".
        blocks : sequence, mapping or pandas.Series, optional
            Exchange networks only within these blocks: the subject in a paired design, or the site.
        covariates : table or mapping of columns, optional
            What to allow for, such as age and head motion. Each column is matched as `groups`
            are, so a DataFrame is indexed by id. Text and pandas' categories count as categories.
        subjects : sequence, mapping or pandas.Series, optional
            Whose scan each network is. If every subject has one group, its scans are averaged;
            otherwise the subjects are blocks.
        permutations : int, default 9999
            How many times to shuffle the groups.
        seed : int, default 0
            The seed of the shuffles.
        threads : int, optional
            How many threads to use. By default there is one for each core. The result is the same
            for any number.

        Returns
        -------
        GroupTest
            The p-value, the effect size, and the tables by region and by node.

        Examples
        --------
        >>> import fastbta
        >>> graphs = [fastbta.models.barabasi_albert(60, 180, seed=seed) for seed in range(8)]
        >>> graphs += [fastbta.models.watts_strogatz(60, 180, seed=seed) for seed in range(8)]
        >>> test = fastbta.compare(graphs).test_groups(["hubs"] * 8 + ["lattice"] * 8)
        >>> test.p_value < 0.01
        True
        """
        design = design_of(
            self.names, groups, blocks=blocks, covariates=covariates, subjects=subjects
        )
        return cast(GroupTest, self._test(design, permutations, seed, threads))

    def test_trend(
        self,
        values: Any,
        *,
        blocks: Any = None,
        covariates: Any = None,
        subjects: Any = None,
        permutations: int = DEFAULT_PERMUTATIONS,
        seed: int = 0,
        threads: int | None = None,
    ) -> TrendTest:
        """Test whether the fingerprints change with a number, such as age, and where.

        It is the test of `test_groups`, with a straight line in place of the groups.

        Parameters
        ----------
        values : sequence, mapping or pandas.Series
            The number of each network, in the order of `names`. A mapping or a Series is matched by
            name instead, and its keys may be ids that the names hold, such as "sub-01".
        blocks : sequence, mapping or pandas.Series, optional
            Exchange networks only within these blocks, such as the sites.
        covariates : table or mapping of columns, optional
            What to allow for, such as age and head motion. Each column is matched as `values`
            are, so a DataFrame is indexed by id. Text and pandas' categories count as categories.
        subjects : sequence, mapping or pandas.Series, optional
            Whose scan each network is. If every subject has one value, its scans are averaged;
            otherwise the subjects are blocks.
        permutations : int, default 9999
            How many times to shuffle the networks.
        seed : int, default 0
            The seed of the shuffles.
        threads : int, optional
            How many threads to use. By default there is one for each core. The result is the same
            for any number.

        Returns
        -------
        TrendTest
            The p-value, the effect size, and the slopes by region and by node.

        Examples
        --------
        >>> import fastbta
        >>> rates = [step / 40 for step in range(16)]
        >>> graphs = [fastbta.models.watts_strogatz(90, 360, rewiring=rate) for rate in rates]
        >>> fastbta.compare(graphs, count="all", n_regions=4).test_trend(rates).p_value < 0.01
        True
        """
        given = {"blocks": blocks, "covariates": covariates, "subjects": subjects}
        design = design_of(self.names, values, is_trend=True, **given)
        return cast(TrendTest, self._test(design, permutations, seed, threads))

    def outlier_scores(self) -> NDArray[np.float64]:
        """Score how unlike the others each network is.

        Returns
        -------
        ndarray of shape (networks,)
            The Euclidean distance of each fingerprint from the median fingerprint.

        Examples
        --------
        >>> import fastbta
        >>> graphs = [fastbta.models.ring(30, 4)] * 3 + [fastbta.examples.karate()]
        >>> fastbta.compare(graphs).outlier_scores().round(1).tolist()
        [0.0, 0.0, 0.0, 0.3]
        """
        return outlier_scores(self.fingerprints)

    def change_scores(self, *, span: int = DEFAULT_SPAN) -> NDArray[np.float64]:
        """Score how much a series of networks changes at each of them.

        Parameters
        ----------
        span : int, default 3
            How many networks to average on either side.

        Returns
        -------
        ndarray of shape (networks,)
            The Euclidean distance between the mean fingerprint of the `span` networks before each
            and that of the `span` from it on. It is NaN where there are too few on either side.

        Examples
        --------
        >>> import fastbta
        >>> graphs = [fastbta.models.ring(30, 4)] * 2 + [fastbta.examples.karate()] * 2
        >>> fastbta.compare(graphs).change_scores(span=1).round(1).tolist()
        [nan, 0.0, 0.3, 0.0]
        """
        return change_scores(self.fingerprints, span)

    def _test(
        self, design: Design, permutations: int, seed: int, threads: int | None
    ) -> GroupTest | TrendTest:
        nodes, are_windows = (self._pool, self._alignment), self.times is not None
        cohort = cohort_of(self.fingerprints, self.regions, *nodes, self.n_edges, are_windows)
        return run_test(cohort, design, permutations, seed, threads)

    @cached_property
    def _alignment(self) -> Alignment:
        return align(self.names, self._labels, self.n_nodes.tolist())

    @cached_property
    def _nodes(self) -> node_tables.Nodes:
        """The nodes are placed anew when a table first needs them, which most runs never do."""
        regions = self.regions
        located = node_regions(self._pool, regions._cells, regions._pooling, self._threads)
        compact = located.astype(np.min_scalar_type(-1 - len(regions)))
        return node_tables.Nodes(self._pool, self._alignment, compact, (*regions.names, "NO"))

    def _matched_nodes(self) -> node_tables.Nodes:
        if self._alignment.obstacle:
            raise InputError(self._alignment.obstacle)
        if self._alignment.doubt:
            warn(Notice("repeated labels", self._alignment.doubt))
        return self._nodes

    @cached_property
    def _series_warnings(self) -> list[Notice]:
        """The warnings about a series, which depend on the regions."""
        if self.times is None:
            return []
        own = self.regions._provenance.own or ()
        built_in = [name for name in self.regions.measures if name not in own]
        uneven = series.uneven_links(self.n_edges, built_in, self.regions._pooling)
        return series.idle_nodes(self._pool, self.names, self.w) + uneven

    def _bounds(self) -> dict[str, NDArray[Any]]:
        if self.starts is None or self.ends is None:
            return {}
        return {"start": self.starts, "end": self.ends}

    def _columns(self) -> dict[str, Any]:
        times = {} if self.times is None else {"time": self.times}
        counts = {"n_nodes": self.n_nodes, "n_edges": self.n_edges, "w": self.w, "k": self.k}
        shares = dict(zip(self.regions.names, self.fingerprints.T, strict=False))
        regular = {"NO": self.fingerprints[:, -1]}
        return {"network": list(self.names)} | times | counts | shares | regular

    def __repr__(self) -> str:
        sizes = f"{counted(len(self), 'network')}, {counted(len(self.regions), 'region')}"
        return f"Comparison({sizes}; count={self.regions._pooling.count!r})"

    _repr_html_ = notebook_html
