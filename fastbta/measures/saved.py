"""Measures in a file, tied to their graph by a digest of its content.

The same file is the checkpoint of a long run: a value that is still to be measured is NaN.
"""

import hashlib
import os
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.io.files.source import PathLike, file_bytes
from fastbta.io.messages import parsed_by_library
from fastbta.io.saved.archives import read_archive
from fastbta.measures.selection import MeasureOptions
from fastbta.notices import Notice, Severity
from fastbta.runtime import costs
from fastbta.runtime.jit import Array
from fastbta.runtime.locks import locked
from fastbta.storage import archive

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
            "cc2_stream": self.options.cc2_stream,
        }
        archive.write(path, MEASURES_FILE, record, {"nodes": self.nodes, "values": self.values})


def read_measures(path: PathLike) -> SavedMeasures:
    content = file_bytes(path)
    if content[:2] != b"PK":
        raise InputError(MEASURES_FILE.otherwise)
    with parsed_by_library("saved measures"):
        record, arrays = read_archive(content, MEASURES_FILE)
        names, nodes = tuple(record["measures"]), arrays["nodes"].astype(np.uint32).ravel()
        return SavedMeasures(
            record["graph_sha256"],
            names,
            tuple(record["own_measures"]),
            MeasureOptions(**record["options"]).with_stream(record.get("cc2_stream")),
            tuple(record["notices"]),
            nodes,
            arrays["values"].astype(np.float64).reshape(len(nodes), len(names)),
        )


def content_key(graph: Graph, with_labels: bool = False) -> str:
    """A digest of all that a built-in measure can depend on. The caller's own may go by label."""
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
    runs. Other runs may add to the file meanwhile.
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
        self.notices: tuple[Notice, ...] = ()

    def open(
        self, graph: Graph, names: tuple[str, ...], options: MeasureOptions, nodes: Array
    ) -> tuple[tuple[str, ...], MeasureOptions, Array]:
        """Read the file, and give the names, options and nodes that are left to be measured.

        The options have the random numbers with which the file's cc2 was begun.
        """
        blank = np.full((len(nodes), len(names)), np.nan)
        wanted = SavedMeasures(content_key(graph), names, (), options, graph.notices, nodes, blank)
        self._table = wanted
        try:
            if held := self._held():
                if "cc2" in held.names and held.options.to_dict() == options.to_dict():
                    wanted = wanted._replace(options=held.options.applied_to(names))
                whole = _merged(wanted, held)
                self._table = wanted._replace(values=whole.values[:, : len(names)].copy())
                self._announce_reuse(held)
        except InputError as error:
            if not self.is_automatic:
                remedy = "Name another file"
                remedy += ", or delete this one." if MEASURES_FILE.is_at(self._path) else "."
                raise InputError(f"cannot use the cache {self._path}: {error} {remedy}") from None
            self._announce(f"measuring afresh, as {self._path} does not fit this run")
        is_missing = np.isnan(self._table.values)
        self._rows, self._columns = (np.flatnonzero(is_missing.any(axis=it)) for it in (1, 0))
        missing = tuple(names[column] for column in self._columns)
        return missing, self._table.options, read_only(nodes[self._rows])

    def complete(self, finished: Iterable[tuple[Array, Array]], is_long: bool) -> Array:
        """Take rows of what was left, with their values, and write them as often as is cheap.

        Gives the whole table that `open` was asked for.
        """
        is_kept = is_long or self._exists() or not self.is_automatic
        is_unwritten, next_write = False, 0.0
        if is_kept and not self._exists():
            next_write = self._write()  # so that a place which cannot be written fails at once
        try:
            for rows, values in finished:
                self._table.values[np.ix_(self._rows[rows], self._columns)] = values
                is_unwritten = is_kept
                if is_kept and time.monotonic() >= next_write:
                    next_write, is_unwritten = self._write(), False
        finally:
            if is_unwritten:
                self._write()
        return self._table.values

    def _exists(self) -> bool:
        return os.path.isfile(os.path.expanduser(self._path))  # noqa: PTH111, PTH113 (never raises)

    def _held(self) -> SavedMeasures | None:
        return read_measures(self._path) if self._exists() else None

    def _write(self) -> float:
        """Replace the whole file, so that a kill leaves a valid one. Gives when to do so again."""
        started = time.monotonic()
        with locked(self._path):
            if table := self._with_others_work():
                table.write(self._path)
        return started + (time.monotonic() - started) / costs.CHECKPOINT_SHARE_OF_TIME

    def _with_others_work(self) -> SavedMeasures | None:
        """None if another run has meanwhile written what does not fit."""
        try:
            return _merged(self._table, held) if (held := self._held()) else self._table
        except InputError as error:
            if self.is_automatic:
                return self._table
            text = f"these measures were not kept, as another run wrote to {self._path}: {error} "
            remedy = "Give each of the runs its own ", {"cache": ...}, "."
            self.notices = (Notice("cache taken", text, *remedy, severity=Severity.ADVICE),)
            return None

    def _announce_reuse(self, held: SavedMeasures) -> None:
        n_known = np.count_nonzero(~np.isnan(self._table.values), axis=0).tolist()
        known = {name: n for name, n in zip(self._table.names, n_known, strict=True) if n}
        if known and (n_done := min(known.values())) < len(held.nodes):
            self._announce(f"resuming: {n_done:,} of {len(held.nodes):,} nodes are in {self._path}")
        elif known:
            self._announce(f"reusing {', '.join(known)} from {self._path}")


def _merged(ours: SavedMeasures, held: SavedMeasures) -> SavedMeasures:
    """Our columns, filled as far as possible, and then the file's others."""
    _check_fit(ours, held)
    columns = dict(zip(ours.names, ours.values.T, strict=True))
    for name, column in zip(held.names, held.values.T, strict=True):
        columns[name] = np.where(np.isnan(column), columns.get(name, column), column)
    return ours._replace(
        names=tuple(columns),
        options=ours.options if "cc2" in ours.names else held.options,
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
