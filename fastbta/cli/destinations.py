"""Where commands write, and what an earlier run left there.

Each place is tried before the work, so that none of it is lost. An earlier run's files are told by
their content, never by a name alone.
"""

import importlib
import json
import os
import tempfile
from collections.abc import Callable, Collection, Iterable
from itertools import chain
from pathlib import Path
from typing import Any

from fastbta import checks
from fastbta.cli import console
from fastbta.errors import InputError
from fastbta.io.datasets.contents import files_of
from fastbta.io.writers.read_back import SAVED_REGIONS, SIDECAR, is_as_written, record_in
from fastbta.notices import as_flags
from fastbta.runtime import progress
from fastbta.storage.atomic import atomic


def _check_folder(folder: Path, flag: str) -> None:
    """Refuse a folder that can be neither made nor written to. Nothing is left behind."""
    whole = expanded(folder).absolute()
    try:
        nearest = next(place for place in (whole, *whole.parents) if place.exists())
        if not nearest.is_dir():
            raise InputError(f"{flag}: {nearest} is a file, not a folder. Choose another place.")
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(
            f"{flag}: cannot write to {folder}: {error.strerror}. Choose another place."
        ) from error


def check_file(path: Path, flag: str, inputs: Iterable[str] = ()) -> None:
    """Refuse a file that cannot be written, or that would replace one of the `inputs`."""
    _check_folder(path.parent, flag)
    target = expanded(path)
    if not target.exists():
        return
    if not target.is_file():
        raise InputError(f"{flag}: {path} is a folder or a device. Choose another place.")
    sources = (files_of(it) if os.path.isdir(it) else [it] for it in map(expanded, inputs))  # noqa: PTH112
    if any(is_same_file(source, target) for source in chain.from_iterable(sources)):
        raise InputError(f"{flag} would replace the input {path}. Choose another place.")


def check_out_format(out: Path | None, out_format: str | None, formats: Collection[str]) -> None:
    """Refuse an `--out-format` that cannot be written."""
    if out_format is None:
        return
    checks.one_of("--out-format", out_format, formats)
    if out is None:
        raise InputError("--out-format needs --out DIR, the folder to write to")


def check_report(page: Path, inputs: Iterable[str] = ()) -> None:
    """Refuse a `--report` that cannot be made. Any other name is more likely the user's data."""
    if page.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--report takes the name of a page, such as report.html, not {page}")
    check_file(page, "--report", inputs)
    importlib.import_module("fastbta.viz")  # which names the extra, if that is missing


def write_report(
    make: Callable[[Any], bytes], page: Path, plane: str | None, reading: dict[str, Any]
) -> None:
    """Write the `--report` that `make` gives for the command's `Style`, and say where."""
    from fastbta.viz.report import Style

    with progress.task("Writing the report"), atomic(page) as file:
        file.write(make(Style(plane, reading, as_flags)))
    console.notice(f"wrote {page}")


def is_same_file(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other)
    except OSError:
        return False


def expanded(path: str | Path) -> Path:
    """With the home folder in place of a leading ~."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 (pathlib's fails on a name such as ~draft)


COMPARISON_TABLES = (
    *("fingerprints", "regions", "distances", "network_nodes", "consistency", "network_scores"),
    *("node_changes", "group_test", "groups_by_region", "groups_by_node"),
    *("trend_test", "trend_by_region", "trend_by_node"),
)
_ANALYSIS_TABLES = ("nodes", "motifs", "fingerprint", "stability", "anomalies", "significance")
_TABLES = (*_ANALYSIS_TABLES, *COMPARISON_TABLES)
_SUFFIXES = (".csv", ".json", ".parquet", ".graphml")


def results_in(folder: Path, but: Collection[Path] = ()) -> list[Path]:
    """Those that `analyze` or `compare` wrote, and that nobody has changed since."""
    found = []
    for table in _TABLES:
        for path in (folder / f"{table}{suffix}" for suffix in _SUFFIXES):
            record = {} if path in but else record_in(path)
            is_ours = record.get("table") == table and "reading" in record  # as only commands add
            if is_ours and is_as_written(path, record):
                found += _with_sidecar(path)
    if _holds_regions(folder / SAVED_REGIONS):
        found.append(folder / SAVED_REGIONS)
    return [path for path in found if path.exists() and path not in but]


def clear_earlier_run(out: Path, written: Collection[str], inputs: Iterable[str | Path]) -> None:
    """Remove the results other than those just `written`, unless they are this run's `inputs`."""
    folder = expanded(out)
    fresh = {path for name in written for path in _with_sidecar(folder / name)}
    stale = [path for path in results_in(folder, but=fresh) if not path.is_symlink()]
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
    from fastbta.comparison import regions_file  # which `analyze` would wait for

    try:
        is_file = os.path.isfile(path)  # noqa: PTH113 (Path.is_file can raise)
        return is_file and bool(json.loads(path.read_bytes())["format"] == regions_file.FORMAT)
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return False
