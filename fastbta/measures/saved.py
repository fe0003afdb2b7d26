"""Measures in a file, tied to their graph by a digest of its content.

The same file is the checkpoint of a long run: a value that is still to be measured is NaN.
"""

import hashlib
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.files.source import PathLike
from fastbta.io.messages import parsed_by_library
from fastbta.io.saved import archive
from fastbta.measures.selection import MeasureOptions
from fastbta.runtime import costs
from fastbta.runtime.jit import Array

MEASURES_FILE = archive.Kind("measures", version=1, otherwise="it holds no saved measures.")
OTHER_NETWORK = (
    "it holds the measures of another network, or of this one before it changed or when it was "
    "read with other options."
)


class SavedMeasures(NamedTuple):
    """`own` names the columns that are not built in, and `notices` are those of the graph."""

    key: str
    names: tuple[str, ...]
    own: tuple[str, ...]
    options: MeasureOptions
    notices: tuple[str, ...]
    nodes: Array
    values: Array

    def write(self, path: PathLike) -> None:
        record = {
            "graph_sha256": self.key,
            "measures": self.names,
            "own_measures": self.own,
            "options": self.options.to_dict(),
            "notices": self.notices,
        }
        archive.write(path, MEASURES_FILE, record, {"nodes": self.nodes, "values": self.values})


def read_measures(path: PathLike) -> SavedMeasures:
    """The arrays are copies, so the file is free to be replaced."""
    content = archive.content_of(path)
    if content[:2] != b"PK":
        raise InputError(MEASURES_FILE.otherwise)
    with parsed_by_library("saved measures"):
        record, arrays = archive.read(content, MEASURES_FILE)
        names, nodes = tuple(record["measures"]), arrays["nodes"].astype(np.uint32).ravel()
        return SavedMeasures(
            record["graph_sha256"],
            names,
            tuple(record["own_measures"]),
            MeasureOptions(**record["options"]),
            tuple(record["notices"]),
            nodes,
            arrays["values"].astype(np.float64).reshape(len(nodes), len(names)),
        )


def content_key(graph: Graph, with_labels: bool = False) -> str:
    """A digest of all that a built-in measure can depend on. The caller's own may go by label."""
    graph._check_file()
    arrays = graph.indptr, graph.indices, graph.weights, graph.coordinates
    shapes = [None if array is None else array.shape for array in arrays]
    digest = hashlib.sha256(ascii((bool(graph.directed), shapes)).encode())
    for array in arrays:
        digest.update(b"" if array is None else np.ascontiguousarray(array).data)
    if with_labels:
        digest.update(ascii(graph.labels.tolist()).encode())
    return digest.hexdigest()


class Cache:
    """A file that supplies the measures which it holds, and takes those that are then computed.

    A file that does not fit the run may hold hours of work, so it is refused and left as it is.
    An automatic cache, which the user did not name, starts afresh instead, and serves only long
    runs.
    """

    _table: SavedMeasures

    def __init__(
        self,
        path: PathLike,
        announce: Callable[[str], None] = lambda _text: None,
        is_automatic: bool = False,
    ) -> None:
        archive.check_name(path)
        self._path, self._announce, self.is_automatic = path, announce, is_automatic
        self._exists = os.path.isfile(os.path.expanduser(path))  # noqa: PTH111, PTH113 (never raises)

    def open(
        self, graph: Graph, nodes: Array, names: tuple[str, ...], options: MeasureOptions
    ) -> Array:
        """The values for the caller to complete, with NaN for each that the file lacks."""
        blank = np.full((len(nodes), len(names)), np.nan)
        wanted = SavedMeasures(content_key(graph), names, (), options, graph.notices, nodes, blank)
        try:
            self._table = (
                self._merged(wanted, read_measures(self._path)) if self._exists else wanted
            )
        except InputError as error:
            if not self.is_automatic:
                remedy = "Name another file"
                remedy += ", or delete this one." if MEASURES_FILE.is_at(self._path) else "."
                raise InputError(f"cannot use the cache {self._path}: {error} {remedy}") from None
            self._announce(f"measuring afresh, as {self._path} does not fit this run")
            self._table = wanted
        return self._table.values[:, : len(names)]

    @contextmanager
    def keeping(self, is_long: bool) -> Iterator[Callable[[], None]]:
        """Yield what to call whenever values were added. It writes them as often as is cheap.

        Each write replaces the whole file, so that a kill at any moment leaves a valid one.
        """
        is_wanted = is_long or self._exists or not self.is_automatic
        is_unwritten, next_write = False, 0.0

        def note_progress() -> None:
            nonlocal is_unwritten, next_write
            is_unwritten = is_wanted
            if is_wanted and (started := time.monotonic()) >= next_write:
                self._table.write(self._path)
                seconds = time.monotonic() - started
                next_write = started + seconds / costs.CHECKPOINT_SHARE_OF_TIME
                is_unwritten = False

        if not self._exists:
            note_progress()  # so that a place which cannot be written fails before the work
        try:
            yield note_progress
        finally:
            if is_unwritten:
                self._table.write(self._path)

    def _merged(self, wanted: SavedMeasures, held: SavedMeasures) -> SavedMeasures:
        """The wanted columns, filled as far as possible, and then the file's others."""
        _check_fit(wanted, held)
        known = dict(zip(held.names, held.values.T, strict=True))
        if reused := [name for name in wanted.names if name in known]:
            n_done = min(np.count_nonzero(~np.isnan(known[name])) for name in reused)
            self._announce(
                f"reusing {', '.join(reused)} from {self._path}"
                if n_done == len(held.nodes)
                else f"resuming: {n_done:,} of {len(held.nodes):,} nodes are in {self._path}"
            )
        columns = dict(zip(wanted.names, wanted.values.T, strict=True)) | known
        return wanted._replace(
            names=tuple(columns),
            options=wanted.options if "cc2" in wanted.names else held.options,
            values=np.column_stack(list(columns.values())),
        )


def _check_fit(wanted: SavedMeasures, held: SavedMeasures) -> None:
    if held.own:
        raise InputError("it holds measures of your own, which only load_features opens.")
    if held.key != wanted.key:
        raise InputError(OTHER_NETWORK)
    if not np.array_equal(held.nodes, wanted.nodes):
        raise InputError("it holds the measures of another choice of nodes.")
    then, now = held.options.in_words(), wanted.options.in_words()
    if then != now and "cc2" in held.names and "cc2" in wanted.names:
        raise InputError(f"its cc2 was measured with {then}, but this run has {now}.")
