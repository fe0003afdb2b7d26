"""Opening a Graph that `Graph.save` wrote.

The checksum finds damage. The links are inspected as well, because the kernels trust them and
anyone can compute a checksum.
"""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.graph.cleaning import MAX_NODES, kernel_arrays
from fastbta.graph.mapped import MappedGraph
from fastbta.graph.saving import GRAPH
from fastbta.io.building.rebuilding import with_link_options
from fastbta.io.files.source import PathLike, file_bytes
from fastbta.io.messages import note, parsed_by_library
from fastbta.io.options import ReadOptions, spelled
from fastbta.io.saved.archives import read_archive
from fastbta.kernels.graph.integrity import BLOCK_ENTRIES, inspect_entries
from fastbta.runtime.costs import INSPECTION_PER_ENTRY_NS
from fastbta.runtime.jit import Array
from fastbta.runtime.threads import Workload, run_chunks, usable_cores
from fastbta.storage import archive, columns
from fastbta.storage.mapped import MappedFile, mapped_file

_APPLICABLE_OPTIONS = ("strict", "threshold", "density", "labels", "coordinates")


def can_map(path: PathLike) -> bool:
    """Whether this is a saved graph. Under another name or in an archive, it is read as bytes."""
    return PurePath(path).suffix.lower() == archive.SUFFIX and GRAPH.is_at(path)


def map_graph(path: PathLike, options: ReadOptions) -> Graph:
    file = mapped_file(path)
    return load_graph(file.content if file else file_bytes(path), options, file)


def load_graph(
    content: archive.Content, options: ReadOptions, file: MappedFile | None = None
) -> Graph:
    """The saved graph, with the options about links applied. Its labels load on first use."""
    record, arrays = read_archive(content, GRAPH)
    with parsed_by_library("a saved graph"):
        fields = _saved_fields(record, arrays)
        graph = MappedGraph._of(fields | {"_file": file}) if file else Graph._of(fields)
        _check_links(graph)
    _refuse_parsing_options(options, graph)
    return with_link_options(graph, options)


def _refuse_parsing_options(options: ReadOptions, graph: Graph) -> None:
    """Among them is `directed=True`, if the links were saved without their direction."""
    files = (options.labels, options.coordinates)
    applies = dict.fromkeys(_APPLICABLE_OPTIONS, True) | {
        "directed": graph.directed or not options.directed,
        "format": options.format == "npz",
        "weight": options.ignores_weights,
        "encoding": any(isinstance(file, str | os.PathLike) for file in files),
    }
    if idle := {name: value for name, value in options.changed().items() if not applies.get(name)}:
        raise InputError(
            f"this is a saved graph, which is not parsed again, so {spelled(**idle)} cannot apply. "
            "Leave that out, or pass it when you read the original file."
        )


def _saved_fields(record: Mapping[str, Any], arrays: Mapping[str, Array]) -> dict[str, Any]:
    """Only the links stay in the file. What it says of the nodes is small, and copied."""

    def array(name: str, dtype: type, *shape: int) -> Array:
        found = arrays[name]
        if found.dtype != dtype or found.shape != shape:
            raise ValueError(f"the array {name!r} has the wrong type or shape")
        return np.require(found, requirements=["C", "A"])

    def column(name: str, encoding: str) -> Callable[[], Array]:
        return partial(_decoded, encoding, arrays[name].copy(), n_nodes)

    n_nodes, n_entries = int(arrays["shape"][0]), len(arrays["indices"])
    is_weighted, places = arrays["data"].dtype != bool, arrays.get("coordinates")
    kinds = record.get("notice_kinds", {})  # as notes, since the first reading gave the warnings
    if places is not None:
        places = array("coordinates", np.float64, n_nodes, places.shape[1]).copy()
    return {
        "indptr": array("indptr", np.int64, n_nodes + 1),
        "indices": array("indices", np.int32, n_entries),
        "directed": bool(record["directed"]),
        "coordinates": places,
        "name": str(record["name"]),
        "dropped_self_loops": int(record["dropped_self_loops"]),
        "merged_repeats": int(record["merged_repeats"]),
        "_weights": array("data", np.float64, n_entries) if is_weighted else None,
        "_are_weights_final": True,
        "_labels": column("labels", record["labels"]) if record["labels"] else None,
        "_notices": tuple(note(kinds.get(it, it), it) for it in map(str, record["notices"])),
        "_columns_used": tuple(record.get("columns_used", {}).items()),
        "_cut": tuple((name, float(at)) for name, at in record.get("cut", {}).items()),
        "_attributes": {
            name: column(f"attribute_{place}", encoding)
            for place, (name, encoding) in enumerate(record["attributes"].items())
        },
    }


def _decoded(encoding: str, stored: Array, n_nodes: int) -> Array:
    with parsed_by_library("a saved graph's labels or attributes"):
        return columns.decode(encoding, stored, n_nodes)


def _check_links(graph: Graph) -> None:
    """Symmetry is tested with a random key, and an asymmetric pattern passes once in 2**32."""
    indptr, indices = kernel_arrays(graph)
    has_ends = 0 < graph.n_nodes <= MAX_NODES and indptr[0] == 0 and indptr[-1] == len(indices)
    if not has_ends or (indptr[1:] < indptr[:-1]).any():
        raise ValueError("its rows do not add up")
    scratches = run_chunks(
        inspect_entries,
        (indptr, indices, np.uint32(int.from_bytes(os.urandom(4)))),
        Workload("Checking the links", len(indices), INSPECTION_PER_ENTRY_NS * len(indices)),
        usable_cores(),
        lambda: (np.empty(BLOCK_ENTRIES + 1, np.uint32), np.zeros(2, np.uint64)),
    )
    n_faults, balance = np.sum([totals for _, totals in scratches], axis=0)
    if n_faults:
        raise ValueError("some links are repeated, out of order, loops or without a node")
    if int(balance) % 2**32 and not graph.directed:
        raise ValueError("it is undirected, but some links lack their reverse")
