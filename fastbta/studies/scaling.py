"""The parts of the scaling study, and how each step is timed on their growing networks."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io import as_graph
from fastbta.models.experiments import disjoint_union
from fastbta.models.generators import MODELS, child_seeds, rmat
from fastbta.notices import redirected
from fastbta.runtime import progress
from fastbta.runtime.threads import using_threads
from fastbta.studies import timing
from fastbta.studies.exponents import CURVE, FIT, NAMES, fit_exponent
from fastbta.studies.machine import this_machine
from fastbta.studies.record import ScalingStudy
from fastbta.studies.timing import Clock

if TYPE_CHECKING:
    import pandas as pd

DENSITIES = (0.1, 0.25, 0.5)
MEAN_DEGREE = 10
AS_GIVEN = "as given"  # the links of the user's own networks
RMAT, RMAT_DRAWS = "R-MAT", 16  # for each node, as in Graph500
REVISIT_BELOW_SECONDS = 0.5  # for all steps on one graph
LEAST_NET_SHARE = 0.01  # of a call's time, should noise make its overhead seem to be all of it

# The highest exponent allowed. Sparse BA and R-MAT have none: hubs make cc2 superlinear by nature.
CUBIC = dict.fromkeys(MODELS, 3.0)
NEARLY_LINEAR = {"ER": 1.3, "WS": 1.3}

Case = tuple[str, float | None, int]  # model, density, nodes
Family = Callable[[int, int], object]  # a network, from a size and a seed


@dataclass(frozen=True)
class Part:
    """Each of `models` at each size and density; None means a fixed number of links for each node.

    `limits` holds a model's highest exponent, and `stops` the size beyond which it is not timed.
    The user's own part names its `steps`, and may have a `family` in place of a built-in model.
    """

    name: str
    calls: timing.CallMaker
    sizes: Sequence[int]
    densities: Sequence[float | None]
    limits: dict[str, float]
    n_networks: int = 1
    rounds: int = 3
    stops: dict[str, int] = field(default_factory=dict)
    models: Sequence[str] = tuple(MODELS)
    threads: Sequence[int] = (1,)
    steps: Sequence[str] = ()
    family: Family | None = None

    def cases(self) -> list[Case]:
        return [
            (model, density, size)
            for model, density, size in itertools.product(self.models, self.densities, self.sizes)
            if size <= self.stops.get(model, size)
        ]

    def links(self, model: str, density: float | None) -> str:
        if self.family:
            return AS_GIVEN
        if model == RMAT:
            return f"{RMAT_DRAWS} draws a node"
        return f"mean degree {MEAN_DEGREE}" if density is None else f"density {density:.0%}"

    def has_curve(self, name: str, step: str, model: str, links: str, threads: int) -> bool:
        settings = {(it, self.links(it, density)) for it, density, _ in self.cases()}
        has_step = step in self.steps or not self.steps
        return (
            name == self.name
            and has_step
            and (model, links) in settings
            and threads in self.threads
        )


PUBLISHED = Part(
    "published", timing.node_by_node_kernels, range(10, 101, 10), DENSITIES, CUBIC, 100
)
DENSE = Part(
    "dense", timing.public_measures, (250, 400, 630, 1000, 1600, 2500, 4000), DENSITIES, CUBIC
)
SPARSE = Part(
    "sparse",
    timing.measures_and_density,
    (10_000, 30_000, 100_000, 300_000, 1_000_000, 3_000_000, 10_000_000),
    [None],
    NEARLY_LINEAR,
    stops={"BA": 1_000_000},  # going on would double the time of the whole study
)
HUBS = Part(
    "hubs",
    timing.measures_and_density,
    [2**scale for scale in range(12, 20)],
    [None],
    limits={},
    models=[RMAT],
)

FULL = (PUBLISHED, DENSE, SPARSE)
QUICK = (
    replace(PUBLISHED, sizes=(10, 20, 40, 80), n_networks=25, limits={}, rounds=1),
    replace(DENSE, sizes=(100, 180, 320, 560), limits={}, rounds=1),
    replace(SPARSE, sizes=(3000, 6000, 12_000, 24_000), limits={}, rounds=1),
)
# These are timed only if they are asked for by name.
FULL_EXTRAS = (HUBS,)
QUICK_EXTRAS = (replace(HUBS, sizes=(512, 1024, 2048, 4096), rounds=1),)
SLOW_CONTROL = (
    replace(DENSE, calls=timing.slow_control, sizes=(30, 42, 60, 85)),
    replace(SPARSE, calls=timing.slow_control, sizes=(48, 96, 192, 384)),
)


def run_study(parts: Sequence[Part], *, seed: int = 0, clock: Clock | None = None) -> ScalingStudy:
    """Time all `parts`, and fit an exponent to each step, model, density and number of threads."""
    import pandas as pd

    tables = [_time_part(part, seed, clock or time.perf_counter) for part in parts]
    timings = _with_speedups(pd.concat(tables, ignore_index=True))
    limits = {part.name: part.limits for part in parts}
    fits = [
        (*names, *fit_exponent(curve["n_nodes"], curve["seconds"]))
        for names, curve in timings.groupby(CURVE, sort=False)
    ]
    exponents = pd.DataFrame(fits, columns=[*CURVE, *FIT])
    cases = zip(exponents["part"], exponents["model"], strict=True)
    exponents["limit"] = [limits[part].get(model, np.nan) for part, model in cases]
    return ScalingStudy(timings, exponents[[*NAMES, *FIT, "limit", "threads"]], this_machine())


def _with_speedups(timings: pd.DataFrame) -> pd.DataFrame:
    """Against the fewest threads, which come first."""
    fewest = timings.groupby([*NAMES, "n_nodes"])[["seconds", "threads"]].transform("first")
    speedup = fewest["seconds"] / timings["seconds"]
    efficiency = speedup * fewest["threads"] / timings["threads"]
    table = timings[[*NAMES, "n_nodes", "seconds", "threads"]]
    return table.assign(speedup=speedup, efficiency=efficiency)


def _time_part(part: Part, seed: int, clock: Clock) -> pd.DataFrame:
    """The best seconds per network, less the lowest overhead of a call."""
    import pandas as pd

    columns = [*CURVE, "n_nodes", "seconds", "overhead"]
    visits = pd.DataFrame(_visits(part, seed, clock), columns=columns)
    table = visits.groupby([*CURVE, "n_nodes"], sort=False, as_index=False).min()
    overhead = table.pop("overhead").groupby(table["step"]).transform("min")
    net = (table["seconds"] - overhead).clip(lower=LEAST_NET_SHARE * table["seconds"])
    return table.assign(seconds=net / part.n_networks)


def _visits(part: Part, seed: int, clock: Clock) -> Iterator[tuple[object, ...]]:
    """Time each case, and in a standard part the same calls on three nodes, for their overhead.

    A machine's speed drifts, which would bend a curve, so later rounds revisit the short cases.
    """
    tiny, cases = Graph.from_edges([(0, 1), (1, 2)]), part.cases()
    graphs: Iterable[tuple[Case, Graph]] = zip(cases, _graphs(part, seed), strict=True)
    for number in range(1, part.rounds + 1):
        short, description = {}, f"Timing {part.name}, round {number}"
        with progress.task(description, sum(size for *_, size in cases)) as advance:
            for case, graph in graphs:
                (model, density, size), total = case, 0.0
                links, n_nodes = part.links(model, density), graph.n_nodes // part.n_networks
                for threads in part.threads:
                    seconds = _time_calls(part, graph, threads, clock)
                    overheads = {} if part.steps else _time_calls(part, tiny, threads, clock)
                    for step, taken in seconds.items():
                        curve = part.name, step, model, links, threads
                        yield *curve, n_nodes, taken, overheads.get(step, 0.0)
                        total += taken
                if total < REVISIT_BELOW_SECONDS:
                    short[case] = graph
                advance(size)
        cases, graphs = list(short), short.items()


def _time_calls(part: Part, graph: Graph, threads: int, clock: Clock) -> dict[str, float]:
    # Drawing bars and printing warnings would be timed too.
    with progress.reporting_to(None), redirected(lambda _notice: None), using_threads(threads):
        return {step: timing.best_seconds(call, clock) for step, call in part.calls(graph)}


def _graphs(part: Part, seed: int) -> Iterator[Graph]:
    """The graph of each case, which holds its networks side by side."""
    if part.family:
        yield from _members(part.family, part.sizes, seed)
        return
    cases = part.cases()
    for case, own_seed in zip(cases, child_seeds(seed, len(cases)), strict=True):
        graphs = [_network(*case, seed) for seed in child_seeds(own_seed, part.n_networks)]
        yield graphs[0] if len(graphs) == 1 else disjoint_union(graphs)


def _members(family: Family, sizes: Sequence[int], seed: int) -> Iterator[Graph]:
    fewer = 0
    for size in sizes:
        graph = as_graph(family(size, seed))
        if graph.n_nodes <= fewer:
            raise InputError(
                f"a family must grow with its size, but at {size:,} it has "
                f"{counted(graph.n_nodes, 'node')}, after {fewer:,}"
            )
        fewer = graph.n_nodes
        yield graph


def _network(model: str, density: float | None, n_nodes: int, seed: int) -> Graph:
    if model == RMAT:
        return rmat(n_nodes.bit_length() - 1, RMAT_DRAWS, seed=seed)
    n_edges = n_nodes * MEAN_DEGREE // 2 if density is None else None
    return MODELS[model](n_nodes, n_edges, density=density, seed=seed)
