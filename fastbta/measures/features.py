"""The measures of one network: how they are taken, and the `Features` that hold them."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.display import counted, notebook_html
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.immutable import Immutable, read_only
from fastbta.io import as_graph
from fastbta.io.files.source import PathLike
from fastbta.io.messages import within
from fastbta.measures.counting import run_plan
from fastbta.measures.plan import make_plan
from fastbta.measures.ranges import may_take_long, run_in_ranges
from fastbta.measures.saved import OTHER_NETWORK, Cache, SavedMeasures, content_key, read_measures
from fastbta.measures.selection import (
    BUILT_IN_MEASURES,
    Column,
    MeasureOptions,
)
from fastbta.notices import warn
from fastbta.runtime.executors import worker_count

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Features(Immutable):
    """The measures of a network's nodes, as `node_features` returns them.

    ``features["cc"]`` is the column of one measure. Pass the whole to `analyze` or `compare` to try
    several options without measuring again.

    Attributes
    ----------
    values : ndarray of shape (nodes, measures)
        A row for each node that was measured.
    names : tuple of str
        The name of each column.
    graph : Graph
        The network that was measured.
    nodes : ndarray of int
        The position of each row's node in `graph`.

    Examples
    --------
    >>> import fastbta
    >>> fastbta.node_features(fastbta.examples.karate())
    Features(34 nodes: r, cv, cc, loc, cc2, K)
    """

    values: NDArray[np.float64]
    names: tuple[str, ...]
    graph: Graph
    nodes: NDArray[np.uint32]
    _options: MeasureOptions = MeasureOptions()
    _shadowing: tuple[str, ...] = ()  # the caller's columns that bear a built-in name

    @property
    def _own(self) -> tuple[str, ...]:
        built_in = set(BUILT_IN_MEASURES).difference(self._shadowing)
        return tuple(name for name in self.names if name not in built_in)

    @property
    def cc2_sample(self) -> int | None:
        """The size of the samples from which cc2 was estimated, or None if it is exact."""
        return self._options.cc2_sample

    @property
    def seed(self) -> int:
        """The seed with which those samples were drawn."""
        return self._options.seed

    @property
    def labels(self) -> NDArray[Any]:
        """The label of each row's node."""
        return self.graph.labels[self.nodes]

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        if name not in self.names:
            raise KeyError(f"no measure {name!r} here; there are {', '.join(self.names)}")
        return self.values[:, self.names.index(name)]

    def to_frame(self) -> pd.DataFrame:
        """Make a table with a row for each node.

        Returns
        -------
        pandas.DataFrame
            The label, as ``node``, and then the measures.

        Examples
        --------
        >>> import fastbta
        >>> fastbta.node_features(fastbta.examples.karate(), measures="cc").to_frame().shape
        (34, 2)
        """
        import pandas as pd

        frame = pd.DataFrame(self.values, columns=list(self.names), copy=True)
        frame.insert(0, "node", self.labels.tolist())
        return frame

    def save(self, path: PathLike) -> None:
        """Write the measures to a file that `load_features` opens, whole or not at all.

        The file holds a digest of the network and its notices, but not the network itself.

        Parameters
        ----------
        path : str or path-like
            Where to write. The name must end in .npz.

        Examples
        --------
        >>> import tempfile, fastbta
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     fastbta.node_features(fastbta.examples.karate()).save(f"{folder}/measures.npz")
        """
        key = content_key(self.graph, with_labels=bool(self._own))
        about = self.names, self._own, self._options, self.graph.notices
        SavedMeasures(key, *about, self.nodes, self.values).write(path)

    def __repr__(self) -> str:
        return f"Features({counted(len(self.values), 'node')}: {', '.join(self.names)})"

    _repr_html_ = notebook_html


def measure_nodes(
    graph: Graph,
    sources: NDArray[np.uint32],
    selection: dict[str, Column | None],
    measuring: MeasureOptions,
    n_threads: int,
    executor: Any,
    cache: PathLike | Cache | None = None,
) -> Features:
    """`node_features`, with its arguments checked."""
    measuring = measuring.applied_to(selection)
    own = {
        name: _own_values(graph, name, column)[sources]
        for name, column in selection.items()
        if column is not None
    }
    names = tuple(selection)
    built_in = tuple(name for name in names if name not in own) if own else names
    kept = cache if cache is None or isinstance(cache, Cache) else Cache(cache)
    values, measuring = _built_in(graph, built_in, measuring, sources, n_threads, executor, kept)
    shadowing: tuple[str, ...] = ()
    if own:
        columns = own | dict(zip(built_in, values.T, strict=True))
        values = np.stack([columns[name] for name in selection], axis=1, dtype=np.float64)
        shadowing = tuple(name for name in own if name in BUILT_IN_MEASURES)
    return Features(read_only(values), names, graph, sources, measuring, shadowing)


def _built_in(
    graph: Graph,
    names: tuple[str, ...],
    options: MeasureOptions,
    sources: NDArray[np.uint32],
    threads: int,
    executor: Any,
    cache: Cache | None,
) -> tuple[NDArray[np.float64], MeasureOptions]:
    """Plan and run. Gives the values, and the options behind them, which a cache may settle."""
    if cache and cache.is_automatic and not may_take_long(graph, names, options, sources, threads):
        cache = None
    is_in_ranges = bool(names) and (cache is not None or executor is not None)
    if cache and names:
        names, options, sources = cache.open(graph, names, options, sources)
    n_workers = 1 if executor is None else worker_count(executor)
    plan = make_plan(graph, names, options, sources, threads, n_workers)
    if plan.notices:
        warn(*plan.notices)
    if not is_in_ranges:
        return run_plan(plan, threads), options
    values = run_in_ranges(plan, threads, executor, cache)
    warn(*(cache.notices if cache else ()))
    return values, options


def load_features(path: PathLike, graph: Any) -> Features:
    """Open the measures that `Features.save`, or a run with a cache, has written.

    Parameters
    ----------
    path : str or path-like
        The file.
    graph : Graph or anything that `as_graph` takes
        The network that was measured.

    Returns
    -------
    Features
        The same values, to the last bit. Their graph has the notices that it had then.

    Raises
    ------
    InputError
        If the file is damaged or unfinished, or the network is not the one that was measured.

    Examples
    --------
    >>> import tempfile, fastbta
    >>> graph = fastbta.examples.karate()
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fastbta.node_features(graph, measures=["cc", "K"]).save(f"{folder}/measures.npz")
    ...     load_features(f"{folder}/measures.npz", graph)
    Features(34 nodes: cc, K)
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of saved measures, not a {type(path).__name__}")
    graph = as_graph(graph)
    with within(path):
        saved = read_measures(path)
        is_same = saved.key == content_key(graph, with_labels=bool(saved.own))
        if not is_same or (saved.nodes >= graph.n_nodes).any():
            raise InputError(f"{OTHER_NETWORK} Read the network as then, or measure it again.")
        if np.isnan(saved.values).any():
            raise InputError("its run was interrupted. Pass it as cache= (--cache) to finish it.")
    if notices := [notice for notice in saved.notices if notice not in graph.notices]:
        graph = annotated(graph, notices=notices)
    shadowing = tuple(name for name in saved.own if name in BUILT_IN_MEASURES)
    values, nodes = read_only(saved.values), read_only(saved.nodes)
    return Features(values, saved.names, graph, nodes, saved.options, shadowing)


def _own_values(graph: Graph, name: str, column: Column) -> NDArray[Any]:
    given: Any = column(graph) if callable(column) else column
    if hasattr(given, "keys"):  # a dict from NetworkX or a pandas Series: its order means nothing
        labels = graph.labels.tolist()
        if missing := [label for label in labels if label not in given]:
            raise InputError(
                f"measure {name!r} has no value for the node labelled {missing[0]!r}; "
                "key it by label, or pass an array in node order"
            )
        given = [given[label] for label in labels]
    values = checks.finite_array(f"measure {name!r}", given)
    if values.shape != (graph.n_nodes,):
        raise InputError(
            f"measure {name!r} needs one value for each of the {graph.n_nodes} nodes, "
            f"not shape {values.shape}"
        )
    return values
