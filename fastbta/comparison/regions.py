"""`Regions`: motif regions that were fitted once, and fingerprint any network."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis.options import saved_options
from fastbta.analysis.regions import region_names
from fastbta.comparison import regions_file
from fastbta.comparison.gathering import said_of
from fastbta.comparison.network import (
    Pipeline,
    Provenance,
    Results,
    analyze_network,
    check_own,
    names_of,
    reading_warnings,
)
from fastbta.comparison.pool import Pooling, fingerprints_of, pool_of
from fastbta.comparison.reading import Reading, read_otherwise
from fastbta.comparison.tasks import analyze_networks
from fastbta.display import counted, notebook_html
from fastbta.errors import InputError
from fastbta.grouping.cells import Cells
from fastbta.immutable import read_only
from fastbta.measures import Measures
from fastbta.measures.selection import own_names, select
from fastbta.measures.traits import describe
from fastbta.notices import Notice, warn
from fastbta.runtime.threads import thread_count

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Regions:
    """The motif regions of a comparison, which give a fingerprint to any further network.

    A region is a kind of node: all those whose measures lie nearest to the region's centre. The
    regions come in order of their total share of nodes. NO, the regular nodes, is not among them.

    Examples
    --------
    >>> import fastbta
    >>> karate = fastbta.examples.karate()
    >>> regions = fastbta.compare([karate]).regions
    >>> regions.names, regions.fingerprint(karate).round(2)
    (('A', 'B', 'C'), array([0.15, 0.06, 0.03, 0.76]))
    """

    _cells: Cells
    _provenance: Provenance
    _pooling: Pooling
    _reading: Reading

    def __len__(self) -> int:
        return len(self._cells.centres)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The name of each region: A, B and so on."""
        return region_names(len(self))

    @property
    def measures(self) -> tuple[str, ...]:
        """The name of each column of `centres`."""
        return self._provenance.measures

    @property
    def centres(self) -> NDArray[np.float64]:
        """The centres, of shape (regions, measures), in standard deviations from the mean."""
        return read_only(self._cells.centres)

    @cached_property
    def descriptions(self) -> tuple[str, ...]:
        """Each region's centre in words."""
        own = self._provenance.own or ()
        return tuple(str(describe(self.measures, centre, own)) for centre in self.centres.tolist())

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `compare` that gave these regions, as plain values."""
        _, _, measuring, options, _ = self._provenance
        return saved_options(list(self.measures), measuring, options, **self._pooling.to_dict())

    def fingerprint(
        self, graph: Any, *, measures: Measures | None = None, threads: int | None = None
    ) -> NDArray[np.float64]:
        """Compute the fingerprint of one network in these regions, which do not move.

        Parameters
        ----------
        graph : Graph, path, Features, Analysis or anything that `as_graph` takes
            The network.
        measures : optional
            Regions keep no function of yours. If they were fitted with measures of your own, pass
            the same `measures` again.
        threads : int, optional
            How many threads to use. By default there is one for each core. The result is the same
            for any number.

        Returns
        -------
        ndarray of shape (regions + 1,)
            The share of its nodes in each region, with NO last.

        Examples
        --------
        >>> import fastbta
        >>> comparison = fastbta.compare([fastbta.examples.karate(), fastbta.models.ring(30, 4)])
        >>> comparison.regions.fingerprint(fastbta.models.ring(50, 4)).tolist()
        [0.0, 0.0, 0.0, 1.0]
        """
        n_threads = thread_count(threads)
        result = analyze_network(graph, self._pipeline(measures), n_threads, "this network")
        warn(*self._treated_otherwise([result]))
        return fingerprints_of(pool_of([result]), self._cells, self._pooling, n_threads)[0]

    def fingerprints(
        self,
        graphs: Any,
        *,
        measures: Measures | None = None,
        threads: int | None = None,
        executor: Any = None,
    ) -> NDArray[np.float64]:
        """Compute the fingerprints of several networks in these regions.

        Parameters
        ----------
        graphs : GraphBatch, path, iterable or mapping
            A batch, a path that `read_graphs` takes, any iterable of networks, paths, `Features`
            and `Analysis` objects, or a mapping from names to those.
        measures : optional
            Regions keep no function of yours. If they were fitted with measures of your own, pass
            the same `measures` again.
        threads : int, optional
            How many threads to use. By default there is one for each core. The result is the same
            for any number.
        executor : concurrent.futures.Executor or dask.distributed.Client, optional
            Workers to share the work among.

        Returns
        -------
        ndarray of shape (networks, regions + 1)
            A fingerprint in each row, with NO last.

        Examples
        --------
        >>> import fastbta
        >>> comparison = fastbta.compare([fastbta.examples.karate(), fastbta.models.ring(30, 4)])
        >>> comparison.regions.fingerprints([fastbta.examples.karate()] * 2).shape
        (2, 4)
        """
        results = analyze_networks(graphs, self._pipeline(measures), threads, executor)
        warn(*reading_warnings(results), *self._treated_otherwise(results))
        return fingerprints_of(pool_of(results), self._cells, self._pooling, thread_count(threads))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the regions and their options to a JSON file, which `load_regions` reads.

        Parameters
        ----------
        path : str or path-like
            The file to write. `load_regions` has an example.
        """
        regions_file.write(path, self._cells, self._provenance, self._pooling, self._reading)

    def to_frame(self) -> pd.DataFrame:
        """Make a table with a row for each region.

        Returns
        -------
        pandas.DataFrame
            The region's name, its description, and its centre in standard deviations.

        Examples
        --------
        >>> import fastbta
        >>> comparison = fastbta.compare([fastbta.examples.karate(), fastbta.models.ring(30, 4)])
        >>> comparison.regions.to_frame()["region"].tolist()
        ['A', 'B', 'C']
        """
        import pandas as pd

        names = (f"{measure}_sd" for measure in self.measures)
        columns = {"region": list(self.names), "description": list(self.descriptions)}
        return pd.DataFrame(columns | dict(zip(names, self.centres.T, strict=True)))

    def _treated_otherwise(self, results: Sequence[Results]) -> list[Notice]:
        return [*read_otherwise(self._reading, results), *self._sampled_otherwise(results)]

    def _sampled_otherwise(self, results: Sequence[Results]) -> list[Notice]:
        wanted = self._provenance.measuring.in_words()
        others = [it for it in results if it.provenance.measuring.in_words() != wanted]
        if not others:
            return []
        found = others[0].provenance.measuring.in_words()
        text = f"it was measured with {found}, but the regions with {wanted}; measure all alike"
        return [said_of(names_of(others), Notice("sampled otherwise", text))]

    def _pipeline(self, measures: Measures | None) -> Pipeline:
        names, is_built_in, measuring, options, own = self._provenance
        selection = dict.fromkeys(names) if measures is None else select(measures)
        if tuple(selection) != names:
            raise InputError(f"these regions need the measures {', '.join(names)}, in that order")
        if measures is not None:
            check_own(own_names(selection), own)
        return Pipeline(
            measures=selection,
            can_measure=is_built_in or measures is not None,
            own=own,
            measuring=measuring,
            insists_on_options=False,
            options=options,
            finds_motifs=self._pooling.count == "singular",
        )

    def __repr__(self) -> str:
        size = counted(len(self), "region")
        return f"Regions({size} over {', '.join(self.measures)}; count={self._pooling.count!r})"

    _repr_html_ = notebook_html


def load_regions(path: str | os.PathLike[str]) -> Regions:
    """Read regions that were saved. The file holds numbers and text, and never code.

    Parameters
    ----------
    path : str or path-like
        A file that `Regions.save` wrote, such as the fitted_regions.json of ``fastbta compare``.

    Returns
    -------
    Regions
        They give the same fingerprints as those that were saved.

    Examples
    --------
    >>> import fastbta, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "regions.json")
    ...     fastbta.compare([fastbta.examples.karate()]).regions.save(path)
    ...     load_regions(path)
    Regions(3 regions over r, cv, cc, loc, cc2, K; count='voronoi')
    """
    return Regions(*regions_file.read(path))
