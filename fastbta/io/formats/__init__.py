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
from fastbta.io.building.links import Links
from fastbta.io.files.source import Source, without_compression
from fastbta.io.files.unsupported import refuse_other_formats
from fastbta.io.options import ReadOptions, choose

Parts = dict[str, Callable[[], Graph | Links]]

TABLE_KINDS = ("edgelist", "matrix")
# Their marks leave no doubt, though their lines would pass for links or neighbours.
_NEVER_TABLES = ("dl", "dot", "gdf", "json")
_ARCHIVE_SUFFIXES = (".zip", ".tar", ".tgz")


@cache
def modules() -> dict[str, ModuleType]:
    names = [module.name for module in pkgutil.iter_modules(__path__)]
    return {name: importlib.import_module(f"{__name__}.{name}") for name in names}


def recognised(source: Source) -> ModuleType | None:
    in_turn = sorted(modules().items(), key=lambda named: named[0] not in _NEVER_TABLES)
    return next((module for _, module in in_turn if module.recognises(source)), None)


def reader_for(source: Source, options: ReadOptions) -> ModuleType:
    """As the user says, else by content, else by name. Any other text is a table."""
    if options.format is not None:
        check_name(options.format)
        if options.format not in TABLE_KINDS:
            return _able_to_read(modules()[options.format], source, options)
        if source.is_text:
            for name in _NEVER_TABLES:
                if modules()[name].recognises(source):
                    raise InputError(f"this is {name.upper()}: leave format= (--format) out")
            return modules()["table"]
    by_name = (module for module in modules().values() if source.suffix in module.SUFFIXES)
    return recognised(source) or _able_to_read(next(by_name, modules()["table"]), source, options)


def check_name(format: str) -> None:
    checks.one_of("format", format, [*TABLE_KINDS, *sorted(modules().keys() - {"table"})])


def stem(name: str) -> str:
    """A file's name without the endings that tell its format."""
    path = PurePosixPath(without_compression(name))
    known = (*_ARCHIVE_SUFFIXES, *(end for module in modules().values() for end in module.SUFFIXES))
    while path.suffix.lower() in known:
        path = path.with_name(path.stem) if path.stem != "." else path.parent
    return str(path)


def indexed(loaders: list[Callable[[], Graph | Links]]) -> Parts:
    """Networks without names are "[0]", "[1]", ..., unless there is but one."""
    if len(loaders) == 1:
        return {"": loaders[0]}
    return {f"[{place}]": load for place, load in enumerate(loaders)}


def chosen_part(parts: Parts, options: ReadOptions) -> Graph | Links:
    return parts[choose(parts, options.variable if len(parts) > 1 else None, "network")]()


def _able_to_read(module: ModuleType, source: Source, options: ReadOptions) -> ModuleType:
    if not source.is_text and not getattr(module, "IS_BINARY", False):
        refuse_other_formats(source, options)
    return module
