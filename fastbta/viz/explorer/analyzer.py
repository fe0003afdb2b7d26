"""The explorer without its page: one network, the measures known so far, and results on demand."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis, Options, analyze
from fastbta.analysis.details import regions_of
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison import compare
from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.io import read_graph
from fastbta.io.writers.results import record_of
from fastbta.measures import DEFAULT_MEASURES, Features, node_features
from fastbta.measures.selection import MeasureOptions, select
from fastbta.summaries.labels import folded
from fastbta.summaries.study import Study
from fastbta.viz.positions import plane_axes

MOST_NETWORKS_KEPT = 4
_DEFAULTS = {"measures": DEFAULT_MEASURES, **MeasureOptions().to_dict(), **Options().to_dict()}


class Settings(NamedTuple):
    """What the controls set. None stands for the default.

    `threshold` and `density` are options of reading, which decide the links that are kept.
    `scaling` and the position of the `network` on show apply to a collection.
    """

    measures: tuple[str, ...]
    options: Options
    join: float | None = None
    plane: str | None = None
    threshold: float | None = None
    density: float | None = None
    scaling: str | None = None
    network: int = 0


class Origin(NamedTuple):
    """A `file`, by its whole path, or else an `example`.

    `reading` holds the options as they were given, and `whole_paths` those among them that name
    files, in a form that holds from any working folder.
    """

    file: str | None
    example: str | None = None
    reading: Mapping[str, Any] = {}
    whole_paths: Mapping[str, str] = {}

    def reading_with(self, threshold: float | None, density: float | None) -> dict[str, Any]:
        options = {**self.reading, "threshold": threshold, "density": density}
        return {name: value for name, value in options.items() if value is not None}

    def code(self, reading: Mapping[str, Any]) -> str:
        if self.file is None:
            return f"fastbta.examples.{self.example}()"
        return call("read_graph", repr(self.file), {**reading, **self.whole_paths})


class Whole(NamedTuple):
    """The collection to which a network belongs, and how to make the tables about it."""

    study: Study
    tables: Callable[[], Mapping[str, Any]]


class View(NamedTuple):
    """The result of some settings, and the Python that gives it."""

    settings: Settings
    analysis: Analysis
    regions: OwnRegions
    code: str
    reading: Mapping[str, Any]
    whole: Whole | None = None


class Analyzer:
    """Gives the view of any settings. No measure is computed twice for the same links."""

    def __init__(
        self, graph: Graph, origin: Origin, *, threads: int | None = None, **measuring: Any
    ) -> None:
        self.graph, self._origin, self._threads = graph, origin, threads
        self._measuring = MeasureOptions(**measuring)
        self._network = lru_cache(MOST_NETWORKS_KEPT)(self._read)

    @property
    def can_cut(self) -> bool:
        """Whether the weakest links can be dropped. That takes a file that can be read again."""
        file = self._origin.file
        return (
            self.graph.weights is not None and file not in (None, "-") and Path(str(file)).is_file()
        )

    def view(self, settings: Settings, previous: View | None = None) -> View:
        """Run the workflow, or keep the analysis of `previous` if its settings give the same."""
        drawing: dict[str, Any] = {"join": settings.join, "plane": settings.plane}
        if previous and previous.settings._replace(**drawing) == settings:
            analysis = previous.analysis
        else:
            features = self._features(settings)
            analysis = analyze(features, threads=self._threads, **settings.options.to_dict())
        plane_axes(analysis.features.graph, settings.plane)
        if settings.join is None:
            regions = regions_of(analysis)
        else:
            alone = compare([analysis], join=settings.join, threads=self._threads)
            regions = OwnRegions(alone.regions.names, alone.regions.centres, alone.fingerprints[0])
        reading = self._origin.reading_with(settings.threshold, settings.density)
        code = self._code(analysis, reading, settings.join)
        return View(settings, analysis, regions, code, reading)

    def _read(
        self, threshold: float | None, density: float | None
    ) -> tuple[Graph, dict[str, NDArray[np.float64]]]:
        """The network with these links, and a place for its measures."""
        reading = self._origin.reading_with(threshold, density)
        if reading == self._origin.reading:
            return self.graph, {}
        graph = read_graph(str(self._origin.file), **reading)
        if not np.array_equal(graph.labels, self.graph.labels):
            raise InputError("the file's nodes have changed; start the explorer again")
        return graph, {}

    def _features(self, settings: Settings) -> Features:
        graph, known = self._network(settings.threshold, settings.density)
        measures = settings.measures
        if missing := [name for name in select(measures) if name not in known]:
            found = node_features(
                graph, measures=missing, threads=self._threads, **self._measuring.to_dict()
            )
            known.update({name: found[name] for name in missing})
        values = read_only(np.column_stack([known[name] for name in measures]))
        nodes = read_only(np.arange(graph.n_nodes, dtype=np.uint32))
        return Features(values, measures, graph, nodes, self._measuring.applied_to(measures))

    def _code(self, analysis: Analysis, reading: Mapping[str, Any], join: float | None) -> str:
        changed = changed_options(record_of(analysis)["options"])
        joined = f"{call('compare', '[analysis]', {'join': join})}.fingerprints[0]"
        return (
            "import fastbta\n\n"
            f"graph = {self._origin.code(reading)}\n"
            f"analysis = {call('analyze', 'graph', changed)}\n"
            f"fingerprint = {'analysis.fingerprint' if join is None else joined}\n"
        )


def find_nodes(graph: Graph, text: str) -> list[int]:
    """Find the nodes whose label holds `text`, whatever its case and accents; exact ones first."""
    wanted, labels = folded(text), _folded_labels(graph)
    equal = [node for node, label in enumerate(labels) if label == wanted]
    equal.sort(key=lambda node: str(graph.labels[node]) != text)
    holding = (node for node, label in enumerate(labels) if wanted in label and label != wanted)
    return [*equal, *holding] if wanted else []


@lru_cache(1)
def _folded_labels(graph: Graph) -> list[str]:
    return list(map(folded, graph.labels.tolist()))


def changed_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `analyze` that are not at their defaults."""
    return {name: value for name, value in options.items() if value != _DEFAULTS[name]}


def call(function: str, first: str, keywords: Mapping[str, Any]) -> str:
    """The source of a call to one of fastbta's functions.

    >>> call("analyze", "graph", {"rule": "ratio"})
    "fastbta.analyze(graph, rule='ratio')"
    """
    arguments = [first, *(f"{name}={value!r}" for name, value in keywords.items())]
    return f"fastbta.{function}({', '.join(arguments)})"
