"""Tables as CSV, JSON or Parquet, each with a record of how it was made."""

import json
import os
import re
from collections.abc import Mapping
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fastbta._version import __version__
from fastbta.errors import InputError, import_extra
from fastbta.io.writers.atomic import atomic
from fastbta.io.writers.read_back import SIDECAR, sha256_of

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
FOOTNOTES = ("own_measures", "cc2_seed", "warnings", "notices")  # in JSON, these follow the rows
ROWS_AT_ONCE = 20_000  # as Python objects, a whole table of nodes would take gigabytes

_FORMULA = re.compile(r"(?![+-][0-9]+(\.[0-9]+)?\Z)(\s*[=+@-]|[\t\r])")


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
    texts = frame.select_dtypes(exclude=["number", "bool", "datetime", "datetimetz"])
    different = {str(name): texts[name].unique().tolist() for name in texts}
    risky = [name for name, cells in different.items() if any(map(_is_formula, cells))]
    frame = frame.assign(**{name: texts[name].astype(object).map(as_text) for name in risky})
    frame = frame.rename(columns=as_text)
    # Excel takes a file without a byte-order mark for its local code page.
    words = chain(frame.columns, *different.values())
    encoding = "utf-8" if all(str(word).isascii() for word in words) else "utf-8-sig"
    with atomic(path) as table:
        frame.to_csv(table, index=False, encoding=encoding, lineterminator="\r\n")
        table.flush()
        record = record | {"sha256": sha256_of(Path(table.name))}
        with atomic(path.with_suffix(SIDECAR)) as sidecar:
            sidecar.write(f"{to_json(record, indent=2)}\n".encode())


def _is_formula(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_FORMULA.match(cell))


def as_text(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if _is_formula(cell) else cell


def json_rows(frame: "pd.DataFrame") -> list[dict[Any, Any]]:
    """With None for the cells that are missing or infinite, which JSON cannot hold."""
    is_given = frame.notna() & ~frame.isin([np.inf, -np.inf])
    return frame.astype(object).where(is_given, None).to_dict("records")


def _write_json(frame: "pd.DataFrame", path: Path, record: dict[str, Any]) -> None:
    head = {key: value for key, value in record.items() if key not in FOOTNOTES}
    opening, _, closing = to_json(head | {"rows": []} | record).partition(', "rows": [')
    with atomic(path) as file:
        file.write(f'{opening}, "rows": ['.encode())
        for start in range(0, len(frame), ROWS_AT_ONCE):
            rows = to_json(json_rows(frame.iloc[start : start + ROWS_AT_ONCE]))[1:-1]
            file.write(f"{', ' if start else ''}{rows}".encode())
        file.write(f"{closing}\n".encode())


def _write_parquet(frame: "pd.DataFrame", path: Path, record: dict[str, Any]) -> None:
    arrow = import_extra("pyarrow", "formats", "Writing Parquet")
    parquet = import_extra("pyarrow.parquet", "formats", "Writing Parquet")
    # In Parquet a column has one type.
    mixed = [str(name) for name in frame if frame[name].dtype == object]
    frame = frame.assign(**{name: frame[name].map(str, na_action="ignore") for name in mixed})
    table = arrow.Table.from_pandas(frame, preserve_index=False)
    table = table.replace_schema_metadata(table.schema.metadata | {"fastbta": to_json(record)})
    with atomic(path) as file:
        parquet.write_table(table, file)


WRITERS = {".csv": _write_csv, ".json": _write_json, ".parquet": _write_parquet}
