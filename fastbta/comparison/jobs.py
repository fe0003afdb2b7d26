"""Whatever a caller may pass as the networks to compare, brought into one form."""

import glob
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from fastbta.analysis import Analysis, together
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io import as_graph, read_graphs
from fastbta.io.collection.batch import GraphBatch, parts_of
from fastbta.io.collection.graphs import Entry, Graphs, all_different, read_entries
from fastbta.io.collection.windows import Windows
from fastbta.io.files.source import STANDARD_INPUT, PathLike
from fastbta.io.formats import may_hold_several
from fastbta.io.messages import within
from fastbta.measures import Features
from fastbta.measures.batch import of_one_network
from fastbta.notices import Notice, redirected
from fastbta.runtime.costs import NODE_COST_IN_ENTRIES

BYTES_PER_ENTRY = 4


class Job(NamedTuple):
    """One network to analyse, or a batch of small ones. `size` is about their CSR entries."""

    name: str
    network: Entry | Graph | GraphBatch | Features | Analysis
    size: int
    warnings: tuple[Notice, ...] = ()  # of making it a Graph


def size_of(graph: Graph) -> int:
    return len(graph.indices) + NODE_COST_IN_ENTRIES * graph.n_nodes


def opened(graphs: Any) -> Any:
    """The `Graphs` of a stack, a path or a list of paths. Anything else is handed back."""
    if isinstance(graphs, np.ndarray) and graphs.ndim == 3:
        return read_graphs(graphs)
    if _is_path(graphs):
        return read_graphs(anchored(graphs))
    if isinstance(graphs, list | tuple) and graphs and all(map(_is_path, graphs)):
        return read_paths(list(map(anchored, graphs)))
    return graphs


def jobs_of(graphs: Any, n_tasks: int) -> Iterable[Job]:
    """A list if the networks are yet to be loaded, and otherwise drawn from `graphs` on demand.

    A GraphBatch is cut into at least `n_tasks` jobs.
    """
    graphs = opened(graphs)
    if isinstance(graphs, GraphBatch):
        return _jobs_of_batch(graphs, n_tasks)
    if isinstance(graphs, Features):
        of_one_network(graphs)
    if isinstance(graphs, Graphs):
        return jobs_of_entries(graphs)
    if _is_one_network(graphs) or not isinstance(graphs, Iterable):
        raise InputError(
            f"expected several networks, not one {type(graphs).__name__}; put it in a list"
        )
    if isinstance(graphs, Mapping):
        return _jobs_of_objects((str(name), graph) for name, graph in graphs.items())
    return _jobs_of_objects(("", graph) for graph in graphs)


def jobs_of_entries(graphs: Graphs) -> list[Job]:
    if isinstance(graphs, Windows):
        sizes = (2 * graphs._n_records).tolist()
    else:
        sharing = Counter(entry.path for entry in graphs._entries)
        size_in = {path: _file_size(path) // count for path, count in sharing.items()}
        sizes = [size_in[entry.path] for entry in graphs._entries]
    return [Job(it.name, it, size) for it, size in zip(graphs._entries, sizes, strict=True)]


def read_paths(paths: Sequence[PathLike], **reading: Any) -> Graphs:
    """The networks of files, folders, patterns and stacks. A bad one fails only when loaded."""
    if len(paths) == 1:
        return read_entries(paths[0], **reading)
    parts = [several_in(path, reading) for path in paths]
    files = {Path(path) for path, part in zip(paths, parts, strict=True) if part is None}
    alone = (
        {entry.path: entry for entry in read_entries(files, **reading)._entries} if files else {}
    )
    entries: list[Entry] = []
    for path, part in zip(paths, parts, strict=True):
        entries += part or ([alone[Path(path)]] if Path(path) in alone else [])
    names = all_different([entry.name for entry in entries])
    return Graphs(tuple(replace(e, name=name) for e, name in zip(entries, names, strict=True)))


def anchored(path: PathLike) -> str:
    """The path as a worker in another folder can find it."""
    if path in ("", STANDARD_INPUT) or "://" in str(path):
        return str(path)
    return os.path.join(os.getcwd(), os.path.expanduser(path))  # noqa: PTH109, PTH111, PTH118


def several_in(path: PathLike, reading: dict[str, Any]) -> list[Entry] | None:
    """The networks of a folder, a pattern or a stack; None for a file that holds just one."""
    text = os.path.expanduser(path)  # noqa: PTH111 (may be a pattern)
    if os.path.isdir(text):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
        folder, entries = Path(text).resolve().name, read_entries(path, **reading)._entries
        return [replace(entry, name=f"{folder}/{entry.name}") for entry in entries]
    if glob.has_magic(text) and not os.path.exists(text):  # noqa: PTH110
        return list(read_entries(path, **reading)._entries)
    if may_hold_several(text):
        try:
            entries = read_entries(path, **reading)._entries
        except (InputError, ImportError):
            return None  # loading it alone meets the same fault, and names it
        return list(entries) if len(entries) > 1 else None
    return None


def _jobs_of_batch(graphs: GraphBatch, n_tasks: int) -> Iterator[Job]:
    """Runs of small networks stay batches, and each large network is a job of its own."""
    large = np.flatnonzero(graphs.n_nodes > together.MOST_NODES)
    cuts = np.concatenate([large, large + 1, np.arange(n_tasks) * len(graphs) // n_tasks])
    for part in parts_of(graphs, np.sort(cuts).tolist()):
        if len(part) == 1:
            yield Job(part.names[0], part[0], size_of(part._union))
        else:
            yield Job("", part, size_of(part._union))


def _jobs_of_objects(named: Iterable[tuple[str, Any]]) -> Iterator[Job]:
    for position, (name, network) in enumerate(named):
        if isinstance(network, Graph):
            yield Job(name or network.name or str(position), network, size_of(network))
            continue
        if _is_path(network):
            (entry,) = read_entries([anchored(network)])._entries
            yield Job(name or entry.name, entry, _file_size(entry.path))
            continue
        warnings: list[Notice] = []
        if not isinstance(network, Features | Analysis):
            with within(f"network {name or position}"), redirected(warnings.append):
                network = as_graph(network)
        measured = network.features if isinstance(network, Analysis) else network
        graph = measured if isinstance(measured, Graph) else of_one_network(measured).graph
        size = size_of(graph) if graph is network else NODE_COST_IN_ENTRIES * graph.n_nodes
        yield Job(name or graph.name or str(position), network, size, tuple(warnings))


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def _is_one_network(value: Any) -> bool:
    """Matrices, DataFrames and NetworkX graphs can be iterated over, but do not yield networks."""
    is_matrix = isinstance(value, np.ndarray) and value.ndim == 2 and value.dtype != object
    return is_matrix or sparse.issparse(value) or hasattr(value, "columns") or hasattr(value, "adj")


def _file_size(path: Path | None) -> int:
    try:
        return path.expanduser().stat().st_size // BYTES_PER_ENTRY if path else 0
    except (OSError, ValueError, RuntimeError):
        return 0
