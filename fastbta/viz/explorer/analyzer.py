"""The explorer without its page: one network, the measures known so far, and results on demand."""

from collections.abc import Collection, Mapping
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
from fastbta.inference.anomalies import find_anomalies
from fastbta.inference.significance import significance
from fastbta.inference.stability import stability
from fastbta.io import read_graph
from fastbta.io.writers.results import record_of
from fastbta.measures import DEFAULT_MEASURES, Features, node_features
from fastbta.measures.selection import MeasureOptions, select
from fastbta.notices import redirected
from fastbta.summaries.findings import Findings
from fastbta.summaries.labels import folded
from fastbta.summaries.study import Study
from fastbta.viz.positions import plane_axes

MOST_NETWORKS_KEPT = 4
FURTHER = {
    "stability": "Repeat with a few links dropped, and see what holds",
    "anomalies": "Rank the nodes by odd wiring, at any degree",
    "significance": "Test whether the degrees alone explain each node",
}
_DEFAULTS = {"measures": DEFAULT_MEASURES, **MeasureOptions().to_dict(), **Options().to_dict()}


class Settings(NamedTuple):
    """What the controls set. None stands for the default.

    `threshold` and `density` are options of reading, which decide the links that are kept.
    `scaling` and the position of the `network` on show apply to a collection. `further` names
    those of `FURTHER` that are asked for.
    """

    measures: tuple[str, ...]
    options: Options
    join: float | None = None
    plane: str | None = None
    threshold: float | None = None
    density: float | None = None
    scaling: str | None = None
    network: int = 0
    further: tuple[str, ...] = ()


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


class View(NamedTuple):
    """The result of some settings, the Python that gives it, and any study that it is part of."""

    settings: Settings
    findings: Findings
    regions: OwnRegions
    code: str
    reading: Mapping[str, Any]
    study: Study | None = None

    @property
    def analysis(self) -> Analysis:
        return self.findings.analysis


class Analyzer:
    """Gives the view of any settings. No measure is computed twice for the same links."""

    def __init__(
        self, graph: Graph, origin: Origin, *, threads: int | None = None, **measuring: Any
    ) -> None:
        self.graph, self._origin, self._threads = graph, origin, threads
        self._measuring = MeasureOptions(**measuring)
        self._further = lru_cache(len(FURTHER) * MOST_NETWORKS_KEPT)(self._find)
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
        later = {name: getattr(settings, name) for name in ("join", "plane", "further")}
        if previous and previous.settings._replace(**later) == settings:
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
        code = self._code(analysis, reading, settings.join) + further_code(
            analysis, settings.further
        )
        graph, of_links = (
            analysis.features.graph,
            (DEFAULT_MEASURES, Options(seed=settings.options.seed)),
        )
        further = {  # of which only the stability depends on the analysis
            name: self._further(name, graph, *(settings[:2] if name == "stability" else of_links))
            for name in settings.further
        }
        return View(settings, Findings(analysis, **further), regions, code, reading)

    def _find(self, name: str, graph: Graph, measures: tuple[str, ...], options: Options) -> Any:
        """Compute one further result. Its warnings go onto the page."""
        shared: dict[str, Any] = {"seed": options.seed, "threads": self._threads, "executor": None}
        with redirected(lambda _: None):
            if name == "stability":
                keywords = self._measuring.to_dict() | options.to_dict() | shared
                return stability(graph, measures=measures, **keywords)
            if name == "anomalies":
                return find_anomalies(graph, None, **shared)
            return significance(graph, **shared)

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


def find_nodes(features: Features, text: str) -> list[int]:
    """Find the nodes whose label holds `text`, whatever its case and accents; exact ones first."""
    wanted, labels = folded(text), _folded_labels(features)
    equal = [node for node, label in enumerate(labels) if label == wanted]
    equal.sort(key=lambda node: str(features.graph.labels[features.nodes[node]]) != text)
    holding = (node for node, label in enumerate(labels) if wanted in label and label != wanted)
    return [*equal, *holding] if wanted else []


@lru_cache(1)
def _folded_labels(features: Features) -> list[str]:
    return list(map(folded, features.labels.tolist()))


def further_code(analysis: Analysis, further: Collection[str], graph: str = "graph") -> str:
    """Write the lines of Python that give the further results about a network."""
    changed = changed_options(record_of(analysis)["options"])
    seeded = {name: value for name, value in changed.items() if name == "seed"}
    calls = {
        "stability": call("stability", graph, changed),
        "anomalies": call("anomaly_scores", graph, seeded),
        "significance": call("significance", graph, seeded),
    }
    return "".join(f"{name} = {calls[name]}\n" for name in further)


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
