"""The file formats. Each module here is one, and its name is the value for `format=`.

A module holds:
    SUFFIXES                       the file name endings that mean this format
    IS_BINARY = True               only if the format is not text
    recognises(source) -> bool     whether the content leaves no doubt that it is this format
    read(source, options)          a Graph, or the Links to make one from
    parts(source, options)         only if a file may hold several networks: {name: loader}
    as_table(source, options)      only if it is a table in binary form: the same as CSV
"""

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache
from pathlib import PurePosixPath
from types import ModuleType

from fastbta import checks
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.links import Links
from fastbta.io.options import ReadOptions
from fastbta.io.source import Source, without_compression

Parts = dict[str, Callable[[], Graph | Links]]

TABLE_KINDS = ("edgelist", "matrix")
_ARCHIVE_SUFFIXES = (".zip", ".tar", ".tgz")


@cache
def modules() -> dict[str, ModuleType]:
    names = [module.name for module in pkgutil.iter_modules(__path__)]
    return {name: importlib.import_module(f"{__name__}.{name}") for name in names}


def recognised(source: Source) -> ModuleType | None:
    return next((module for module in modules().values() if module.recognises(source)), None)


def reader_for(source: Source, options: ReadOptions) -> ModuleType:
    """As the user says, else by content, else by name. Any other text is a table."""
    if options.format is not None:
        check_name(options.format)
        if options.format not in TABLE_KINDS:
            return _able_to_read(modules()[options.format], source)
        if source.is_text:
            return modules()["table"]
    by_name = (module for module in modules().values() if source.suffix in module.SUFFIXES)
    return recognised(source) or _able_to_read(next(by_name, modules()["table"]), source)


def check_name(format: str) -> None:
    checks.one_of("format", format, [*TABLE_KINDS, *sorted(modules().keys() - {"table"})])


def stem(name: str) -> str:
    """A file's name without the endings that tell its format."""
    path = PurePosixPath(without_compression(name))
    known = (*_ARCHIVE_SUFFIXES, *(end for module in modules().values() for end in module.SUFFIXES))
    while path.suffix.lower() in known:
        path = path.with_name(path.stem) if path.stem != "." else path.parent
    return str(path)


def _able_to_read(module: ModuleType, source: Source) -> ModuleType:
    if not source.is_text and not getattr(module, "IS_BINARY", False):
        raise InputError(
            "it is not text, nor a binary format that fastbta reads (.mat, .npy, .npz, .parquet, "
            ".xlsx). Export the network as CSV or GraphML."
        )
    return module
