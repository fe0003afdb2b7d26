"""A Graph in an archive: the arrays that SciPy expects of a CSR matrix, and all else besides."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fastbta.notices import Notice
from fastbta.runtime.jit import Array
from fastbta.storage import archive, columns

GRAPH = archive.Kind(
    "graph",
    version=1,
    otherwise="it holds no network. If it holds saved measures, open it with load_features, or "
    "name the network's file and pass this one as cache= (--cache).",
)


def save_fields(path: archive.PathLike, fields: Mapping[str, Any]) -> list[Notice]:
    """Write a Graph's fields, whose columns are loaded. Return what the file could not keep."""
    archive.check_name(path)
    indices, weights, labels = fields["indices"], fields["_weights"], fields["_labels"]
    arrays = {
        "format": np.array(b"csr"),
        "_is_array": np.array(True),
        "shape": np.array([len(fields["indptr"]) - 1] * 2, np.int64),
        "indptr": fields["indptr"],
        "indices": indices,
        "data": np.ones(len(indices), bool) if weights is None else weights,
    }
    if fields["coordinates"] is not None:
        arrays["coordinates"] = fields["coordinates"]
    losses = []

    def stored(member: str, column: Array, what: str) -> str:
        encoding, arrays[member], foreign = columns.encode(column)
        if foreign:
            classes = ", ".join(sorted(foreign))
            text = f"in {what}, objects of the class {classes} were saved as text"
            losses.append(Notice("saved as text", text))
        return encoding

    record = {
        "name": fields["name"],
        "directed": bool(fields["directed"]),
        "dropped_self_loops": int(fields["dropped_self_loops"]),
        "merged_repeats": int(fields["merged_repeats"]),
        "labels": None if labels is None else stored("labels", labels, "the labels"),
        "attributes": {
            name: stored(f"attribute_{place}", column, f"the attribute {name!r}")
            for place, (name, column) in enumerate(fields["_attributes"].items())
        },
    }
    notices = [*fields["_notices"], *losses]
    record["notices"] = notices
    record["notice_kinds"] = {it: it.kind for it in notices if isinstance(it, Notice)}
    record["columns_used"] = dict(fields["_columns_used"])
    record["cut"] = dict(fields["_cut"])
    archive.write(path, GRAPH, record, arrays)
    return losses
