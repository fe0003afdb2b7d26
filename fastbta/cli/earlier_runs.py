"""The files that an earlier run left in `--out`. Their content tells them, never a name alone."""

import json
import os
from collections.abc import Collection, Iterable
from pathlib import Path

from fastbta.cli import console
from fastbta.cli.destinations import expanded, is_same_file
from fastbta.comparison import regions_file
from fastbta.io.writers.read_back import SIDECAR, is_as_written, record_in

SAVED_REGIONS = "fitted_regions.json"
_TABLES = ("nodes", "motifs", "fingerprint", "stability", "fingerprints", "regions", "distances")
_SUFFIXES = (".csv", ".json", ".parquet", ".graphml")


def results_in(folder: Path) -> list[Path]:
    """Those that `analyze` or `compare` wrote, and that nobody has changed since."""
    found = []
    for table in _TABLES:
        for path in (folder / f"{table}{suffix}" for suffix in _SUFFIXES):
            record = record_in(path)
            is_ours = record.get("table") == table and "reading" in record  # as only commands add
            if is_ours and is_as_written(path, record):
                found += _with_sidecar(path)
    if _holds_regions(folder / SAVED_REGIONS):
        found.append(folder / SAVED_REGIONS)
    return [path for path in found if path.exists()]


def clear(out: Path, written: Collection[str], inputs: Iterable[str | Path]) -> None:
    """Remove the results other than those just `written`, unless they are this run's `inputs`."""
    folder = expanded(out)
    fresh = {path for name in written for path in _with_sidecar(folder / name)}
    stale = [path for path in results_in(folder) if path not in fresh and not path.is_symlink()]
    for source in map(expanded, inputs):
        for path in [path for path in stale if is_same_file(path, source)]:
            stale = [other for other in stale if other not in _with_sidecar(path)]
    for path in stale:
        path.unlink(missing_ok=True)
    if stale:
        console.notice(f"removed an earlier run's {', '.join(path.name for path in stale)}")
    for path in (folder / f"{table}.csv" for table in _TABLES):
        if path not in fresh and path.exists() and record_in(path):
            console.notice(f"{path} is not from this run, and was left as it is", "warning")


def _with_sidecar(path: Path) -> list[Path]:
    return [path, path.with_suffix(SIDECAR)] if path.suffix == ".csv" else [path]


def _holds_regions(path: Path) -> bool:
    try:
        is_file = os.path.isfile(path)  # noqa: PTH113 (Path.is_file can raise)
        return is_file and bool(json.loads(path.read_bytes())["format"] == regions_file.FORMAT)
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return False
