"""Where commands write. Each place is tried before the work, so that none of it is lost."""

import importlib
import os
import tempfile
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from fastbta import checks
from fastbta.cli import console
from fastbta.errors import InputError, import_extra
from fastbta.runtime import progress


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
    if any(is_same_file(source, target) for source in map(expanded, inputs)):
        raise InputError(f"{flag} would replace the input {path}. Choose another place.")


def check_out_format(out: Path | None, out_format: str | None, formats: Collection[str]) -> None:
    """Refuse an `--out-format` that cannot be written."""
    if out_format is None:
        return
    checks.one_of("--out-format", out_format, formats)
    if out is None:
        raise InputError("--out-format needs --out DIR, the folder to write to")
    if out_format == "parquet":
        import_extra("pyarrow", "formats", "Writing Parquet")


def check_report(page: Path, inputs: Iterable[str] = ()) -> None:
    """Refuse a `--report` that cannot be made. Any other name is more likely the user's data."""
    if page.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--report takes the name of a page, such as report.html, not {page}")
    check_file(page, "--report", inputs)
    importlib.import_module("fastbta.viz")  # which names the extra, if that is missing


def write_report(
    result: Any, page: Path, reading: dict[str, Any], left_out: Collection[str] = ()
) -> None:
    """Write the `--report` of an analysis or a comparison, and say where."""
    from fastbta.viz.report import save_report

    with progress.task("Writing the report"):
        save_report(result, page, reading, left_out)
    console.notice(f"wrote {page}")


def is_same_file(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other)
    except OSError:
        return False


def expanded(path: str | Path) -> Path:
    """With the home folder in place of a leading ~."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 (pathlib's fails on a name such as ~draft)
