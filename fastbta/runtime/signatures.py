"""The list of all kernels, with the types that each is called with, in `kernels/signatures.txt`.

A line reads like a call, as in `graph.csr.f(int64, readonly(float64[:, :]), (bool, uint8[:]))`.
Kernels and named tuples go by their place in `fastbta.kernels`. The tests keep the list.
"""

import ast
import re
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from numba import types

from fastbta.runtime import cache

LIST = Path(__file__).parents[1] / "kernels" / "signatures.txt"
UNGROUPED = "other"

_KERNELS = "fastbta.kernels."
_GENERATOR = types.NumPyRandomGeneratorType("NumPyRandomGeneratorType")
_OTHER_NAMES = {str(kind): kind for kind in (types.boolean, _GENERATOR)}  # than in `numba.types`
_UNUSUAL_ARRAYS: dict[str, dict[str, Any]] = {
    "fortran": {"layout": "F"},
    "strided": {"layout": "A"},
    "readonly": {"readonly": True},
}


def groups() -> dict[str, list[str]]:
    """The lines under each `[heading]`. All groups but `UNGROUPED` tend to be needed together."""
    _, *parts = re.split(r"(?m)^\[(.+)\]$", LIST.read_text())
    bodies = (list(filter(None, body.splitlines())) for body in parts[1::2])
    return dict(zip(parts[::2], bodies, strict=True))


def listed() -> list[str]:
    """Every line, once."""
    return list(dict.fromkeys(line for lines in groups().values() for line in lines))


def folder_of(line: str, processors: list[cache.Processor]) -> Path | None:
    """Where the cache holds a line's kernel for one of these processors, if it does."""
    found = cache.find(*parse(line), processors)
    return found[0] if found else None


def spell(function: Any, arguments: tuple[Any, ...]) -> str:
    """Write the line for a kernel, or a named tuple, with these Numba types."""
    name = f"{function.__module__.removeprefix(_KERNELS)}.{function.__name__}"
    return f"{name}({', '.join(map(_spell_type, arguments))})"


def _spell_type(kind: Any) -> str:
    members = getattr(kind, "types", ())
    if hasattr(kind, "instance_class"):
        return spell(kind.instance_class, members)
    if isinstance(kind, types.BaseTuple):
        return f"({', '.join(map(_spell_type, members))}{',' * (len(members) == 1)})"
    if isinstance(kind, types.Array):
        text = f"{kind.dtype}[{', '.join(':' * kind.ndim)}]"
        traits = {"layout": kind.layout, "readonly": not kind.mutable}
        for word, trait in _UNUSUAL_ARRAYS.items():
            text = f"{word}({text})" if trait.items() <= traits.items() else text
        return text
    return str(kind)


def parse(line: str) -> tuple[Any, tuple[Any, ...]]:
    """Import the kernel of a line, and give it with the Numba types of its arguments."""
    return _parse_call(ast.parse(line, mode="eval").body)


def _parse_call(call: Any) -> tuple[Any, tuple[Any, ...]]:
    name = ast.unparse(call.func)
    function = resolve_name(name if name.startswith("fastbta.") else _KERNELS + name)
    return function, tuple(map(_parse_type, call.args))


def _parse_type(node: ast.expr) -> Any:
    match node:
        case ast.Call(func=ast.Name(id=word), args=[array]):
            return _parse_type(array).copy(**_UNUSUAL_ARRAYS[word])
        case ast.Call():
            named_tuple, members = _parse_call(node)
            return types.BaseTuple.from_types(members, named_tuple)
        case ast.Tuple(elts=members):
            return types.BaseTuple.from_types(list(map(_parse_type, members)))
        case ast.Subscript(value=item, slice=axes):
            return types.Array(_parse_type(item), ast.unparse(axes).count(":"), "C")
    name = ast.unparse(node)
    return _OTHER_NAMES[name] if name in _OTHER_NAMES else getattr(types, name)
