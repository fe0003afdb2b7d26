"""Docstrings describe the functions that carry them."""

import inspect
import pkgutil
import re
from functools import cached_property
from importlib import import_module

import pytest

import fastbta

PUBLIC_MODULES = ["", ".embed", ".examples", ".models", ".sklearn", ".viz"]


def function_of(member):
    if isinstance(member, property):
        return member.fget
    if isinstance(member, cached_property):
        return member.func
    for wrapped in "py_func", "__func__":
        member = getattr(member, wrapped, member)
    return member


def with_members(objects, hidden="__"):
    """Those that are fastbta's functions or classes, and the methods of those classes."""
    for each in map(function_of, objects):
        is_code = inspect.isfunction(each) or inspect.isclass(each)
        if is_code and each.__module__.startswith("fastbta"):
            yield each
            if inspect.isclass(each):
                members = (it for name, it in vars(each).items() if not name.startswith(hidden))
                yield from with_members(members, hidden)


def everything():
    names = (module.name for module in pkgutil.walk_packages(fastbta.__path__, "fastbta."))
    return set(with_members(it for name in names for it in vars(import_module(name)).values()))


def exports(module):
    own = [name for name, it in vars(module).items() if inspect.getmodule(it) is module]
    return [getattr(module, name) for name in getattr(module, "__all__", own)]


def public():
    modules = [import_module(f"fastbta{name}") for name in PUBLIC_MODULES]
    exported = with_members((it for module in modules for it in exports(module)), hidden="_")
    return {it for it in exported if inspect.isfunction(it) and not it.__name__.startswith("_")}


def described(function):
    """The names in its section Parameters, or None without that section."""
    text = inspect.cleandoc(function.__doc__ or "")
    section = re.search(r"^Parameters\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", text, re.M | re.S)
    headings = section and re.findall(r"^[^\s:][^:\n]*", section[1], re.M)
    return headings and {name.strip("* ") for heading in headings for name in heading.split(",")}


def taken(function):
    return set(inspect.signature(function).parameters) - {"self", "cls"}


def discrepancies(function):
    names = described(function)
    if "options" in names:  # which stands for all that are not named
        return names - taken(function) - {"options"}
    return names ^ taken(function)


def misdescribed(functions):
    found = {it.__qualname__: discrepancies(it) for it in functions if described(it)}
    return {name: names for name, names in found.items() if names}


def test_the_parameters_described_are_those_taken():
    assert misdescribed(everything()) == {}


def test_public_functions_describe_their_parameters():
    assert sorted(it.__qualname__ for it in public() if taken(it) and not described(it)) == []


@pytest.mark.parametrize("other", [lambda: None, lambda self, node, label, more: None])
def test_another_functions_docstring_is_noticed(other):
    other.__doc__ = fastbta.Graph.position.__doc__
    assert list(misdescribed([other, fastbta.Graph.position])) == ["<lambda>"]
