"""A part of the scaling study from the user's own family, sizes, steps and threads."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from fastbta import checks
from fastbta.analysis import analyze
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io import as_graph
from fastbta.measures import DEFAULT_MEASURES, node_features
from fastbta.measures.selection import BUILT_IN_MEASURES
from fastbta.models.generators import MODELS
from fastbta.runtime.threads import thread_count
from fastbta.studies import timing
from fastbta.studies.scaling import RMAT, Part

OWN = "own"
FEWEST_SIZES = 3
SIZES, QUICK_SIZES = (2**13, 2**15, 2**17, 2**19), (2**10, 2**11, 2**12, 2**13)

Preparer = Callable[[Graph], Callable[[], object]]  # does what is not timed, and gives the call


def own_part(family: Any, sizes: Any, steps: Any, threads: Any, quick: bool) -> Part:
    """Check the arguments of `scaling_study`, where None stands for each one's default."""
    preparers = _named_steps(DEFAULT_MEASURES if steps is None else steps)
    part = Part(
        OWN,
        lambda graph: ((name, prepare(graph)) for name, prepare in preparers.items()),
        _whole_numbers("sizes", (QUICK_SIZES if quick else SIZES) if sizes is None else sizes),
        densities=[None],
        limits={},
        rounds=1 if quick else Part.rounds,
        threads=_whole_numbers("threads", 1 if threads is None else threads),
        steps=tuple(preparers),
    )
    if callable(family):
        part = _of_function(part, family)
    elif isinstance(family, str):
        part = _of_model(part, family)
    elif family is not None:
        if sizes is not None:
            raise InputError("networks that are given have their sizes; leave out sizes (--sizes)")
        part = _of_networks(part, family)
    if len(part.sizes) < FEWEST_SIZES:
        raise InputError(
            f"an exponent with an interval needs at least {FEWEST_SIZES} different sizes, "
            f"not {list(part.sizes)}"
        )
    return part


def _of_function(part: Part, function: Callable[..., object]) -> Part:
    def family(size: int, seed: int) -> object:
        # Most generators take something else in second place, which `partial` may have set.
        return function(size, seed=seed) if _takes(function, "seed") else function(size, seed)

    return replace(part, models=[_name_of(function)], family=family)


def _name_of(function: Callable[..., object]) -> str:
    name = getattr(getattr(function, "func", function), "__name__", "")
    return name if name.isidentifier() else OWN


def _of_model(part: Part, name: str) -> Part:
    names = {known.replace("-", ""): known for known in (*MODELS, RMAT)}
    spelt = names.get(name.upper().replace("-", ""), name)
    model = checks.one_of("family (--family)", spelt, list(names.values()))
    if model == RMAT and any(size.bit_count() != 1 for size in part.sizes):
        raise InputError(f"the sizes of R-MAT must be powers of 2, not {list(part.sizes)}")
    return replace(part, models=[model])


def _of_networks(part: Part, networks: Any) -> Part:
    if isinstance(networks, Graph | os.PathLike) or not isinstance(networks, Iterable):
        raise InputError(
            "family must be a function of a size and a seed, a model's name, or a list of "
            f"networks, not {networks!r}"
        )
    by_size: dict[int, Graph] = {}
    for graph in map(as_graph, networks):
        if graph.n_nodes in by_size:
            raise InputError(f"two of the networks have {graph.n_nodes:,} nodes; leave one out")
        by_size[graph.n_nodes] = graph
    return replace(
        part, models=["networks"], sizes=sorted(by_size), family=lambda size, _seed: by_size[size]
    )


def _whole_numbers(name: str, values: Any) -> list[int]:
    """In rising order, and each once."""
    given = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    numbers = {checks.whole_number(f"each of {name} (--{name})", it, least=1) for it in given}
    if not numbers:
        raise InputError(f"{name} (--{name}) is empty")
    return sorted(numbers)


def _named_steps(steps: Any) -> dict[str, Preparer]:
    is_one = isinstance(steps, str | Mapping) or not isinstance(steps, Iterable)
    preparers: dict[str, Preparer] = {}
    for step in [steps] if is_one else steps:
        if callable(step):
            step = {_name_of(step): step}
        if isinstance(step, Mapping):
            found = {str(name): _own_step(name, function) for name, function in step.items()}
        else:
            found = {step: _BUILT_IN[checks.one_of("a step (--steps)", step, _BUILT_IN)]}
        if repeated := found.keys() & preparers.keys():
            raise InputError(f"two steps are called {min(repeated)!r}; give each a name of its own")
        preparers |= found
    if not preparers:
        raise InputError("steps (--steps) is empty")
    return preparers


def _own_step(name: Any, function: Any) -> Preparer:
    if not callable(function):
        raise InputError(f"the step {name!r} must be a function of a Graph, not {function!r}")
    if _takes(function, "threads") and "threads" not in getattr(function, "keywords", ()):
        return lambda graph: partial(function, graph, threads=thread_count(None))
    return lambda graph: partial(function, graph)


def _takes(function: Callable[..., object], keyword: str) -> bool:
    try:
        parameter = inspect.signature(function).parameters[keyword]
    except (KeyError, TypeError, ValueError):  # a function written in C need not have a signature
        return False
    return parameter.kind is not parameter.POSITIONAL_ONLY


def _measure(name: str, graph: Graph) -> Callable[[], object]:
    return partial(node_features, graph, measures=name)


_BUILT_IN: dict[str, Preparer] = {
    **{name: partial(_measure, name) for name in BUILT_IN_MEASURES},
    "density": lambda graph: timing.density_of(node_features(graph).values),
    "analyze": lambda graph: lambda: analyze(graph).fingerprint,
}
