"""The scaling study: time each step on growing networks, and fit `time ∝ n^α`."""

import itertools
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from fastbta.graph import Graph
from fastbta.models.experiments import disjoint_union
from fastbta.models.generators import MODELS, child_seeds, rmat
from fastbta.runtime import progress
from fastbta.studies import timing
from fastbta.studies.timing import Clock

DENSITIES = (0.1, 0.25, 0.5)
MEAN_DEGREE = 10
RMAT, RMAT_DRAWS = "R-MAT", 16  # for each node, as in Graph500
CONFIDENCE = 0.95
REVISIT_BELOW_SECONDS = 0.5  # for all steps on one graph
LEAST_NET_SHARE = 0.01  # of a call's time, should noise make its overhead seem to be all of it

# The highest exponent allowed. Sparse BA and R-MAT have none: hubs make cc2 superlinear by nature.
CUBIC = dict.fromkeys(MODELS, 3.0)
NEARLY_LINEAR = {"ER": 1.3, "WS": 1.3}

CURVE = ["part", "step", "model", "links"]

Case = tuple[str, float | None, int]  # model, density, nodes
Seconds = dict[str, float]  # by step


@dataclass(frozen=True)
class Part:
    """Each of `models` at each size and density; None means a fixed number of links for each node.

    `limits` holds a model's highest exponent, and `stops` the size beyond which it is not timed.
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

    def cases(self) -> list[Case]:
        return [
            (model, density, size)
            for model, density, size in itertools.product(self.models, self.densities, self.sizes)
            if size <= self.stops.get(model, size)
        ]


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


@dataclass(frozen=True, eq=False)
class ScalingResult:
    """`timings` has the seconds per network at each size, and `exponents` the fit to each curve."""

    timings: pd.DataFrame
    exponents: pd.DataFrame

    @property
    def failures(self) -> pd.DataFrame:
        """The exponents that are above their limit. One that could not be fitted counts too."""
        limited = self.exponents.dropna(subset="limit")
        return limited[~(limited["alpha"] <= limited["limit"])]


def run_study(
    parts: Sequence[Part], *, seed: int = 0, clock: Clock = time.perf_counter
) -> ScalingResult:
    """Time all `parts`, and fit an exponent to each step, model and density."""
    timings = pd.concat([_time_part(part, seed, clock) for part in parts], ignore_index=True)
    limits = {part.name: part.limits for part in parts}
    fits = [
        (*names, *fit_exponent(curve["n_nodes"], curve["seconds"]))
        for names, curve in timings.groupby(CURVE, sort=False)
    ]
    exponents = pd.DataFrame(fits, columns=[*CURVE, "alpha", "low", "high"])
    cases = zip(exponents["part"], exponents["model"], strict=True)
    exponents["limit"] = [limits[part].get(model, np.nan) for part, model in cases]
    return ScalingResult(timings, exponents)


def fit_exponent(sizes: ArrayLike, seconds: ArrayLike) -> tuple[float, float, float]:
    """The least-squares slope on log-log axes, and the two ends of its confidence interval."""
    line = stats.linregress(np.log(sizes), np.log(seconds))
    reach = line.stderr * stats.t.ppf((1 + CONFIDENCE) / 2, np.size(sizes) - 2)
    return float(line.slope), float(line.slope - reach), float(line.slope + reach)


def _time_part(part: Part, seed: int, clock: Clock) -> pd.DataFrame:
    """The best seconds per network, less the lowest overhead of a call."""
    visits = pd.DataFrame(
        (
            (
                part.name,
                step,
                model,
                _links(model, density),
                n_nodes,
                seconds[step],
                overheads[step],
            )
            for (model, density, n_nodes), seconds, overheads in _visits(part, seed, clock)
            for step in seconds
        ),
        columns=[*CURVE, "n_nodes", "seconds", "overhead"],
    )
    table = visits.groupby([*CURVE, "n_nodes"], sort=False, as_index=False).min()
    overhead = table.pop("overhead").groupby(table["step"]).transform("min")
    net = (table["seconds"] - overhead).clip(lower=LEAST_NET_SHARE * table["seconds"])
    return table.assign(seconds=net / part.n_networks)


def _visits(part: Part, seed: int, clock: Clock) -> Iterator[tuple[Case, Seconds, Seconds]]:
    """Time each case, and the same calls on a path of three nodes for their overhead.

    A machine's speed drifts, which would bend a curve, so later rounds revisit the short cases.
    """
    tiny, cases = Graph.from_edges([(0, 1), (1, 2)]), part.cases()
    graphs: Iterable[tuple[Case, Graph]] = (
        (case, _networks(*case, child_seeds(own_seed, part.n_networks)))
        for case, own_seed in zip(cases, child_seeds(seed, len(cases)), strict=True)
    )
    for number in range(1, part.rounds + 1):
        short = {}
        with progress.task(
            f"Timing {part.name}, round {number}", sum(n for *_, n in cases)
        ) as advance:
            for case, graph in graphs:
                seconds = _time_calls(part, graph, clock)
                yield case, seconds, _time_calls(part, tiny, clock)
                if sum(seconds.values()) < REVISIT_BELOW_SECONDS:
                    short[case] = graph
                advance(case[-1])
        cases, graphs = list(short), short.items()


def _links(model: str, density: float | None) -> str:
    if model == RMAT:
        return f"{RMAT_DRAWS} draws a node"
    return f"mean degree {MEAN_DEGREE}" if density is None else f"density {density:.0%}"


def _time_calls(part: Part, graph: Graph, clock: Clock) -> Seconds:
    with progress.reporting_to(None):  # drawing bars would be timed too
        return {step: timing.best_seconds(call, clock) for step, call in part.calls(graph)}


def _networks(model: str, density: float | None, n_nodes: int, seeds: list[int]) -> Graph:
    """One network for each seed, side by side."""
    graphs = [_network(model, density, n_nodes, seed) for seed in seeds]
    return graphs[0] if len(graphs) == 1 else disjoint_union(graphs)


def _network(model: str, density: float | None, n_nodes: int, seed: int) -> Graph:
    if model == RMAT:
        return rmat(n_nodes.bit_length() - 1, RMAT_DRAWS, seed=seed)
    n_edges = n_nodes * MEAN_DEGREE // 2 if density is None else None
    return MODELS[model](n_nodes, n_edges, density=density, seed=seed)
