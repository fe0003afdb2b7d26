"""An analysis as a file for other programs."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fastbta import checks
from fastbta.display import unused_name
from fastbta.errors import InputError
from fastbta.io.writers.tables import WRITERS, write_table


def write_results(analysis: Any, path: str | os.PathLike[str], *, table: str = "nodes") -> None:
    """Write a table of an Analysis to a file, for other programs.

    Each file records the options and fastbta's version; for x.csv they are in x.meta.json. It is
    written whole or not at all.

    Parameters
    ----------
    analysis : Analysis
        The result of `analyze`.
    path : str or path-like
        Where to write. Its suffix chooses the format: .csv, .json, .parquet or .graphml. GraphML
        holds the network, with the node table as attributes, for Gephi or Cytoscape.
    table : {"nodes", "motifs"}, default "nodes"
        Whether to write a row for each node or for each motif group.

    Examples
    --------
    >>> import pathlib, tempfile, fastbta
    >>> analysis = fastbta.analyze(fastbta.Graph.from_edges([(0, 1), (0, 2), (0, 3)]))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_results(analysis, pathlib.Path(folder, "nodes.csv"))
    ...     sorted(file.name for file in pathlib.Path(folder).iterdir())
    ['nodes.csv', 'nodes.meta.json']
    """
    if not hasattr(analysis, "motif_frame"):
        raise InputError(f"expected the result of analyze, not a {type(analysis).__name__}")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the place to write must be a path, not {path!r}")
    checks.one_of("table", table, ("nodes", "motifs"))
    suffix = Path(path).suffix.lower()
    metadata = {"table": table, **record_of(analysis), **footnotes_of(analysis)}
    if suffix in WRITERS:
        frame = analysis.to_frame() if table == "nodes" else analysis.motif_frame()
        write_table(frame, path, metadata=metadata)
    elif suffix == ".graphml" and table == "nodes":
        from fastbta.io.writers.graphml import write_graphml  # which loads pandas

        write_graphml(analysis.features.graph, node_attributes(analysis), path, metadata=metadata)
    else:
        allowed = ", ".join([*WRITERS, ".graphml"] if table == "nodes" else WRITERS)
        raise InputError(f"cannot write {path}: for the {table} its name must end in {allowed}")


def node_attributes(analysis: Any, further: Iterable[Any] = ()) -> Any:
    """The node table for GraphML, with the columns of `further` tables.

    Those have a row for each analysed node, or for each node of the network.
    The columns after `why` give way to an attribute of the input, such as an atlas's `region`.
    """
    features, frame = analysis.features, analysis.to_frame()
    first, added = frame.loc[:, :"why"], frame.loc[:, "why":].drop(columns="why")
    attributes = first.drop(columns="node")
    for table in (added, *further):
        if len(table) > len(frame):
            table = table.iloc[features.nodes].set_axis(frame.index)
        for name, column in table.drop(columns=["node", "singular"], errors="ignore").items():
            attributes[unused_name(name, [*attributes, *features.graph.attributes])] = column
    return attributes.set_axis(features.nodes)


def record_of(analysis: Any) -> dict[str, Any]:
    """What was analysed, with which options, and the headline of the result."""
    graph = analysis.features.graph
    return {
        "network": {
            name: getattr(graph, name)
            for name in ("name", "n_nodes", "n_edges", "directed", "notices")
        },
        "options": analysis._saved_options,
        "w": analysis.w,
        "k": analysis.k,
        "explained": analysis.explained,
    }


def footnotes_of(analysis: Any) -> dict[str, Any]:
    """What every record ends with: what the options do not tell, and why the result needs care."""
    features = analysis.features
    return {
        "own_measures": features._own,
        "cc2_seed": features._options.cc2_seed,
        "warnings": analysis.warnings,
    }
