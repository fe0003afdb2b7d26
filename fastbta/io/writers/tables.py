"""Tables as CSV, JSON or Parquet, each with a record of how it was made."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fastbta._version import __version__
from fastbta.errors import InputError
from fastbta.io.writers.read_back import SIDECAR
from fastbta.storage.atomic import atomic

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
FOOTNOTES = ("own_measures", "cc2_seed", "warnings", "notices")  # in JSON, these follow the rows


def write_table(
    frame: "pd.DataFrame", path: str | os.PathLike[str], *, metadata: Mapping[str, Any]
) -> None:
    """Write `frame` in the format that the suffix names. A named index becomes a column.

    `metadata` and the versions go into the file; for `x.csv`, into `x.meta.json` beside it,
    with the digest that ties the two together.
    """
    path = Path(path)
    writer = WRITERS.get(path.suffix.lower())
    if writer is None:
        raise InputError(f"cannot write {path}: its name must end in one of {', '.join(WRITERS)}")
    flat = frame.reset_index(drop=not any(frame.index.names)).rename(columns=str)
    writer(flat, path, stamped(metadata))


def stamped(metadata: Mapping[str, Any]) -> dict[str, Any]:
    """`metadata` under the versions of the format and of fastbta."""
    return {"format_version": FORMAT_VERSION, "fastbta_version": __version__, **metadata}


def to_json(value: Any, *, indent: int | None = None) -> str:
    """JSON text, with NumPy's values as plain ones and anything else foreign as text."""

    def plain(item: Any) -> Any:
        return item.tolist() if isinstance(item, np.ndarray | np.generic) else str(item)

    return json.dumps(value, default=plain, ensure_ascii=False, indent=indent)


def _write_csv(frame: "pd.DataFrame", path: Path, record: dict[str, Any]) -> None:
    from fastbta.io.writers.delimited import spreadsheet_lines

    digest = hashlib.sha256()
    with atomic(path) as table:
        for block in spreadsheet_lines(frame):
            table.write(block)
            digest.update(block)
        table.flush()
        record = record | {"sha256": digest.hexdigest()}
        with atomic(path.with_suffix(SIDECAR)) as sidecar:
            sidecar.write(f"{to_json(record, indent=2)}\n".encode())


def json_rows(frame: "pd.DataFrame") -> list[dict[Any, Any]]:
    """With None for the cells that are missing or infinite, which JSON cannot hold."""
    is_given = frame.notna() & ~frame.isin([np.inf, -np.inf])
    return frame.astype(object).where(is_given, None).to_dict("records")


def _json_value(value: Any) -> str:
    import pandas as pd

    is_missing = pd.api.types.is_scalar(value) and (pd.isna(value) or value in (np.inf, -np.inf))
    return to_json(None if is_missing else value)


def _write_json(frame: "pd.DataFrame", path: Path, record: dict[str, Any]) -> None:
    from fastbta.io.writers.lines import Field, Style, cells_of, lines

    style = Style(_json_value, special=bytes(range(32)) + b'"\\', quote='"')
    fields: list[Field] = []
    for name, column in frame.items():
        key = f"{'' if fields else ', {'}{to_json(name)}: "
        fields.append(Field(cells_of(column, style), before=key, missing=f"{key}null"))
    head = {key: value for key, value in record.items() if key not in FOOTNOTES}
    opening, _, closing = to_json(head | {"rows": []} | record).partition(', "rows": [')
    blocks = lines(fields, style, separator=", ", end="}")
    with atomic(path) as file:
        file.write(f'{opening}, "rows": ['.encode())
        file.write(next(blocks, b"")[len(", ") :])
        file.writelines(blocks)
        file.write(f"{closing}\n".encode())


def _write_parquet(frame: "pd.DataFrame", path: Path, record: dict[str, Any]) -> None:
    import pandas as pd
    import pyarrow as pa
    from pyarrow import parquet

    # In Parquet a column has one type.
    objects = [str(name) for name in frame if frame[name].dtype == object]
    mixed = [name for name in objects if pd.api.types.infer_dtype(frame[name]) != "string"]
    frame = frame.assign(**{name: frame[name].map(str, na_action="ignore") for name in mixed})
    table = pa.Table.from_pandas(frame, preserve_index=False)
    table = table.replace_schema_metadata(table.schema.metadata | {"fastbta": to_json(record)})
    with atomic(path) as file:
        parquet.write_table(table, file)


WRITERS = {".csv": _write_csv, ".json": _write_json, ".parquet": _write_parquet}
