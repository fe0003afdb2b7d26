"""The file formats. Each module here is one, and its name is the value for `format=`.

A module holds `SUFFIXES`, the file name endings that mean this format, and `read(source, options)`,
which returns a Graph or the Links to make one from. It may also hold:

    recognises(source)         whether the content leaves no doubt that it is this format
    IS_UNMISTAKABLE = True     if its lines would pass for a table, though `recognises` is certain
    READS_BINARY = True        if it takes files that are not text
    parts(source, options)     {name: loader}, if a file may hold several; `read` is then optional
    COLLECTION_SUFFIXES        the endings of such files, if they are not `SUFFIXES`
    as_table(source, options)  if it is a table in binary form: the same as CSV
    as_frame(source)           if it is a typed table: the same as a DataFrame
"""

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache
from itertools import chain
from pathlib import PurePosixPath
from types import ModuleType

from fastbta import checks
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.building.links import Links, Parts
from fastbta.io.files.source import Source, without_compression
from fastbta.io.files.unsupported import refuse_other_formats
from fastbta.io.options import ReadOptions, choose

TABLE_KINDS = ("edgelist", "matrix")
_ARCHIVE_SUFFIXES = (".zip", ".tar", ".tgz")


@cache
def modules() -> dict[str, ModuleType]:
    names = [module.name for module in pkgutil.iter_modules(__path__)]
    return {name: importlib.import_module(f"{__name__}.{name}") for name in names}


def recognised(source: Source) -> ModuleType | None:
    return next((module for module in _recognisers() if module.recognises(source)), None)


@cache
def _recognisers() -> list[ModuleType]:
    able = (module for module in modules().values() if hasattr(module, "recognises"))
    return sorted(able, key=lambda module: not _is_unmistakable(module))


def reader_for(source: Source, options: ReadOptions) -> ModuleType:
    """As the user says, else by content, else by name. Any other text is a table."""
    if options.triangle is not None or options.format == "triangle":
        holder = recognised(source)  # a file of arrays holds flat triangles among its variables
        holds_arrays = not source.is_text and not hasattr(holder, "as_table")
        return holder if holder and holds_arrays else modules()["triangle"]
    if options.format is not None:
        check_name(options.format)
        if options.format not in TABLE_KINDS:
            return _able_to_read(modules()[options.format], source, options)
        if source.is_text:
            for name, module in modules().items():
                if _is_unmistakable(module) and module.recognises(source):
                    raise InputError(f"this is {name.upper()}: leave format= (--format) out")
            return modules()["table"]
    by_name = (module for module in modules().values() if source.suffix in module.SUFFIXES)
    return recognised(source) or _able_to_read(next(by_name, modules()["table"]), source, options)


def read(source: Source, options: ReadOptions) -> Graph | Links:
    """The file's one network, or the one that the user named."""
    reader = reader_for(source, options)
    if hasattr(reader, "read"):
        try:
            return reader.read(source, options)
        except InputError as error:
            is_table = (
                reader in (modules()["table"], modules()["triangle"]) and not options.triangle
            )
            if is_table and (advice := modules()["triangle"].advice(source)):
                raise InputError(f"{str(error).rstrip('.')}.{advice}") from None
            raise
    parts = reader.parts(source, options)
    return parts[choose(parts, options.variable if len(parts) > 1 else None, "network")]()


def check_name(format: str) -> None:
    checks.one_of("format", format, [*TABLE_KINDS, *sorted(modules().keys() - {"table"})])


def stem(name: str) -> str:
    """A file's name without the endings that tell its format."""
    path = PurePosixPath(without_compression(name))
    while path.suffix.lower() in _known_suffixes():
        path = path.with_name(path.stem) if path.stem != "." else path.parent
    return str(path)


@cache
def _known_suffixes() -> set[str]:
    return {*_ARCHIVE_SUFFIXES, *(end for module in modules().values() for end in module.SUFFIXES)}


def may_hold_several(name: str) -> bool:
    """Whether the file's name is that of an archive, or of a format with several networks."""
    return without_compression(name).lower().endswith(_collection_suffixes())


@cache
def _collection_suffixes() -> tuple[str, ...]:
    able = (module for module in modules().values() if hasattr(module, "parts"))
    suffixes = (getattr(module, "COLLECTION_SUFFIXES", module.SUFFIXES) for module in able)
    return (*_ARCHIVE_SUFFIXES, *chain.from_iterable(suffixes))


def indexed(loaders: list[Callable[[], Graph | Links]]) -> Parts:
    """Networks without names are "[0]", "[1]", ..., unless there is but one."""
    if len(loaders) == 1:
        return {"": loaders[0]}
    return {f"[{place}]": load for place, load in enumerate(loaders)}


def _able_to_read(module: ModuleType, source: Source, options: ReadOptions) -> ModuleType:
    if not source.is_text and not getattr(module, "READS_BINARY", False):
        refuse_other_formats(source, options)
    return module


def _is_unmistakable(module: ModuleType) -> bool:
    return getattr(module, "IS_UNMISTAKABLE", False)
