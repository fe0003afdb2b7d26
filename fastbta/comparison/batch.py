"""Profiling many networks: small ones side by side in batches, large ones on all threads."""

from collections.abc import Mapping
from typing import Any

from fastbta.comparison.profile import Profile, profile_of
from fastbta.comparison.recipe import Recipe
from fastbta.parallel import thread_count


def profile_all(graphs: Any, recipe: Recipe, threads: int | None, executor: Any) -> list[Profile]:
    named = graphs.items() if isinstance(graphs, Mapping) else (("", g) for g in graphs)
    profiles = []
    for index, (name, graph) in enumerate(named):
        profile = profile_of(graph, recipe, thread_count(threads))
        profiles.append(profile._replace(name=str(name) or profile.name or str(index)))
    return profiles
