"""Reading back the record that every written table carries."""

import hashlib
import html
import json
import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Any

SIDECAR = ".meta.json"
SAVED_REGIONS = "fitted_regions.json"
WRITING_SECONDS = 2  # from the sidecar's last byte to the table's, on the coarsest file system
MOST_HEAD_LINES = 10_000
_FIRST_COLUMNS = (b"node,", b"group,", b"region,", b"network,", b"/network,")


def record_in(path: Path) -> dict[str, Any]:
    """That of a .csv, .json, .parquet or .graphml table; empty for any file but fastbta's."""
    holder = path.with_suffix(SIDECAR) if path.suffix == ".csv" else path
    try:
        record = json.loads(_READERS[holder.suffix](holder)) if holder.is_file() else {}
    except (OSError, ValueError, LookupError, TypeError, RecursionError, ImportError):
        return {}
    return record if isinstance(record, dict) and "fastbta_version" in record else {}


def is_as_written(path: Path, record: dict[str, Any]) -> bool:
    """Whether the record still belongs to the table. A CSV file can change without its sidecar."""
    if path.suffix != ".csv" or not path.exists():
        return True
    try:
        if "sha256" in record:
            return path.is_file() and bool(record["sha256"] == sha256_of(path))
        # Release 1.0.0 recorded no digest.
        delay = path.stat().st_mtime - path.with_suffix(SIDECAR).stat().st_mtime
        with path.open("rb") as file:
            header = file.readline().removeprefix(b"\xef\xbb\xbf")
    except OSError:
        return False
    is_like_ours = header.startswith(_FIRST_COLUMNS) and header.endswith(b"\r\n")
    return is_like_ours and abs(delay) <= WRITING_SECONDS


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _in_json(path: Path) -> bytes:
    """Up to the rows, which would be slow to parse."""
    head, rows, _ = path.read_bytes().partition(b', "rows": [')
    return head + b"}" if rows else head


def _in_parquet(path: Path) -> bytes:
    from pyarrow import parquet

    return bytes(parquet.read_schema(path).metadata[b"fastbta"])


def _in_graphml(path: Path) -> str:
    with path.open(encoding="utf-8") as file:
        head = "".join(islice(file, MOST_HEAD_LINES))
    return html.unescape(re.findall('<data key="fastbta">([^<]*)', head)[0])


_READERS: dict[str, Callable[[Path], str | bytes]] = {
    ".json": _in_json,
    ".parquet": _in_parquet,
    ".graphml": _in_graphml,
}
